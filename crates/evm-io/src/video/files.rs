//! Frames from pictures, folders of them, TIFF stacks and GIFs.

use std::fmt;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use evm_core::internal::checkpoint;

use super::frame::{Coloring, Frame, FrameFormat, check_levels, frame_place, pack};
use crate::base::work::Held;
use crate::base::{Error, Limits, Progress, ReadOptions, Reading, Result, Warning, limits};
use crate::files::folder::files_in;
use crate::files::picture::open_picture;
use crate::raster::picture::Picture;

/// How long viewers show a GIF frame that has no delay, in hundredths of a second.
pub(super) const USUAL_DELAY: NonZeroU32 = NonZeroU32::new(10).unwrap();

/// How to read or write frames.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VideoOptions {
    /// Make the frames grey. Otherwise they are read in packed colour, and written as the solid has
    /// them, unless `levels` is set.
    pub gray: bool,
    /// Make the frames grey, in so many levels, as [`Frame::into_gray`] does.
    pub levels: Option<u16>,
    /// Let each frame of a GIF last its delay, in hundredths of a second. Otherwise, and in other
    /// formats, a frame lasts 1.
    pub timed: bool,
    /// What the files may ask for.
    pub limits: Limits,
    /// Hears how far reading or writing is.
    pub progress: Progress,
}

/// The frames of some files, each decoded when it is asked for. They end after an error.
pub struct Frames {
    files: Vec<PathBuf>,
    opened: usize,
    current: Option<OpenPicture>,
    first: Option<FrameFormat>,
    levels: Option<u16>,
    timed: bool,
    options: ReadOptions,
    warnings: Vec<Warning>,
}

struct OpenPicture {
    picture: Picture,
    kind: FrameFormat,
    next: u64,
    count: u64,
}

impl Frames {
    /// Lists the files. A folder stands for its pictures in natural order, and a GIF or a TIFF
    /// stack for its pages.
    ///
    /// # Errors
    /// If `levels` is not from 2 to 256, a path does not exist, or a folder holds no pictures. An
    /// item is an error that names its file if that is no sound picture of up to 16 unsigned bits,
    /// or if it differs in size from the first.
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &VideoOptions,
    ) -> Result<Self> {
        options.levels.map(check_levels).transpose()?;
        let mut files = Vec::new();
        for path in paths {
            let path = path.as_ref();
            if path.metadata().map_err(|error| Error::from(error).in_file(path))?.is_dir() {
                files.extend(files_in(path)?);
            } else {
                files.push(path.to_owned());
            }
        }
        let (limits, progress) = (options.limits.clone(), options.progress.clone());
        Ok(Self {
            files,
            opened: 0,
            current: None,
            first: None,
            levels: options.levels.or(options.gray.then_some(256)),
            timed: options.timed,
            options: ReadOptions { limits, progress, ..ReadOptions::default() },
            warnings: Vec::new(),
        })
    }

    /// What the user should hear of the files read so far.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &Warning> {
        self.warnings.iter()
    }

    fn open_next(&mut self) -> Result<OpenPicture> {
        let (path, mut options) = (&self.files[self.opened], self.options.clone());
        self.opened += 1;
        if self.files.len() > 1 {
            let (done, count) = (self.opened as u64 - 1, self.files.len() as u64);
            options.progress.report("reading pictures", done, Some(count))?;
            options = options.without_progress();
        }
        let mut reading = Reading::new(path, &options);
        let picture = open_picture(&mut reading)?;
        self.warnings.append(&mut reading.warnings);
        // No picture format has sides of more than 32 bits.
        let [width, height] =
            [0, 1].map(|axis| picture.shape.get(axis).map_or(1, |&side| side as u32));
        let bytes = 4 * u128::from(width) * u128::from(height);
        limits::check("buffered_bytes", bytes, options.limits.buffered_bytes)?;
        let kind = FrameFormat { width, height, coloring: Coloring::Packed };
        kind.check(*self.first.get_or_insert(kind))?;
        Ok(OpenPicture { count: picture.shape.iter().skip(2).product(), picture, kind, next: 0 })
    }

    fn read_next(&mut self) -> Result<Option<Frame>> {
        let mut pages = match self.current.take().filter(|pages| pages.next < pages.count) {
            Some(pages) => pages,
            None if self.opened == self.files.len() => return Ok(None),
            None => self.open_next()?,
        };
        let (pixels, mut values) =
            (pages.kind.width as usize * pages.kind.height as usize, Held::new());
        while values.len() < pixels
            && let Some(band) = pages.picture.bands.next()
        {
            let colors = band?.colors().map_err(|error| error.at(frame_place(pages.next)))?;
            checkpoint()?;
            values.reserve(colors.len())?;
            values.extend(colors.into_iter().map(pack));
        }
        let mut frame = Frame::new(pages.kind, values.into_inner())?;
        if let Some(&delay) = pages.picture.delays.get(pages.next as usize).filter(|_| self.timed) {
            frame = frame.with_duration(NonZeroU32::new(delay.into()).unwrap_or(USUAL_DELAY));
        }
        if let Some(levels) = self.levels {
            frame = frame.into_gray(levels)?;
        }
        pages.next += 1;
        self.current = Some(pages);
        Ok(Some(frame))
    }
}

impl Iterator for Frames {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Self::Item> {
        let frame = self.read_next().map_err(|error| {
            let failed = std::mem::replace(&mut self.opened, self.files.len()) - 1;
            error.in_file(&self.files[failed])
        });
        frame.transpose()
    }
}

impl fmt::Debug for Frames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frames").field("files", &self.files).finish_non_exhaustive()
    }
}
