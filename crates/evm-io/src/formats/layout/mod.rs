//! Layouts and polygons.

#[cfg(feature = "gds")]
mod gds;

use super::Format;

pub(super) const FORMATS: &[Format] = &[
    #[cfg(feature = "gds")]
    gds::FORMAT,
];
