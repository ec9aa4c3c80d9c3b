//! Where cells lie in the world.

use crate::base::error::{Error, ErrorKind, Result};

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
