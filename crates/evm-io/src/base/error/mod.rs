//! Errors and warnings, and the hints that come with them.

mod failure;
mod hint;
mod text;
mod warning;

pub use failure::{Error, ErrorKind, Place, Result};
pub use hint::Hint;
pub(crate) use text::list;
pub use warning::{Warning, WarningKind};
