//! `.evm`, our own format. `docs/formats.md` specifies it.

mod blocks;

mod header;
mod packet;
mod read;
mod write;

use crate::formats::format::Format;

pub(crate) const FORMAT: Format = Format {
    name: "EVM",
    extensions: &["evm"],
    selectors: &["invert"],
    recognise: |head| head.starts_with(header::MAGIC),
    read: Some(read::read),
    write: Some(write::write),
    ..Format::NOTHING
};
