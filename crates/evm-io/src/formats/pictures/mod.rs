//! Pictures and stacks of them.
//!
//! Each format opens a file as a [`Picture`], whose pixels come in bands. `cells` makes a solid
//! of those, and `video` makes frames.

#[cfg(feature = "bmp")]
mod bmp;
mod cells;
mod folder;
#[cfg(feature = "gif")]
mod gif;
#[cfg(any(feature = "jpeg", feature = "tiff"))]
mod jpeg;
mod pixel;
#[cfg(feature = "png")]
mod png;
#[cfg(feature = "tiff")]
mod tiff;
#[cfg(any(feature = "bmp", feature = "jpeg", feature = "tiff"))]
mod whole;

use std::path::Path;
use std::sync::Arc;

use self::pixel::Pixel;
#[cfg(feature = "video")]
pub(crate) use self::{folder::files_in, pixel::luma};
use super::Format;
use crate::raster::{self, Scaling};
use crate::read::Reading;
use crate::source::Source;
use crate::{Error, ErrorKind, Grid, Hint, ReadOptions, Result, limits};

pub(super) const FORMATS: &[Format] = &[
    #[cfg(feature = "tiff")]
    tiff::FORMAT,
    #[cfg(feature = "png")]
    png::FORMAT,
    #[cfg(feature = "gif")]
    gif::FORMAT,
    #[cfg(feature = "jpeg")]
    jpeg::FORMAT,
    #[cfg(feature = "bmp")]
    bmp::FORMAT,
];

/// How each of [`FORMATS`] opens a file, in the same order.
const OPENERS: [Opener; FORMATS.len()] = [
    #[cfg(feature = "tiff")]
    tiff::open,
    #[cfg(feature = "png")]
    png::open,
    #[cfg(feature = "gif")]
    gif::open,
    #[cfg(feature = "jpeg")]
    jpeg::open,
    #[cfg(feature = "bmp")]
    bmp::open,
];

type Opener = fn(Source, &mut Reading) -> Result<Picture>;

pub(crate) static FOLDER: Format = Format {
    name: "picture folder",
    selectors: raster::SELECTORS,
    read: Some(folder::read),
    ..Format::NOTHING
};

/// The size at which decoders cut bands, where the format lets them.
const BAND_BYTES: usize = 1 << 18;

/// An opened file, of which only the headers have been read.
pub(crate) struct Picture {
    /// Columns, rows, and the axes along which pages lie.
    pub(crate) shape: Vec<u64>,
    /// That of the first band. The others have the same sample type.
    pixel: Arc<Pixel>,
    grid: Grid,
    scaling: Scaling,
    /// How long each page of an animation shows, in hundredths of a second.
    #[cfg_attr(not(feature = "video"), allow(dead_code))]
    pub(crate) delays: Vec<u16>,
    /// No band spans two pages. Nothing may be asked for after an error.
    pub(crate) bands: Box<dyn Iterator<Item = Result<Band>> + Send>,
}

/// Pixels that follow each other, row by row.
pub(crate) struct Band {
    pixel: Arc<Pixel>,
    bytes: Vec<u8>,
}

impl Picture {
    fn new(
        shape: Vec<u64>,
        pixel: Arc<Pixel>,
        bands: impl Iterator<Item = Result<Band>> + Send + 'static,
    ) -> Self {
        let (grid, bands) = (Grid::default(), Box::new(bands));
        Self { shape, pixel, grid, scaling: Scaling::NONE, delays: Vec::new(), bands }
    }

    /// Opens `reading.path` as a picture of any format. Errors name it, those of the bands too.
    pub(crate) fn open(reading: &mut Reading) -> Result<Self> {
        let path = reading.path.to_owned();
        let source = Source::open(&path, reading.options)?;
        let format = Format::reader(source.head(), &path)?;
        let Some(index) = FORMATS.iter().position(|picture| picture == format) else {
            let cause = format!("this is a {} file, not a picture", format.name);
            return Err(Error::new(ErrorKind::UnknownFormat, cause).in_file(&path));
        };
        let picture = OPENERS[index](source, reading).map_err(|error| error.in_file(&path))?;
        let bands = picture.bands.map(move |band| band.map_err(|error| error.in_file(&path)));
        Ok(Self { bands: Box::new(bands), ..picture })
    }
}

fn has_picture_extension(path: &Path) -> bool {
    let extension = super::extension(path);
    FORMATS.iter().any(|format| format.extensions.contains(&&*extension))
}

/// The product of `factors`, if that many bytes may be held at once.
fn buffer_size(factors: &[u64], limit: u64) -> Result<usize> {
    let bytes = factors.iter().fold(1_u128, |bytes, &factor| bytes.saturating_mul(factor.into()));
    limits::check("buffered_bytes", bytes, limit.min(isize::MAX as u64))?;
    Ok(bytes as usize)
}

/// For a decoder that was given the limit and does not say what it needed.
fn too_large(limit: u64) -> Error {
    Error::new(ErrorKind::Limit, "the picture is over the limit on buffered-bytes")
        .with_hint(Hint::RaiseLimit { name: "buffered_bytes", value: limit })
}

/// Refuses pixels far beyond what a file of `length` bytes can be meant to hold. Frames that change
/// little, and strips that are absent or shared, would let a few bytes take hours.
fn check_expansion(pixel_bytes: u128, length: u64) -> Result<()> {
    if pixel_bytes <= (1 << 32) + (u128::from(length) << 20) {
        return Ok(());
    }
    let cause = format!("the file is too short for its {pixel_bytes} or more bytes of pixels");
    Err(Error::malformed(cause))
}

/// Cuts a decoded page into bands, so that their conversion needs little memory.
fn bands_of(bytes: Vec<u8>, pixel: Arc<Pixel>) -> impl Iterator<Item = Result<Band>> + Send {
    let step = BAND_BYTES.next_multiple_of(pixel.bytes());
    (0..bytes.len()).step_by(step).map(move |start| {
        let bytes = bytes[start..bytes.len().min(start + step)].to_vec();
        Ok(Band { pixel: pixel.clone(), bytes })
    })
}

/// `options` for one of many files, whose progress is told by their count.
pub(crate) fn without_progress(options: &ReadOptions) -> ReadOptions {
    ReadOptions { progress: crate::Progress::default(), ..options.clone() }
}
