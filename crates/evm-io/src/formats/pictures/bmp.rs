//! Windows bitmaps.

use std::io::{BufReader, Cursor};

use image::ImageDecoder;
use image::codecs::bmp::BmpDecoder;

use super::whole::picture;
use crate::base::{Error, Reading, Result};
use crate::codec::whole;
use crate::formats::format::Format;
use crate::raster::picture::Picture;
use crate::raster::{self, cells};
use crate::stream::{Paced, Source};

pub(crate) const FORMAT: Format = Format {
    name: "BMP",
    extensions: &["bmp", "dib"],
    selectors: raster::SELECTORS,
    // Two letters alone would claim text, so the length of the second header must be a known one.
    recognise: |head| {
        head.starts_with(b"BM")
            && matches!(head.get(14..18), Some([12 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0]))
    },
    read: Some(|source, reading| cells::read(open(source, reading)?, reading)),
    open: Some(open),
    ..Format::NOTHING
};

/// Run lengths reach this many pixels for each byte, unless they skip rows.
const MAX_PIXELS_PER_BYTE: u64 = 128;

/// Pictures up to this size may skip as they like.
const FREE_PIXELS: u64 = 1 << 26;

fn open(mut source: Source, reading: &mut Reading) -> Result<Picture> {
    let bytes = source.rest()?;
    let decoder =
        whole::guarded(|| BmpDecoder::new(BufReader::new(Paced(Cursor::new(&bytes[..])))))?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > FREE_PIXELS + bytes.len() as u64 * MAX_PIXELS_PER_BYTE
    {
        let cause = format!("the file is too short for its {width}×{height} pixels");
        return Err(Error::malformed(cause));
    }
    picture(decoder, reading.options.limits.buffered_bytes)
}
