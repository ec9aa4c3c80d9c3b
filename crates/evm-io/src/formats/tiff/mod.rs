//! TIFF 6.0 and BigTIFF, with the stacks of ImageJ, OME and tifffile.

mod bands;
mod codec;
mod description;
mod directory;

mod page;
mod read;
mod series;
mod write;

use self::read::open;
use crate::formats::format::Format;
use crate::raster::cells;

pub(crate) const FORMAT: Format = Format {
    name: "TIFF",
    extensions: &["tif", "tiff", "btf"],
    selectors: &["threshold", "label", "invert", "series"],
    recognise: directory::recognise,
    read: Some(|source, reading| cells::read(open(source, reading)?, reading)),
    open: Some(open),
    write: Some(write::write),
    ..Format::NOTHING
};
