//! `.evm`, our own format. `docs/formats.md` specifies it.

mod blocks;

mod header;
mod packet;
mod pick;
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

/// The same format once a file shows that it has labels. Others pass over the selectors for those.
pub(crate) const LABELLED: Format = Format {
    selectors: &["invert", "label", "segment"],
    // The version follows the magic and the two lengths of its packet.
    recognise: |head| {
        head.starts_with(header::MAGIC) && head.get(16..20) == Some(&header::LABELLED.to_le_bytes())
    },
    ..FORMAT
};
