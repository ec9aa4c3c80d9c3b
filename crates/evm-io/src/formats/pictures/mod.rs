//! Pictures and stacks of them.

use super::Format;

pub(super) const FORMATS: &[Format] = &[];

pub(crate) static FOLDER: Format = Format::NOTHING;
