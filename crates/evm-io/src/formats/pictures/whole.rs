//! Pictures that the `image` crate decodes in one piece.

use std::sync::Arc;

use image::{ImageDecoder, ImageError};

use super::pixel::Pixel;
use super::{Picture, bands_of, buffer_size};
use crate::{Error, Result};

pub(super) fn picture(decoder: impl ImageDecoder, limit: u64) -> Result<Picture> {
    let (width, height) = decoder.dimensions();
    let pixel = Arc::new(Pixel::plain(decoder.color_type().channel_count().into(), 8));
    let bands = bands_of(pixels(decoder, limit)?, pixel.clone());
    Ok(Picture::new(vec![width.into(), height.into()], pixel, bands))
}

pub(super) fn pixels(decoder: impl ImageDecoder, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; buffer_size(&[decoder.total_bytes()], limit)?];
    decoder.read_image(&mut bytes).map_err(failure)?;
    Ok(bytes)
}

pub(super) fn failure(error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(error) => Error::unsupported(error.to_string()),
        error => Error::malformed(error.to_string().trim_end()),
    }
}
