//! JPEG.

use super::whole::picture;
use crate::base::{Reading, Result};
use crate::codec::jpeg::decoder;
use crate::formats::format::Format;
use crate::raster::picture::Picture;
use crate::raster::{self, cells};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "JPEG",
    extensions: &["jpg", "jpeg"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(&[0xff, 0xd8, 0xff]),
    read: Some(|source, reading| cells::read(open(source, reading)?, reading)),
    open: Some(open),
    ..Format::NOTHING
};

fn open(mut source: Source, reading: &mut Reading) -> Result<Picture> {
    let bytes = source.rest()?;
    let (decoder, _hold) = decoder(&bytes)?;
    picture(decoder, reading.options.limits.buffered_bytes)
}
