//! One frame, as a value for each pixel.

use std::num::NonZeroU32;

use crate::base::{Error, ErrorKind, Place, Result};
use crate::raster::pixel::luma;

/// What the value of a pixel stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coloring {
    /// A colour as `0xaarrggbb`.
    #[default]
    Packed,
    /// A grey from 0 to 255.
    Gray,
}

impl Coloring {
    /// The values of opaque black and white.
    pub(super) fn black_and_white(self) -> [u32; 2] {
        match self {
            Self::Packed => [0xff00_0000, u32::MAX],
            Self::Gray => [0, 255],
        }
    }
}

/// A picture, and how long it shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    pub(super) kind: FrameFormat,
    pub(super) values: Vec<u32>,
    pub(super) duration: NonZeroU32,
}

/// What all frames of a film share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FrameFormat {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) coloring: Coloring,
}

impl FrameFormat {
    /// Refuses a frame that does not suit a film which started with `first`.
    pub(super) fn check(self, first: Self) -> Result<()> {
        let size = |kind: Self| format!("{}×{}", kind.width, kind.height);
        let cause = if self == first {
            return Ok(());
        } else if self.coloring == first.coloring {
            format!("the frame is {}, but the first is {}", size(self), size(first))
        } else {
            "grey frames and frames in colour cannot be mixed".to_owned()
        };
        Err(Error::new(ErrorKind::Mismatch, cause))
    }
}

impl Frame {
    /// A grey frame of duration 1, from its pixels row by row. O(pixels).
    ///
    /// # Errors
    /// Unless there are `width × height` pixels, and at least one.
    pub fn from_gray(width: u32, height: u32, pixels: &[u8]) -> Result<Self> {
        let kind = FrameFormat { width, height, coloring: Coloring::Gray };
        Self::new(kind, pixels.iter().map(|&grey| grey.into()).collect())
    }

    /// A frame in colour of duration 1, from its pixels' red, green, blue and alpha. O(pixels).
    ///
    /// # Errors
    /// Unless there are `width × height` pixels, and at least one.
    pub fn from_rgba(width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<Self> {
        let kind = FrameFormat { width, height, coloring: Coloring::Packed };
        Self::new(kind, pixels.iter().copied().map(pack).collect())
    }

    pub(super) fn new(kind: FrameFormat, values: Vec<u32>) -> Result<Self> {
        let (FrameFormat { width, height, .. }, count) = (kind, values.len() as u64);
        if count == 0 || count != u64::from(width) * u64::from(height) {
            let cause = format!("{count} pixels do not make a frame of {width}×{height}");
            return Err(Error::new(ErrorKind::Mismatch, cause));
        }
        Ok(Self { kind, values, duration: NonZeroU32::MIN })
    }

    /// The same picture, shown for `duration` steps of the time axis. O(1).
    #[must_use]
    pub fn with_duration(self, duration: NonZeroU32) -> Self {
        Self { duration, ..self }
    }

    /// The frame in `levels` greys. O(pixels).
    ///
    /// A colour becomes its luma by ITU-R BT.601, and a wholly transparent one black. The 256 greys
    /// then fall in `levels` equal ranges, which become evenly spaced greys from black to white.
    ///
    /// # Errors
    /// Unless `levels` is from 2 to 256.
    ///
    /// ```
    /// let ramp = evm_io::video::Frame::from_gray(4, 1, &[10, 90, 170, 171])?;
    /// assert!(ramp.into_gray(3)?.values().eq([0, 128, 128, 255]));
    /// # Ok::<(), evm_io::Error>(())
    /// ```
    pub fn into_gray(mut self, levels: u16) -> Result<Self> {
        check_levels(levels)?;
        let (levels, steps) = (u32::from(levels), u32::from(levels) - 1);
        let start = |level: u32| (level * 256).div_ceil(levels);
        let table: [u32; 256] = std::array::from_fn(|grey| {
            let level = grey as u32 * levels / 256;
            // Each level stays within its own range, so a second pass changes nothing.
            ((level * 255 + steps / 2) / steps).clamp(start(level), start(level + 1) - 1)
        });
        for value in &mut self.values {
            let grey = match (self.kind.coloring, value.to_be_bytes()) {
                (Coloring::Gray, _) => *value,
                (Coloring::Packed, [0, ..]) => 0,
                (Coloring::Packed, [_, rgb @ ..]) => luma(rgb.map(u32::from)),
            };
            *value = table[grey as usize];
        }
        self.kind.coloring = Coloring::Gray;
        Ok(self)
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.kind.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.kind.height
    }

    /// What the values stand for.
    pub fn coloring(&self) -> Coloring {
        self.kind.coloring
    }

    /// How many steps of the time axis the frame lasts.
    pub fn duration(&self) -> NonZeroU32 {
        self.duration
    }

    /// The pixels' values, row by row.
    pub fn values(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.values.iter().copied()
    }

    /// The red, green, blue and alpha that one of its values stands for.
    pub(super) fn rgba(&self, value: u32) -> [u8; 4] {
        match self.kind.coloring {
            Coloring::Gray => [value as u8, value as u8, value as u8, 255],
            Coloring::Packed => value.rotate_left(8).to_be_bytes(),
        }
    }
}

pub(super) fn pack([red, green, blue, alpha]: [u8; 4]) -> u32 {
    u32::from_be_bytes([alpha, red, green, blue])
}

pub(super) fn check_levels(levels: u16) -> Result<()> {
    if (2..=256).contains(&levels) {
        return Ok(());
    }
    Err(Error::selection(format!("there can be 2 to 256 levels of grey, not {levels}")))
}

pub(super) fn frame_place(index: u64) -> Place {
    Place::Part(format!("frame {index}"))
}
