//! JPEG, as a file and within TIFF.

use std::io::Cursor;

use image::ImageDecoder;
use image::codecs::jpeg::JpegDecoder;

use super::whole;
use crate::{Error, Result};

#[cfg(feature = "jpeg")]
pub(super) const FORMAT: super::Format = super::Format {
    name: "JPEG",
    extensions: &["jpg", "jpeg"],
    selectors: crate::raster::SELECTORS,
    recognise: |head| head.starts_with(&[0xff, 0xd8, 0xff]),
    read: Some(|source, reading| super::cells::read(open(source, reading)?, reading)),
    ..super::Format::NOTHING
};

/// Each block of 8×8 pixels takes a bit at least.
const MAX_PIXELS_PER_BYTE: u64 = 512;

#[cfg(feature = "jpeg")]
pub(super) fn open(
    mut source: crate::source::Source,
    reading: &mut crate::read::Reading,
) -> Result<super::Picture> {
    whole::picture(decoder(&source.rest()?)?, reading.options.limits.buffered_bytes)
}

pub(super) fn decoder(bytes: &[u8]) -> Result<impl ImageDecoder> {
    let decoder = JpegDecoder::new(Cursor::new(bytes)).map_err(whole::failure)?;
    let (width, height) = decoder.dimensions();
    // The decoder would fill in what is missing.
    if !reaches_end(bytes)
        || u64::from(width) * u64::from(height) > bytes.len() as u64 * MAX_PIXELS_PER_BYTE
    {
        return Err(Error::malformed("the JPEG data is cut short"));
    }
    Ok(decoder)
}

/// Walks the markers up to the end of the image. It steps over segments, which may hold thumbnails.
fn reaches_end(mut bytes: &[u8]) -> bool {
    loop {
        let skipped = match *bytes {
            [] => return false,
            [0xff, 0xd9, ..] => return true,
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
        bytes = bytes.get(skipped..).unwrap_or_default();
    }
}
