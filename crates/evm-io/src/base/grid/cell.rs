//! The true size and shape of a grid's cells.

use super::vector::{Vector, length, squareness};
use super::{Grid, units};
use crate::base::error::{Error, ErrorKind, Hint, Result};

/// Headers round a spacing and the length of an affine's step apart by less than this share.
const ROUNDING: f64 = 1e-4;

/// Below this squareness an affine is flat, and says nothing of the cells' shape.
pub(crate) const FLAT: f64 = 1e-6;

/// Marks a world that its file does not name. ITK and 3D Slicer take it as left, posterior and
/// superior.
pub(crate) const UNNAMED_WORLD_TAG: &str = "world.unnamed";

/// All cost O(axes).
impl Grid {
    /// The unit of `axis`, which is empty if it is not known.
    pub(crate) fn unit(&self, axis: usize) -> &str {
        self.units.as_ref().and_then(|units| units.get(axis)).map_or("", String::as_str)
    }

    /// The axes that the affine places in space, each with its step.
    pub(crate) fn steps_in_space(&self) -> Vec<(usize, Vector)> {
        let steps = self.affine.iter().flat_map(|affine| affine.steps.iter().copied().enumerate());
        steps.filter(|(_, step)| *step != [0.0; 3]).collect()
    }

    /// Whether neither the affine nor the unit puts `axis` outside space.
    pub(crate) fn may_be_space(&self, axis: usize) -> bool {
        self.affine.iter().all(|affine| affine.steps[axis] != [0.0; 3])
            && units::ratio(self.unit(axis), "s").is_none()
    }

    /// The spacing, with the affine's where the two disagree.
    pub(crate) fn true_spacing(&self) -> Option<Vec<f64>> {
        let mut spacing = self.spacing.clone()?;
        for (axis, step) in self.steps_in_space() {
            if (length(step) / spacing[axis] - 1.0).abs() > ROUNDING && length(step).is_normal() {
                spacing[axis] = length(step);
            }
        }
        Some(spacing)
    }

    /// Makes a step along `axis` so many times as long. The first cell's centre stays.
    pub(crate) fn stretch(&mut self, axis: usize, factor: f64) {
        self.spacing.iter_mut().for_each(|spacing| spacing[axis] *= factor);
        if let Some(affine) = &mut self.affine {
            affine.steps[axis] = affine.steps[axis].map(|x| x * factor);
        }
    }

    /// The same grid with all lengths in the unit of the first, and all times likewise.
    pub(crate) fn in_one_unit(mut self) -> Self {
        let mut names = self.units.take();
        if let Some(names) = &mut names {
            for axis in 1..names.len() {
                let like =
                    |first: &String| Some((units::ratio(&names[axis], first)?, first.clone()));
                if let Some((factor, first)) = names[..axis].iter().find_map(like) {
                    self.stretch(axis, factor);
                    names[axis] = first;
                }
            }
        }
        Self { units: names, ..self }
    }

    /// The same grid in the world of medical files, so that files of any format can be compared.
    pub(crate) fn in_named_world(mut self) -> Self {
        if let Some(affine) = &mut self.affine
            && self.tags.remove(UNNAMED_WORLD_TAG).is_some()
        {
            for vector in affine.steps.iter_mut().chain([&mut affine.origin]) {
                *vector = [0.0 - vector[0], 0.0 - vector[1], vector[2]];
            }
        }
        self
    }

    /// The grid as physical measures take it: with the affine's spacing, and in one unit.
    #[doc(hidden)]
    pub fn measured(&self) -> Self {
        Self { spacing: self.true_spacing(), ..self.clone() }.in_one_unit()
    }

    /// The share of a cell's content that shear leaves, or of its facet `across` an axis.
    #[doc(hidden)]
    pub fn squareness(&self, across: Option<usize>) -> f64 {
        let share = |across| {
            let others =
                self.steps_in_space().into_iter().filter(|(axis, _)| Some(*axis) != across);
            squareness(&others.map(|(_, step)| step).collect::<Vec<_>>())
        };
        // Right angles that a header has rounded stay right.
        if (FLAT..1.0 - ROUNDING * ROUNDING).contains(&share(None)) { share(across) } else { 1.0 }
    }

    /// The length of a step along `axis`, in `unit`.
    #[doc(hidden)]
    pub fn step_in(&self, axis: usize, unit: &str) -> Result<f64> {
        let refusal = |cause: String| Error::new(ErrorKind::InvalidArgument, cause);
        // Most scans name no unit, and every program takes theirs for millimetres.
        let is_scan = self.steps_in_space().iter().any(|&(placed, _)| placed == axis);
        let own = if self.unit(axis).is_empty() && is_scan && unit == "mm" {
            unit
        } else {
            self.unit(axis)
        };
        let Some(spacing) = self.true_spacing().filter(|_| !own.is_empty()) else {
            let cause = format!("a length in {unit} needs the spacing and the unit of axis {axis}");
            return Err(refusal(cause).with_hint(Hint::GiveSpacing));
        };
        let ratio = units::ratio(own, unit).map(|ratio| ratio * spacing[axis]);
        ratio
            .ok_or_else(|| refusal(format!("axis {axis} is in {own}, which has no size in {unit}")))
    }
}
