//! Where a solid's coordinates lie in its file and in the world.

mod affine;
mod cell;
pub(crate) mod units;
pub(crate) mod vector;

use std::collections::BTreeMap;
use std::ops::Range;

pub use affine::Affine;
pub(crate) use cell::{FLAT, UNNAMED_WORLD_TAG};

/// A file's extent, spacing, orientation and units. Each part may be unknown.
///
/// Lists have one entry per axis. A scan has all parts, a layout has spacing and units only,
/// and a box table has none.
///
/// ```
/// let mut grid = evm_io::Grid::from_shape(&[64, 48]);
/// grid.spacing = Some(vec![0.5, 0.5]);
/// assert_eq!(grid.extent, Some(vec![0..64, 0..48]));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// The cells that the file covers.
    pub extent: Option<Vec<Range<i64>>>,
    /// The physical length of one step. Where the affine says otherwise, measures follow that.
    pub spacing: Option<Vec<f64>>,
    /// The unit of the spacing, such as `mm` or `s`. An empty one is unknown.
    pub units: Option<Vec<String>>,
    /// Where the cells lie in the world.
    pub affine: Option<Affine>,
    /// What else a format needs to write the grid back as it was, such as `nifti.space`. Pass
    /// them on; which keys there are may change.
    pub tags: BTreeMap<String, String>,
}

impl Grid {
    /// The grid of a plain array: cells from 0 up to `shape`, and nothing else.
    pub fn from_shape(shape: &[u64]) -> Self {
        let extent = shape.iter().map(|&side| 0..side.try_into().unwrap_or(i64::MAX));
        Self { extent: Some(extent.collect()), ..Self::default() }
    }

    /// What keeps this grid from describing a solid of that dimension, if anything.
    pub(crate) fn fault(&self, dimension: usize) -> Option<&'static str> {
        let lengths = [
            self.extent.as_ref().map(Vec::len),
            self.spacing.as_ref().map(Vec::len),
            self.units.as_ref().map(Vec::len),
            self.affine.as_ref().map(|affine| affine.steps.len()),
        ];
        let finite = |affine: &Affine| {
            affine.steps.iter().flatten().chain(&affine.origin).all(|x| x.is_finite())
        };
        if lengths.into_iter().flatten().any(|length| length != dimension) {
            Some("the grid and the solid differ in dimension")
        } else if self.extent.iter().flatten().any(|range| range.start > range.end) {
            Some("the grid's extent ends before it starts")
        } else if self.spacing.iter().flatten().any(|&step| !step.is_finite() || step <= 0.0) {
            Some("the grid's spacing is not a positive number")
        } else if !self.affine.iter().all(finite) {
            Some("the grid's affine is not finite")
        } else {
            None
        }
    }

    /// The grid whose axis k is this one's axis at place k of `axes`. O(axes).
    #[doc(hidden)]
    pub fn with_axes(&self, axes: &[usize]) -> Self {
        fn picked<T: Clone>(list: &[T], axes: &[usize]) -> Vec<T> {
            axes.iter().map(|&axis| list[axis].clone()).collect()
        }
        Self {
            extent: self.extent.as_ref().map(|extent| picked(extent, axes)),
            spacing: self.spacing.as_ref().map(|spacing| picked(spacing, axes)),
            units: self.units.as_ref().map(|units| picked(units, axes)),
            affine: (self.affine.as_ref())
                .map(|map| Affine::new(map.origin, picked(&map.steps, axes))),
            tags: self.tags.clone(),
        }
    }

    /// The grid of a result: the first that has spacing, or else one that covers both extents.
    pub(crate) fn join(&self, other: &Self) -> Self {
        if self.spacing.is_some() {
            return self.clone();
        }
        if other.spacing.is_some() || self.extent.is_none() {
            return other.clone();
        }
        let mut joined = self.clone();
        for (a, b) in joined.extent.iter_mut().flatten().zip(other.extent.iter().flatten()) {
            *a = a.start.min(b.start)..a.end.max(b.end);
        }
        joined
    }
}
