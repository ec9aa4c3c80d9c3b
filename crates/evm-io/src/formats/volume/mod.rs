//! What several formats of volumes share.

pub(super) mod segments;
#[cfg(feature = "raster")]
pub(super) mod series;
#[cfg(feature = "raster")]
pub(super) mod text;

/// A vector of the left-posterior-superior world in the right-anterior-superior one, or back.
pub(super) fn swap_lps_and_ras([x, y, z]: [f64; 3]) -> [f64; 3] {
    [0.0 - x, 0.0 - y, z + 0.0]
}
