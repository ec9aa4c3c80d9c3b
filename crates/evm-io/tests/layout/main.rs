//! GDSII, GeoJSON, SVG and `geo-types`.
#![cfg(all(feature = "gds", feature = "geojson", feature = "svg"))]

#[cfg(feature = "geo-types")]
mod geo;
mod reading;
mod support;
mod writing;
