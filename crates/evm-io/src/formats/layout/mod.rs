//! Layouts and polygons.

#[cfg(any(feature = "gds", feature = "geo-types"))]
pub(crate) mod fill;
#[cfg(feature = "gds")]
mod gds;
#[cfg(feature = "geojson")]
mod geojson;
mod plane;
#[cfg(feature = "svg")]
mod svg;
#[cfg(any(feature = "gds", feature = "geo-types"))]
pub(crate) mod union;

use super::Format;

pub(super) const FORMATS: &[Format] = &[
    #[cfg(feature = "gds")]
    gds::FORMAT,
    #[cfg(feature = "geojson")]
    geojson::FORMAT,
    #[cfg(feature = "svg")]
    svg::FORMAT,
];
