//! A picture that is decoded in one piece.

use std::sync::Arc;

use image::ImageDecoder;

use crate::base::Result;
use crate::codec::whole::pixels;
use crate::raster::picture::{Picture, bands_of};
use crate::raster::pixel::Pixel;

pub(super) fn picture(decoder: impl ImageDecoder, limit: u64) -> Result<Picture> {
    let (width, height) = decoder.dimensions();
    let pixel = Arc::new(Pixel::plain(decoder.color_type().channel_count().into(), 8));
    let bands = bands_of(pixels(decoder, limit)?, pixel.clone());
    Ok(Picture::new(vec![width.into(), height.into()], pixel, bands))
}
