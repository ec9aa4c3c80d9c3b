//! A film's solid as a GIF, a TIFF stack or a folder of pictures.

use std::io::Write;
use std::path::{Path, is_separator};

use evm_core::Evm;
use evm_core::internal::{Pass, paced, solid_of};

use super::files::VideoOptions;
use super::frame::{Coloring, Frame, check_levels, frame_place};
use super::solid::{no_frame, to_frames};
use crate::base::work::caught;
use crate::base::{Error, ErrorKind, Result, Warning, WarningKind, limits};
use crate::stream::AtomicFile;

/// The least packed colour that is not wholly transparent.
const LEAST_VISIBLE: i64 = 1 << 24;

/// What the values of a film stand for, as far as its solid shows. O(1).
///
/// They are greys if none is above 255, and colours if one has some opacity. So `None`, or a wrong
/// answer, is possible only for a film in colour that is wholly transparent throughout.
pub fn coloring_of(solid: &Evm<i64, 4>) -> Option<Coloring> {
    match solid.bounds()?.max()[2] - 1 {
        ..256 => Some(Coloring::Gray),
        LEAST_VISIBLE.. => Some(Coloring::Packed),
        _ => None,
    }
}

/// Writes the film of a solid whose values have this `coloring`, so that [`Frames`](super::Frames)
/// reads the same pixels back. It appears whole or not at all. Each distinct frame costs O(its
/// pixels and extreme vertices), and each repeat of it the bytes that are written.
///
/// | `path` | gets | feature |
/// | --- | --- | --- |
/// | `.gif` | an animation of ten frames a second | `gif` |
/// | `.tif`, `.tiff` | a stack of up to 4 GB | |
/// | an empty folder, or a new name that ends in `/` | `0000.png` and so on | `png` |
///
/// Each step of time is one frame, unless the options are [`timed`](VideoOptions::timed) and the
/// steps are a GIF's hundredths of a second. They can also make the frames grey. A warning tells of
/// transparent pixels that may be the greys of another film.
///
/// # Errors
/// If the name is another, or the folder is not empty; if the solid is not that of frames of one
/// size from time 0 on, as after an XOR of two films; if a GIF cannot hold a frame exactly; if the
/// pixels pass [`Limits::cells`](crate::Limits::cells); or if the file system refuses.
///
/// ```
/// use evm_io::video::{self, Coloring, Frame};
///
/// let solid = video::to_solid([10, 200].map(|grey| Frame::from_gray(2, 2, &[grey; 4])))?;
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("film.tif");
/// video::write_frames(path, &solid, Coloring::Gray, &Default::default())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_frames(
    path: impl AsRef<Path>,
    solid: &Evm<i64, 4>,
    coloring: Coloring,
    options: &VideoOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    caught(|| write(path, solid, coloring, options)).map_err(|error| error.in_file(path))
}

fn write(
    path: &Path,
    solid: &Evm<i64, 4>,
    coloring: Coloring,
    options: &VideoOptions,
) -> Result<Vec<Warning>> {
    let levels = options.levels.or(options.gray.then_some(256));
    levels.map(check_levels).transpose()?;
    let bounds =
        solid.bounds().ok_or_else(|| Error::unsupported("an empty solid has no frames"))?;
    if bounds.min() != [0; 4] {
        return Err(no_frame());
    }
    let [width, height, _, steps] = bounds.max().map(i64::unsigned_abs);
    let pixels = (u128::from(width) * u128::from(height)).saturating_mul(steps.into());
    limits::check("cells", pixels, options.limits.cells)?;
    let tops = solid_of(solid).used_ordinals(2)?;
    let channels = match coloring {
        _ if levels.is_some() => 1,
        Coloring::Gray => 1,
        Coloring::Packed => 3 + usize::from(tops[1] <= coloring.black_and_white()[0].into()),
    };
    let film = Film { solid, coloring, levels, size: [width, height], steps, channels, options };
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(is_separator);
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        #[cfg(feature = "png")]
        _ if is_folder => super::folder::write(&film, path),
        #[cfg(feature = "gif")]
        Some("gif") => AtomicFile::fill(path, |out| super::animation::write(&film, out)),
        Some("tif" | "tiff") if !is_folder => {
            AtomicFile::fill(path, |out| super::stack::write(&film, out))
        }
        _ => Err(Error::new(ErrorKind::UnknownFormat, "the name is of nothing that holds frames")
            .with_advice("write .gif, .tif or a folder whose name ends in /")),
    }?;
    let may_be_mixed =
        coloring == Coloring::Packed && tops.iter().any(|top| (2..=256).contains(top));
    let message = "values up to 255 are taken as transparent colours, though they may be greys";
    let warning = || Warning::new(WarningKind::Assumed, path, message.into(), None);
    Ok(may_be_mixed.then(warning).into_iter().collect())
}

/// A solid on its way to pictures.
pub(super) struct Film<'a> {
    solid: &'a Evm<i64, 4>,
    coloring: Coloring,
    levels: Option<u16>,
    pub size: [u64; 2],
    /// How long it lasts.
    pub steps: u64,
    /// 1 for grey, 3 for opaque colour, and 4 with alpha.
    pub channels: usize,
    pub options: &'a VideoOptions,
}

impl Film<'_> {
    /// Visits the frames. Equal ones in a row come as one.
    pub fn for_each(&self, mut visit: impl FnMut(&Frame) -> Result<()>) -> Result<()> {
        let (pass, mut time) = (Pass::new("writing", self.steps), 0);
        for frame in to_frames(self.solid, self.coloring) {
            let mut frame = frame?;
            if let Some(levels) = self.levels {
                frame = frame.into_gray(levels)?;
            }
            let visited = match [frame.width(), frame.height()].map(u64::from) == self.size {
                true => visit(&frame),
                false => Err(Error::new(ErrorKind::Mismatch, "the frames differ in size")),
            };
            visited.map_err(|error| error.at(frame_place(time)))?;
            time += u64::from(frame.duration.get());
            pass.advance(frame.duration.get().into())?;
            self.options.progress.report("writing frames", time, Some(self.steps))?;
        }
        // Else there is a time at which nothing shows.
        if time == self.steps { Ok(()) } else { Err(no_frame()) }
    }

    /// Writes the channels of a frame's pixels, row by row.
    pub fn write_samples(&self, frame: &Frame, out: &mut dyn Write) -> Result<()> {
        for values in paced(&frame.values) {
            let samples =
                values?.iter().flat_map(|&value| frame.rgba(value).into_iter().take(self.channels));
            out.write_all(&samples.collect::<Vec<_>>())?;
        }
        Ok(())
    }
}
