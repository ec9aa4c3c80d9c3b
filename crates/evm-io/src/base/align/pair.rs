//! Two operands' grids side by side: whether they fit, and what to say of them.

use std::path::Path;

use super::placement::{Misfit, Placement};
use crate::base::error::{Error, ErrorKind, Hint, Result, Warning, WarningKind};
use crate::base::grid::vector::length;
use crate::base::grid::{Affine, Grid};
use crate::base::model::Model;

pub(super) struct Operand<'a> {
    pub(super) path: &'a Path,
    pub(super) model: &'a Model,
    /// The grid in terms that hold across formats.
    pub(super) grid: Grid,
}

impl Operand<'_> {
    pub(super) fn warning(&self, message: String, hint: Option<Hint>) -> Warning {
        Warning::new(WarningKind::Assumed, self.path, message, hint)
    }

    fn shape(&self) -> Option<Vec<u64>> {
        Some(self.grid.extent.as_ref()?.iter().map(|side| side.end.abs_diff(side.start)).collect())
    }

    /// Whether the header is what tools write for an array whose place they were not told.
    fn is_bare(&self) -> bool {
        let steps = self.grid.steps_in_space();
        self.grid.spacing.iter().flatten().all(|&step| step == 1.0)
            && self.grid.affine.iter().all(|affine| affine.origin == [0.0; 3])
            && steps.iter().enumerate().all(|(row, (_, step))| step[row % 3].abs() == 1.0)
    }
}

pub(super) struct Pair<'a> {
    pub(super) operand: &'a Operand<'a>,
    pub(super) anchor: &'a Operand<'a>,
}

impl Pair<'_> {
    pub(super) fn place(&self, in_world: bool) -> Result<(Placement, Option<Warning>)> {
        let (own, other) = (&self.operand.grid, &self.anchor.grid);
        let name = self.anchor.path.display();
        let warning = |message, hint| Some(self.operand.warning(message, hint));
        if own.spacing.is_none() || other.spacing.is_none() {
            let identity = Placement::identity(self.operand.model.solid.dimension());
            let message = |how| format!("the grid differs from that of {name}: {how}");
            return Ok((
                identity,
                self.extents().and_then(|(how, hint)| warning(message(how), hint)),
            ));
        }
        let placement = Placement::of(own, other, true).map_err(|misfit| match misfit {
            Misfit::Turned(angle) => {
                let how = format!("its axes are turned by {:.2}°", angle.to_degrees());
                self.refusal(how, self.may_have_lost_its_header().then_some(Hint::IgnoreGrid))
            }
            Misfit::Apart(distance) => {
                let how = format!("the sections lie {} {} apart", distance as f32, other.unit(0));
                self.refusal(how, self.is_stored_alike().then_some(Hint::IgnoreGrid))
            }
            Misfit::Unlike(how) => self.refusal(how, None),
        })?;
        let is_placed = placement.is_known || own.extent.is_none() && other.extent.is_none();
        let extents = self.extents().filter(|_| !is_placed && placement.is_identity());
        let warning = if let Some((how, hint)) = extents.clone().filter(|_| !in_world) {
            let how = format!("{how}, and no header says where both lie");
            return Err(self.refusal(how, hint.or(Some(Hint::IgnoreGrid))));
        } else if extents.is_some() || !is_placed && !placement.is_identity() {
            warning(format!("its first corner is taken to be that of {name}"), None)
        } else if !placement.is_identity() && self.may_have_lost_its_header() {
            let message = format!(
                "it has the shape of {name} but lies elsewhere, and one header looks like a default"
            );
            warning(message, Some(Hint::IgnoreGrid))
        } else if self.drift(placement.turn) > 0.25 {
            let angle = placement.turn.to_degrees();
            warning(format!("a turn of {angle:.2}° against {name} is taken for rounding"), None)
        } else {
            None
        };
        Ok((placement, warning))
    }

    /// How the extents differ, if they do.
    fn extents(&self) -> Option<(String, Option<Hint>)> {
        let (own, other) =
            self.operand.grid.extent.as_ref().zip(self.anchor.grid.extent.as_ref())?;
        let hint = own.iter().eq(other.iter().rev()).then_some(Hint::ReverseAxes);
        (own != other).then(|| (format!("extent {own:?} against {other:?}"), hint))
    }

    /// The most cells by which a `turn` moves one.
    fn drift(&self, turn: f64) -> f64 {
        let (shape, steps) = (self.operand.shape(), self.operand.grid.steps_in_space());
        let sides = steps.iter().map(|&(axis, step)| {
            (length(step), shape.as_ref().map_or(0.0, |shape| shape[axis] as f64))
        });
        let widest =
            sides.clone().fold(0.0, |widest, (step, cells)| f64::max(widest, step * cells));
        turn * widest / sides.fold(f64::INFINITY, |finest, (step, _)| finest.min(step))
    }

    /// Whether equal indices name cells that lie alike within each.
    fn is_stored_alike(&self) -> bool {
        let (own, other) = (&self.operand.grid, &self.anchor.grid);
        let is_alike =
            |(a, b): (&Affine, &Affine)| a.matches(&Affine { origin: a.origin, ..b.clone() });
        own.extent == other.extent && own.affine.iter().zip(&other.affine).all(is_alike)
    }

    fn may_have_lost_its_header(&self) -> bool {
        let shape = self.operand.shape();
        shape.is_some()
            && shape == self.anchor.shape()
            && self.operand.is_bare() != self.anchor.is_bare()
    }

    pub(super) fn refusal_off_lattice(&self, placement: &Placement) -> Error {
        let lines = placement.lines.iter();
        let how = if lines.clone().all(|line| line.scale.abs() == 1.0) {
            let rests: Vec<_> = lines.map(|line| line.shift.rem_euclid(1.0) as f32).collect();
            format!("its cells are offset by {rests:?} of a cell")
        } else {
            let spacing = |grid: &Grid| {
                let steps: Vec<_> =
                    grid.spacing.iter().flatten().map(|&step| step as f32).collect();
                format!("{steps:?} {}", grid.unit(0)).trim_end().to_owned()
            };
            format!(
                "spacing {} against {}",
                spacing(&self.operand.grid),
                spacing(&self.anchor.grid)
            )
        };
        let is_reversed = !placement.is_known && matches!(self.extents(), Some((_, Some(_))));
        let hint = match is_reversed {
            true => Hint::ReverseAxes,
            false if self.may_have_lost_its_header() => Hint::WorldOrIgnoreGrid,
            false => Hint::World,
        };
        self.refusal(how, Some(hint))
    }

    fn refusal(&self, how: String, hint: Option<Hint>) -> Error {
        let cause = format!("the grid differs from that of {}: {how}", self.anchor.path.display());
        let error = Error::new(ErrorKind::Mismatch, cause).in_file(self.operand.path);
        hint.into_iter().fold(error, Error::with_hint)
    }
}
