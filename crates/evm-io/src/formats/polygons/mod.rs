//! Polygons as text, and the ways between polygons and solids that GDSII shares.

#[cfg(any(feature = "gds", feature = "geo-types"))]
pub(crate) mod fill;
#[cfg(feature = "geojson")]
pub(crate) mod geojson;
pub(crate) mod plane;
#[cfg(feature = "svg")]
pub(crate) mod svg;
#[cfg(any(feature = "gds", feature = "geo-types"))]
pub(crate) mod union;
