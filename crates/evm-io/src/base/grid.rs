//! Where a solid's coordinates lie in its file and in the world.

use std::collections::BTreeMap;
use std::ops::Range;

use super::error::{Error, ErrorKind, Result};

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
    /// The physical length of one step.
    pub spacing: Option<Vec<f64>>,
    /// The unit of the spacing, such as `mm` or `s`. An empty one is unknown.
    pub units: Option<Vec<String>>,
    /// Where the cells lie in the world.
    pub affine: Option<Affine>,
    /// What else a format needs to write the grid back as it was, such as `nifti.space`. Pass
    /// them on; which keys there are may change.
    pub tags: BTreeMap<String, String>,
}

/// A map from cells to a three-dimensional world, whose axes point right, anterior and
/// superior in medical files.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Affine {
    /// The centre of the cell at index 0, which is the point (½, ½, …) of the solid.
    pub origin: [f64; 3],
    /// One step along each axis. It is zero for an axis outside space, such as time.
    pub steps: Vec<[f64; 3]>,
}

impl Affine {
    /// The map with this origin and these steps.
    pub fn new(origin: [f64; 3], steps: Vec<[f64; 3]>) -> Self {
        Self { origin, steps }
    }

    /// The map whose first three axes run along those of the world, by these lengths.
    pub(crate) fn scaling(origin: [f64; 3], spacing: &[f64]) -> Self {
        let step =
            |(axis, &length)| std::array::from_fn(|row| if row == axis { length } else { 0.0 });
        Self { origin, steps: spacing.iter().enumerate().map(step).collect() }
    }

    /// The world position of a point in the solid's coordinates, which may leave out last axes
    /// that lie outside space. O(axes).
    ///
    /// # Panics
    /// If the point has another length. [`try_apply`](Self::try_apply) gives an error instead.
    ///
    /// ```
    /// let affine = evm_io::Affine::new([10.0, 0.0, 0.0], vec![[2.0, 0.0, 0.0]]);
    /// assert_eq!(affine.apply(&[0.0]), [9.0, 0.0, 0.0]);
    /// ```
    pub fn apply(&self, point: &[f64]) -> [f64; 3] {
        self.try_apply(point).unwrap_or_else(|error| panic!("{error}"))
    }

    /// [`apply`](Self::apply) for a point whose length is not known to fit. O(axes).
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] if the point is too long, or lacks an axis in space.
    ///
    /// ```
    /// let affine = evm_io::Affine::new([10.0, 0.0, 0.0], vec![[2.0, 0.0, 0.0]]);
    /// assert_eq!(affine.try_apply(&[1.5])?, [12.0, 0.0, 0.0]);
    /// assert!(affine.try_apply(&[1.5, 0.0]).is_err());
    /// # Ok::<(), evm_io::Error>(())
    /// ```
    #[inline]
    pub fn try_apply(&self, point: &[f64]) -> Result<[f64; 3]> {
        let (found, axes) = (point.len(), self.steps.len());
        if found > axes || self.steps[found..].iter().any(|step| *step != [0.0; 3]) {
            let cause = format!("the point is {found}D, but the affine is {axes}D");
            return Err(Error::new(ErrorKind::InvalidArgument, cause));
        }
        Ok(std::array::from_fn(|row| {
            let steps = self.steps.iter().zip(point);
            self.origin[row] + steps.map(|(step, x)| step[row] * (x - 0.5)).sum::<f64>()
        }))
    }

    /// Equal up to a thousandth of a cell, or the rounding of the 32-bit floats in file headers.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        let cell = self.steps.iter().flatten().fold(0.0, |longest, x| x.abs().max(longest));
        let near = |a: &[f64; 3], b: &[f64; 3], slack: f64| {
            a.iter().zip(b).all(|(a, b)| (a - b).abs() <= slack + 1e-6 * a.abs())
        };
        near(&self.origin, &other.origin, 1e-3 * cell)
            && self.steps.iter().zip(&other.steps).all(|(a, b)| near(a, b, 1e-5 * cell))
    }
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

    /// How two grids differ, if solids on them should not be combined.
    pub(crate) fn conflict(&self, other: &Self) -> Option<String> {
        let spacings = self.spacing.as_ref().zip(other.spacing.as_ref())?;
        let units = self.units.iter().flatten().zip(other.units.iter().flatten());
        if let Some((a, b)) =
            units.into_iter().find(|(a, b)| a != b && !a.is_empty() && !b.is_empty())
        {
            return Some(format!("unit {b} against {a}"));
        }
        if spacings.0.iter().zip(spacings.1).any(|(a, b)| (a - b).abs() > 1e-5 * a) {
            return Some(format!("spacing {:?} against {:?}", spacings.1, spacings.0));
        }
        if let Some((a, b)) =
            self.extent.as_ref().zip(other.extent.as_ref()).filter(|(a, b)| a != b)
        {
            return Some(format!("extent {b:?} against {a:?}"));
        }
        let (a, b) =
            self.affine.as_ref().zip(other.affine.as_ref()).filter(|(a, b)| !a.matches(b))?;
        Some(format!(
            "origin {:?} and axes {:?} against {:?} and {:?}",
            b.origin, b.steps, a.origin, a.steps
        ))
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
