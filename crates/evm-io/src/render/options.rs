//! What callers can ask of a picture.

use std::fmt;
use std::str::FromStr;

use evm_topo::Connectivity;

use crate::base::{Error, Progress, Result};
use crate::formats::Format;

/// The longest side of a picture. A 3D view of this size takes about 5 GB.
pub(super) const MAX_SIDE: u32 = 8192;
const MAX_SECTIONS: usize = 64;

/// How to draw a solid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Pixels across, 8,192 at most. A side that is not given follows the solid's shape.
    pub width: Option<u32>,
    /// Pixels down, 8,192 at most. With neither side given, the picture fits in 1,200 × 1,000.
    pub height: Option<u32>,
    /// From where a 3D or 4D solid is seen. The default is from above, at the front right.
    pub view: Option<View>,
    /// The axis that points up. The default follows the grid and the [`source`](Self::source).
    pub up: Option<Up>,
    /// The format that the model was read from, whose custom decides what is up and in front.
    pub source: Option<&'static Format>,
    /// Colour the components at this connectivity. Ten colours repeat, from the largest down.
    /// It is an error with labels or a difference, whose colours have a meaning already.
    pub components: Option<Connectivity>,
    /// Mark the extreme vertices.
    pub vertices: bool,
    /// Draw the brinks: red along axis 0, green along 1 and blue along 2. A small solid's hidden
    /// brinks and vertices then show faintly.
    pub brinks: bool,
    /// Show which way the axes run, by numbered arrows in a corner of a picture of 300 pixels or more.
    pub axes: bool,
    /// The most sections of a 4D solid to show, up to 64. The default is 5.
    pub sections: Option<usize>,
    /// Hears how many sections are drawn.
    pub progress: Progress,
}

impl RenderOptions {
    pub(super) fn check(&self, dimension: usize) -> Result<()> {
        let mut sides = self.width.into_iter().chain(self.height);
        let axes = dimension.min(3);
        let fault = if let Some(side) = sides.find(|side| !(1..=MAX_SIDE).contains(side)) {
            format!("a picture's side is from 1 to {MAX_SIDE} pixels, not {side}")
        } else if let Some(count) = self.sections.filter(|n| !(1..=MAX_SECTIONS).contains(n)) {
            format!("a picture has from 1 to {MAX_SECTIONS} sections, not {count}")
        } else if let Some(up) = self.up.filter(|up| up.axis >= axes) {
            format!("axis {} cannot point up, since what is drawn is {axes}D", up.axis)
        } else {
            return Ok(());
        };
        Err(Error::selection(fault))
    }

    pub(super) fn is_from(&self, extension: &str) -> bool {
        self.source.is_some_and(|format| format.extensions.contains(&extension))
    }
}

/// The direction from which a solid is seen. It parses from `AZIMUTH,ELEVATION`.
///
/// ```
/// use evm_io::render::View;
/// assert_eq!("30,-20".parse::<View>()?, View::new(30.0, -20.0)?);
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(super) azimuth: f64,
    pub(super) elevation: f64,
}

impl View {
    /// A view by its angles in degrees. With z up, azimuth 0 looks from −y and azimuth 90 from +x;
    /// elevation 90 looks straight down.
    ///
    /// # Errors
    /// Unless the azimuth is finite and the elevation is from −90 to 90.
    pub fn new(azimuth: f64, elevation: f64) -> Result<Self> {
        if azimuth.is_finite() && elevation.abs() <= 90.0 {
            return Ok(Self { azimuth, elevation });
        }
        Err(Error::selection("a view has a finite azimuth and an elevation from -90 to 90"))
    }
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.azimuth, self.elevation)
    }
}

impl FromStr for View {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let angles = text.split_once(',').and_then(|(azimuth, elevation)| {
            azimuth.trim().parse().ok().zip(elevation.trim().parse().ok())
        });
        let (azimuth, elevation) = angles.ok_or_else(|| {
            Error::selection(format!("`{text}` is not AZIMUTH,ELEVATION in degrees, as in 30,25"))
        })?;
        Self::new(azimuth, elevation)
    }
}

/// The axis that points up in a picture. It parses from `x`, `y`, `z`, `0`, `1` or `2`, after a
/// `-` if the axis points down.
///
/// In 2D the other axis points right. In 3D the solid is turned, never mirrored.
///
/// ```
/// use evm_io::render::Up;
/// assert_eq!("-y".parse::<Up>()?, Up::against(1));
/// assert_eq!(Up::against(1).to_string(), "-1");
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Up {
    pub(super) axis: usize,
    pub(super) reversed: bool,
}

impl Up {
    /// Coordinates on `axis` grow upward.
    pub fn along(axis: usize) -> Self {
        Self { axis, reversed: false }
    }

    /// Coordinates on `axis` grow downward.
    pub fn against(axis: usize) -> Self {
        Self { axis, reversed: true }
    }

    pub(super) fn sign(self) -> f64 {
        if self.reversed { -1.0 } else { 1.0 }
    }
}

impl fmt::Display for Up {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.reversed { "-" } else { "" }, self.axis)
    }
}

impl FromStr for Up {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let axis = match text.strip_prefix(['-', '+']).unwrap_or(text) {
            "x" | "X" | "0" => 0,
            "y" | "Y" | "1" => 1,
            "z" | "Z" | "2" => 2,
            _ => return Err(Error::selection(format!("`{text}` is not x, y, z, -x, -y or -z"))),
        };
        Ok(Self { axis, reversed: text.starts_with('-') })
    }
}
