//! Solids in physical coordinates, where grids need not share a lattice.

use std::array::from_fn;

use evm_core::internal::{
    any_of, coordinate_overflow, ordinal_from_real, real_from_ordinal, solid_of_any,
};
use evm_core::{AnyEvm, CoordType, Error};

use super::placement::{Line, Placement, ROUNDING, basis_of};
use crate::base::grid::vector::{in_basis, main_row, normalised};
use crate::base::grid::{Affine, Grid};

/// A grid of steps of 1 along the axes of `grid`, and the place of that in it. Each axis of space
/// takes the place and the direction of the world's that is nearest, so coordinates are the world's
/// own unless the grid is oblique.
pub(super) fn around(grid: &Grid) -> (Grid, Placement) {
    let spacing = grid.spacing.as_deref().unwrap_or_default();
    let mut world = Grid { extent: None, spacing: Some(vec![1.0; spacing.len()]), ..grid.clone() };
    if let Some(affine) = &mut world.affine {
        let mut steps = grid.steps_in_space();
        let places: Vec<_> = steps.iter().map(|(axis, _)| *axis).collect();
        steps.sort_by_key(|(_, step)| main_row(*step));
        for (axis, (_, step)) in places.iter().zip(steps) {
            affine.steps[*axis] = normalised(step).map(|x| x * step[main_row(step)].signum() + 0.0);
        }
        // A section keeps its distance from the world's origin.
        let basis = basis_of(affine);
        let mut centre = in_basis(basis, affine.origin);
        centre.iter_mut().take(places.len()).for_each(|along| *along = 0.5);
        let origin = from_fn(|row| (0..3).map(|axis| centre[axis] * basis[axis][row]).sum());
        *affine = Affine::new(origin, std::mem::take(&mut affine.steps));
    }
    match Placement::of(grid, &world, false) {
        Ok(placement) if world.fault(spacing.len()).is_none() => (world, placement),
        // Its affine is flat.
        _ => around(&Grid { affine: None, ..grid.clone() }),
    }
}

/// The planes on which the operands so far have their facets, for each axis in rising order.
pub(super) struct Planes(Vec<Vec<f64>>);

impl Planes {
    pub(super) fn new(axes: usize) -> Self {
        Self(vec![Vec::new(); axes])
    }

    /// `solid`, a solid of floats in the order of `lines`, moved along them. A facet that comes
    /// within the headers' rounding of an earlier one is put on it, lest a sliver lie between.
    pub(super) fn place(&mut self, solid: &AnyEvm, lines: &[Line]) -> Result<AnyEvm, Error> {
        let raw = solid_of_any(solid);
        if raw.is_empty() {
            return Ok(solid.clone());
        }
        let slack = |(axis, line): (usize, &Line)| {
            let ends = <[i128; 2]>::from(raw.range(axis)).map(|end| real_from_ordinal(end).abs());
            let reach = line.shift.abs() + line.scale.abs() * ends[0].max(ends[1]);
            (4.0 * ROUNDING * reach).min(0.01 * line.scale.abs())
        };
        let slacks: Vec<_> = lines.iter().enumerate().map(slack).collect();
        let placed = raw.map_ordinals(&|axis, at| {
            let at = lines[axis].shift + lines[axis].scale * real_from_ordinal(at);
            let (planes, distance) = (&self.0[axis], |plane: &f64| (plane - at).abs());
            let above = planes.partition_point(|&plane| plane < at);
            let around = planes[above.saturating_sub(1)..].iter().take(2).copied();
            let nearest = around.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let at = nearest.filter(|plane| distance(plane) <= slacks[axis]).unwrap_or(at);
            ordinal_from_real(at).ok_or(coordinate_overflow(axis, CoordType::F64))
        })?;
        for (axis, planes) in self.0.iter_mut().enumerate().filter(|_| !placed.is_empty()) {
            planes.extend(placed.used_ordinals(axis)?.into_iter().map(real_from_ordinal));
            planes.sort_by(f64::total_cmp);
            planes.dedup();
        }
        Ok(any_of(placed, CoordType::F64))
    }
}
