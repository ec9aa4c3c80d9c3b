//! Where the cells of one grid lie among those of another.

use std::array::from_fn;

use crate::base::grid::vector::{Vector, completed, cross, dot, in_basis, length, squareness};
use crate::base::grid::{Affine, FLAT, Grid, units};

/// The radians by which two headers of one grid may differ. Near a half turn, which is how most
/// scans lie, NIfTI's quaternion of 32-bit floats keeps only the root of their precision.
const TURN: f64 = 1.5e-3;

/// The share of a position or a spacing that a header may have rounded away.
pub(super) const ROUNDING: f64 = 1e-6;

/// The cells by which an offset may miss a whole number: always, and however coarse the headers are.
const SLACK: [f64; 2] = [0.01, 0.25];

/// Why no placement exists.
pub(super) enum Misfit {
    /// By so many radians.
    Turned(f64),
    /// Parallel planes or lines, so far apart.
    Apart(f64),
    /// In these words.
    Unlike(String),
}

/// One axis of the target, whose coordinate is `shift + scale * x` for `x` on the axis `from`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub(super) from: usize,
    pub(super) scale: f64,
    pub(super) shift: f64,
}

#[derive(Clone)]
pub(super) struct Placement {
    pub(super) lines: Vec<Line>,
    /// Whether the headers say where both lie. Else their first corners are taken to coincide.
    pub(super) is_known: bool,
    /// The radians between their axes, which are taken for rounding.
    pub(super) turn: f64,
}

impl Placement {
    pub(super) fn identity(axes: usize) -> Self {
        let lines = (0..axes).map(|from| Line { from, scale: 1.0, shift: 0.0 }).collect();
        Self { lines, is_known: false, turn: 0.0 }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.lines == Self::identity(self.lines.len()).lines
    }

    /// Whether cells fall on cells.
    pub(super) fn is_on_lattice(&self) -> bool {
        self.lines.iter().all(|line| line.scale.abs() == 1.0 && line.shift.fract() == 0.0)
    }

    /// This, and then the placement of its target.
    pub(super) fn then(&self, outer: &Self) -> Self {
        let composed = |outer: &Line| {
            let Line { from, scale, shift } = self.lines[outer.from];
            Line { from, scale: outer.scale * scale, shift: outer.shift + outer.scale * shift }
        };
        Self { lines: outer.lines.iter().map(composed).collect(), ..*self }
    }

    /// The placement of `grid` in `target`. Both are [measured](Grid::measured) and have spacing.
    /// With `snaps`, what comes within rounding of the target's lattice is put on it.
    pub(super) fn of(grid: &Grid, target: &Grid, snaps: bool) -> Result<Self, Misfit> {
        let [own, wanted] = [grid, target].map(|grid| grid.spacing.as_deref().unwrap_or_default());
        let mut placement = Self::identity(own.len());
        let mut origins = None;
        if let Some((affine, frame)) = grid.affine.as_ref().zip(target.affine.as_ref()) {
            origins = placement.pair_axes(grid, target)?.then_some((affine, frame));
            if origins.is_none() && !affine.matches(frame) {
                return Err(Misfit::Unlike("the affines differ, and one is flat".into()));
            }
            placement.is_known = true;
        }
        let ratio = |axis: usize, from: usize| {
            let (a, b) = (grid.unit(from), target.unit(axis));
            units::assumed_ratio(a, b)
                .ok_or_else(|| Misfit::Unlike(format!("unit {a} against {b}")))
        };
        let mut rests = Vec::new();
        for (axis, line) in placement.lines.iter_mut().enumerate() {
            line.scale *= own[line.from] * ratio(axis, line.from)? / wanted[axis];
            let cells = grid.extent.as_ref().map_or(f64::INFINITY, |extent| {
                extent[line.from].end as f64 - extent[line.from].start as f64
            });
            // Some tools keep four or five digits, which is told from another spacing by its drift.
            let rest = (line.scale.abs() - 1.0).abs();
            if snaps && (rest <= 1e-5 || rest <= 1e-4 && rest * cells <= 5.0 * SLACK[0]) {
                line.scale = line.scale.signum();
            }
            rests.push(rest.min(1e-4));
        }
        let (Some((affine, frame)), steps) = (origins, target.steps_in_space()) else {
            return Ok(placement);
        };
        let Some(&(first, _)) = steps.first() else { return Ok(placement) };
        let ratio = ratio(first, placement.lines[first].from)?;
        let offset: Vector = from_fn(|row| ratio * affine.origin[row] - frame.origin[row]);
        let coordinates = in_basis(basis_of(frame), offset);
        let longest = steps.iter().fold(0.0, |longest, (_, step)| length(*step).max(longest));
        let doubt = ROUNDING * length(frame.origin) + placement.turn * length(offset);
        let apart = length(from_fn(|axis| coordinates[axis] * f64::from(axis >= steps.len())));
        if apart > SLACK[0] * longest + doubt {
            return Err(Misfit::Apart(apart));
        }
        for (&(axis, _), cells) in steps.iter().zip(coordinates) {
            let line = &mut placement.lines[axis];
            // Origins are the centres of cells.
            line.shift = cells + 0.5 - 0.5 * line.scale;
            let slack = (doubt + 1e-3 * longest) / wanted[axis] + rests[axis] * cells.abs();
            let miss = (line.shift - line.shift.round()).abs();
            if snaps && line.scale.abs() == 1.0 && miss <= slack.clamp(SLACK[0], SLACK[1]) {
                line.shift = line.shift.round();
            }
        }
        Ok(placement)
    }

    /// Finds the axis and the direction of each line, unless an affine is flat. Axes outside space,
    /// such as time, keep their order.
    fn pair_axes(&mut self, grid: &Grid, target: &Grid) -> Result<bool, Misfit> {
        let [own, wanted] = [grid, target].map(Grid::steps_in_space);
        let is_flat = |steps: &[(usize, Vector)]| {
            squareness(&steps.iter().map(|(_, step)| *step).collect::<Vec<_>>()) < FLAT
        };
        if is_flat(&own) || is_flat(&wanted) {
            return Ok(false);
        }
        if own.len() != wanted.len() {
            let words = format!("{} axes in space against {}", own.len(), wanted.len());
            return Err(Misfit::Unlike(words));
        }
        let mut left = own.clone();
        let mut outside = (0..self.lines.len()).filter(|axis| own.iter().all(|on| on.0 != *axis));
        for (axis, line) in self.lines.iter_mut().enumerate() {
            let Some(&(_, step)) = wanted.iter().find(|on| on.0 == axis) else {
                line.from = outside.next().unwrap_or(axis);
                continue;
            };
            let angle = |other: Vector| length(cross(step, other)).atan2(dot(step, other).abs());
            left.sort_by(|a, b| angle(b.1).total_cmp(&angle(a.1)));
            if let Some((from, nearest)) = left.pop() {
                (line.from, line.scale) = (from, dot(step, nearest).signum());
                self.turn = self.turn.max(angle(nearest));
            }
        }
        if self.turn > TURN { Err(Misfit::Turned(self.turn)) } else { Ok(true) }
    }
}

/// The steps in space, and then steps of length 1 for the directions that they lack.
pub(super) fn basis_of(affine: &Affine) -> [Vector; 3] {
    completed(&affine.steps.iter().copied().filter(|step| *step != [0.0; 3]).collect::<Vec<_>>())
}
