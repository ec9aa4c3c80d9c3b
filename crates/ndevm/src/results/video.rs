//! Frames as a solid of four dimensions, measured whole or in a sliding window.

use std::num::NonZeroUsize;
use std::path::Path;

use evm_core::Quantity;
use evm_io::video::{self, Class, Classes, Coloring, Frames, VideoOptions};
use evm_io::{Grid, Result, Warning};
use serde::Serialize;

use crate::invalid;
use crate::report::{List, exact, report};
use crate::solid::Solid;

/// Marks a film in colour whose values do not show it, since all its pixels are transparent.
const PACKED_TAG: &str = "video.packed";

/// What [`measure_video`] finds, and `ndevm video` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Video {
    /// Each place of the window, in order.
    pub windows: Vec<VideoWindow>,
    /// The ranges of compactness that hold a window, rising.
    pub classes: Vec<VideoClass>,
    /// The solid of the last window, whose axes are column, row, value and time.
    #[serde(skip)]
    pub solid: Solid,
    /// What the reader had to say of the frames.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

report!(
    Video,
    |it| Video {
        windows: Vec::new(),
        classes: Vec::new(),
        solid: it.solid.clone(),
        warnings: Vec::new()
    },
    { [List::new("windows", it.windows.iter()), List::new("classes", it.classes.iter())] }
);

impl Video {
    /// The width of a class that suits most films.
    pub const DEFAULT_STEP: f64 = Classes::DEFAULT_STEP;
}

/// The measures of frames that follow each other.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct VideoWindow {
    /// The index of the first, from 0.
    pub first_frame: u64,
    /// The size of their solid's model.
    pub extreme_vertices: usize,
    /// Its cells.
    #[serde(serialize_with = "exact")]
    pub content: Quantity,
    /// The pairs of them that share a facet.
    #[serde(serialize_with = "exact")]
    pub contacts: Option<Quantity>,
    /// Discrete compactness: 0 if all the frames are black, and 1 if all are white.
    pub compactness: f64,
    /// The number of its [class](VideoClass).
    pub class: Option<usize>,
}

/// The windows within one range of compactness.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct VideoClass {
    /// Its number, from 1.
    pub class: usize,
    /// Where the range starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// How many windows it holds.
    pub windows: usize,
}

/// Slides a `window` of frames over a film, and groups its places by ranges of compactness that are
/// `step` wide. Without a length, the one window holds all frames.
///
/// `frames` are pictures in order, a folder of them, a GIF or a TIFF stack. Each is read once, and
/// memory follows the window. [`evm_io::video`] has the steps apart.
///
/// # Errors
///
/// If a frame cannot be read or differs from the first in size, there are too few for one window,
/// or the step is not positive.
pub fn measure_video(
    frames: impl IntoIterator<Item: AsRef<Path>>,
    options: &VideoOptions,
    window: Option<NonZeroUsize>,
    step: f64,
) -> Result<Video> {
    // A bad step should not cost the user a whole film's wait.
    Classes::new([], step)?;
    let is_packed = !options.gray && options.levels.is_none();
    measure(Frames::open(frames, options)?, is_packed, window, step)
}

fn measure(
    mut frames: Frames,
    is_packed: bool,
    length: Option<NonZeroUsize>,
    step: f64,
) -> Result<Video> {
    let (mut windows, mut last) = (Vec::new(), Default::default());
    for window in video::windows(&mut frames, length) {
        let window = window?;
        windows.push(VideoWindow {
            first_frame: window.first_frame(),
            extreme_vertices: window.solid().vertex_count(),
            content: window.measures().content(),
            contacts: window.measures().contacts(),
            compactness: window.compactness(),
            class: None,
        });
        last = window.solid().clone();
    }
    let classes = Classes::new(windows.iter().map(|window| window.compactness), step)?;
    windows.iter_mut().for_each(|window| window.class = classes.number_of(window.compactness));
    let row = |class: &Class| VideoClass {
        class: class.number,
        from: class.range.start,
        to: class.range.end,
        windows: class.members.len(),
    };
    let (classes, warnings) =
        (classes.iter().map(row).collect(), frames.warnings().cloned().collect());
    let mut grid = Grid::default();
    if is_packed && video::coloring_of(&last) != Some(Coloring::Packed) {
        grid.tags.insert(PACKED_TAG.into(), String::new());
    }
    Ok(Video { windows, classes, solid: Solid::from(last).with_grid(grid)?, warnings })
}

impl Solid {
    /// Writes the film that this is the solid of: as `.gif`, as `.tif`, or as numbered PNG files in
    /// a folder that is empty, or new and named with a final `/`. It appears whole or not at all.
    ///
    /// Values up to 255 throughout are greys, and others packed colours. Each step of time is one
    /// frame, or a hundredth of a second in a GIF if the options are `timed`. They can also make
    /// the frames grey. It costs the pixels and the extreme vertices of each frame.
    ///
    /// # Errors
    ///
    /// Unless the solid has four axes of whole numbers, and its values are greys or colours; and as
    /// for [`evm_io::video::write_frames`].
    pub fn write_frames(
        &self,
        path: impl AsRef<Path>,
        options: &VideoOptions,
    ) -> Result<Vec<Warning>> {
        if self.dimension() != 4 {
            let axes = self.dimension();
            return Err(invalid(format!(
                "a film has the four axes column, row, value and time, and the solid has {axes}"
            )));
        }
        let solid = self.to_evm()?;
        let coloring = match video::coloring_of(&solid) {
            _ if self.grid().tags.contains_key(PACKED_TAG) || self.is_empty() => Coloring::Packed,
            found => found.ok_or_else(|| {
                invalid(
                    "the solid's values are too high for greys, and too low for visible colours",
                )
            })?,
        };
        video::write_frames(path, &solid, coloring, options)
    }
}
