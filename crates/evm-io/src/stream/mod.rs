//! Bytes in and out, for any format: sources, gzip and whole-or-nothing output.

mod atomic;
mod buffer;
mod crew;
mod draft;
pub(crate) mod gzip;
mod name;
mod source;
mod unpack;

pub use atomic::AtomicFile;
pub(crate) use buffer::{CHUNK, Paced};
pub(crate) use crew::side_by_side;
pub(crate) use name::{extension, is_gzip_name};
pub(crate) use source::{Seekable, Source};
pub(crate) use unpack::Packing;
