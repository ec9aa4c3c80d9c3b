//! A picture or a stack of them, whose pixels come in bands.
//!
//! Each format of pictures opens a file as a [`Picture`]. `cells` makes a solid of its bands, and
//! `video` makes frames.

use std::sync::Arc;

use super::pixel::{Band, Pixel};
use super::sample::Scaling;
use crate::base::work::Held;
use crate::base::{Error, Grid, Result};

/// The size at which decoders cut bands, where the format lets them.
pub(crate) const BAND_BYTES: usize = 1 << 18;

/// An opened file, of which only the headers have been read.
pub(crate) struct Picture {
    /// Columns, rows, and the axes along which pages lie.
    pub(crate) shape: Vec<u64>,
    /// That of the first band. The others have the same sample type.
    pub(crate) pixel: Arc<Pixel>,
    pub(crate) grid: Grid,
    pub(crate) scaling: Scaling,
    /// The axis of `shape` whose pages are channels.
    pub(crate) channel_axis: Option<usize>,
    /// How long each page of an animation shows, in hundredths of a second.
    #[cfg_attr(not(feature = "video"), allow(dead_code))]
    pub(crate) delays: Vec<u16>,
    /// No band spans two pages. Nothing may be asked for after an error.
    pub(crate) bands: Box<dyn Iterator<Item = Result<Band>> + Send>,
}

impl Picture {
    pub(crate) fn new(
        shape: Vec<u64>,
        pixel: Arc<Pixel>,
        bands: impl Iterator<Item = Result<Band>> + Send + 'static,
    ) -> Self {
        let (grid, bands) = (Grid::default(), Box::new(bands));
        Self {
            shape,
            pixel,
            grid,
            scaling: Scaling::NONE,
            channel_axis: None,
            delays: Vec::new(),
            bands,
        }
    }
}

/// Refuses pixels far beyond what a file of `length` bytes can be meant to hold. Frames that change
/// little, and strips that are absent or shared, would let a few bytes take hours.
pub(crate) fn check_expansion(pixel_bytes: u128, length: u64) -> Result<()> {
    if pixel_bytes <= (1 << 32) + (u128::from(length) << 20) {
        return Ok(());
    }
    let cause = format!("the file is too short for its {pixel_bytes} or more bytes of pixels");
    Err(Error::malformed(cause))
}

/// Cuts decoded pixels into bands, so that their conversion needs little memory and time.
pub(crate) fn bands_of(
    mut bytes: Held<u8>,
    pixel: Arc<Pixel>,
) -> impl Iterator<Item = Result<Band>> + Send {
    let length = bytes.len();
    // A few bands' worth are not worth copying.
    let step = if length <= 8 * BAND_BYTES {
        length.max(1)
    } else {
        BAND_BYTES.next_multiple_of(pixel.bytes())
    };
    (0..length).step_by(step).map(move |start| {
        let bytes = match step == length {
            true => std::mem::take(&mut bytes),
            false => Held::taken(bytes[start..length.min(start + step)].to_vec()),
        };
        Ok(Band { pixel: pixel.clone(), bytes })
    })
}
