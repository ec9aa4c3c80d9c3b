//! How far apart cells are.

use crate::Error;
use crate::error::errors::invalid_argument;

/// The share of a length that a header's 32-bit floats may have rounded away.
const ROUNDING: f64 = 3e-7;

/// The Euclidean distance between cells of any size and shear.
///
/// An offset `x` has the square `Σ (weight(k) · (x[k] + lean(k, x)))²`, in units of [`Self::unit`].
#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    unit: f64,
    weights: Vec<f64>,
    /// For each axis, how far along it a step on each earlier axis leads. Empty without shear.
    leans: Vec<Vec<f64>>,
}

impl Metric {
    /// That of cells with right angles and these sides.
    pub fn upright(spacing: &[f64]) -> Result<Self, Error> {
        let unit = spacing.iter().copied().fold(f64::INFINITY, f64::min);
        let weights: Vec<_> = spacing.iter().map(|step| step / unit).collect();
        if unit <= 0.0 || !weights.iter().all(|weight| *weight < 1e100) {
            let reason = format!("the spacing must be positive numbers, not {spacing:?}");
            return Err(invalid_argument(reason));
        }
        Ok(Metric { unit, weights, leans: Vec::new() })
    }

    /// That of cells whose edges are these independent vectors.
    pub fn sheared(mut steps: Vec<Vec<f64>>) -> Result<Self, Error> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut leans = vec![Vec::new(); steps.len()];
        for axis in (0..steps.len()).rev() {
            let (earlier, rest) = steps.split_at_mut(axis);
            for step in earlier {
                let lean = dot(step, &rest[0]) / dot(&rest[0], &rest[0]);
                step.iter_mut().zip(&rest[0]).for_each(|(x, along)| *x -= lean * along);
                leans[axis].push(lean);
            }
        }
        let heights: Vec<_> = steps.iter().map(|step| dot(step, step).sqrt()).collect();
        Ok(Metric { leans, ..Self::upright(&heights)? })
    }

    /// The length that has the weight 1.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// The weight of each axis. The least is 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Whether the cells lack right angles.
    pub fn is_sheared(&self) -> bool {
        !self.leans.is_empty()
    }

    /// How far along `axis` an `offset` on the earlier axes leads.
    #[inline]
    pub fn lean(&self, axis: usize, offset: impl IntoIterator<Item = f64>) -> f64 {
        let Some(leans) = self.leans.get(axis) else { return 0.0 };
        leans.iter().zip(offset).map(|(lean, x)| lean * x).sum()
    }

    /// The greatest square of an offset that is at most `length` long. Two cells of 0.8 are within
    /// 1.6, however a header has rounded that.
    pub fn square_within(&self, length: f64) -> Result<f64, Error> {
        if !(0.0..f64::INFINITY).contains(&length) {
            let reason = format!("a distance is a finite number from 0 up, not {length}");
            return Err(invalid_argument(reason));
        }
        let steps = length / self.unit;
        if self.is_sheared() || self.weights.iter().any(|&weight| weight != 1.0) {
            return Ok((steps * (1.0 + ROUNDING)).powi(2));
        }
        // Among cubes all squares are whole, so the bound can lie halfway between two.
        let is_whole = self.unit != 1.0 && (steps - steps.round()).abs() <= ROUNDING * steps;
        let steps = if is_whole { steps.round() } else { steps };
        Ok((steps * steps * (1.0 + 4.0 * f64::EPSILON)).floor() + 0.5)
    }
}
