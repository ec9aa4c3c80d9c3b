//! A picture that is decoded in one piece.

use std::sync::Arc;

use image::ImageDecoder;

use crate::base::Result;
use crate::codec::whole::pixels;
use crate::raster::picture::{BAND_BYTES, Picture};
use crate::raster::pixel::{Band, Pixel};

pub(super) fn picture(decoder: impl ImageDecoder, limit: u64) -> Result<Picture> {
    let (width, height) = decoder.dimensions();
    let pixel = Arc::new(Pixel::plain(decoder.color_type().channel_count().into(), 8));
    let bands = bands_of(pixels(decoder, limit)?, pixel.clone());
    Ok(Picture::new(vec![width.into(), height.into()], pixel, bands))
}

/// Cuts a decoded page into bands, so that their conversion needs little memory.
fn bands_of(bytes: Vec<u8>, pixel: Arc<Pixel>) -> impl Iterator<Item = Result<Band>> + Send {
    let step = BAND_BYTES.next_multiple_of(pixel.bytes());
    (0..bytes.len()).step_by(step).map(move |start| {
        let bytes = bytes[start..bytes.len().min(start + step)].to_vec();
        Ok(Band { pixel: pixel.clone(), bytes })
    })
}
