//! `.evm`, our own format. `docs/formats.md` specifies it.

mod blocks;
mod column;
mod frame;
mod header;
mod read;
mod write;

use super::Format;

pub(super) const FORMAT: Format = Format {
    name: "EVM",
    extensions: &["evm"],
    selectors: &["invert"],
    recognise: |head| head.starts_with(MAGIC),
    read: Some(read::read),
    write: Some(write::write),
    ..Format::NOTHING
};

const MAGIC: &[u8] = b"\x89EVM\r\n\x1a\n";
const VERSION: u32 = 1;
