//! Layouts and polygons.

use super::Format;

pub(super) const FORMATS: &[Format] = &[];
