//! The grid that operands share, and the way of each onto it.

use std::path::Path;

use super::pair::{Operand, Pair};
use super::placement::Placement;
use super::{AlignOptions, world};
use crate::base::error::{Error, ErrorKind, Hint, Result, Warning};
use crate::base::grid::Grid;
use crate::base::model::Model;

/// Two database units that share a finer one than this share of the first are rather unrelated.
const MOST_PARTS: u32 = 1000;

pub(super) struct Plan {
    pub(super) grid: Grid,
    pub(super) placements: Vec<Placement>,
    pub(super) warnings: Vec<Vec<Warning>>,
}

impl Plan {
    pub(super) fn new(models: &[(&Path, &Model)], options: &AlignOptions) -> Result<Self> {
        let axes = models.first().map_or(0, |(_, model)| model.solid.dimension());
        let mut plan = Self {
            grid: models.iter().fold(Grid::default(), |grid, (_, model)| grid.join(&model.grid)),
            placements: vec![Placement::identity(axes); models.len()],
            warnings: vec![Vec::new(); models.len()],
        };
        if options.ignore_grid && options.world {
            let cause = "grids cannot be both ignored and followed into the world";
            return Err(Error::new(ErrorKind::InvalidArgument, cause));
        }
        let is_alike = models.iter().all(|(_, model)| model.grid == plan.grid);
        if options.ignore_grid || is_alike && !options.world {
            return Ok(plan);
        }
        let operands: Vec<_> = (models.iter())
            .map(|&(path, model)| Operand {
                path,
                model,
                grid: model.grid.measured().in_named_world(),
            })
            .collect();
        // Only these have no cells that a finer unit would split.
        let may_refine = operands.iter().all(|Operand { model, grid, .. }| {
            !model.solid.coord_type().is_float()
                && (grid.spacing.is_none() || grid.extent.is_none() && grid.affine.is_none())
        });
        let mut off_lattice = None;
        for (index, operand) in operands.iter().enumerate() {
            let Some(anchor) = anchor_of(operand, &operands[..index]) else { continue };
            let pair = Pair { operand, anchor: &operands[anchor] };
            let (placement, warning) = pair.place(options.world)?;
            if !placement.is_on_lattice() {
                off_lattice.get_or_insert_with(|| pair.refusal_off_lattice(&placement));
            }
            plan.placements[index] = placement.then(&plan.placements[anchor]);
            plan.warnings[index].extend(warning);
        }
        let first = operands.iter().position(|operand| operand.grid.spacing.is_some());
        match (options.world, first, off_lattice) {
            (true, None, _) => {
                let cause = "no operand has spacing, so none has physical coordinates";
                return Err(Error::new(ErrorKind::Mismatch, cause).with_hint(Hint::GiveSpacing));
            }
            (true, Some(first), _) => plan.enter_world(first, &operands[first]),
            (false, Some(first), Some(refusal)) => {
                may_refine
                    .then(|| plan.refine(first, &operands[first]))
                    .flatten()
                    .ok_or(refusal)?;
            }
            _ => {}
        }
        Ok(plan)
    }

    /// Takes the longest step that divides those of all operands, if there is one.
    fn refine(&mut self, index: usize, first: &Operand) -> Option<()> {
        let mut grid = self.grid.clone();
        for axis in 0..first.model.solid.dimension() {
            let divides = |parts: &f64| {
                let mut steps = self.placements.iter().map(|each| parts * each.lines[axis].scale);
                steps.all(|steps| (steps - steps.round()).abs() <= 1e-7 * steps)
            };
            let parts = (1..=MOST_PARTS).map(f64::from).find(divides)?;
            for placement in &mut self.placements {
                placement.lines[axis].scale = (parts * placement.lines[axis].scale).round();
            }
            grid.spacing.as_mut()?[axis] /= parts;
        }
        if grid != self.grid {
            let (step, unit) = (grid.spacing.as_ref()?[0] as f32, grid.unit(0));
            let message = format!("the units differ, so the result counts steps of {step} {unit}");
            self.warnings[index].push(first.warning(message.trim_end().to_owned(), None));
        }
        self.grid = grid;
        Some(())
    }

    fn enter_world(&mut self, index: usize, first: &Operand) {
        let (grid, into_world) = world::around(&first.model.grid.measured());
        self.placements.iter_mut().for_each(|placement| *placement = placement.then(&into_world));
        if grid.squareness(None) < 1.0 {
            let message = "the axes are sheared, so only the physical measures are true ones";
            self.warnings[index].push(first.warning(message.to_owned(), None));
        }
        self.grid = grid;
    }
}

/// The earlier operand that says most of where this one lies.
fn anchor_of(operand: &Operand, earlier: &[Operand]) -> Option<usize> {
    let parts = |grid: &Grid| {
        let has_spacing = grid.spacing.is_some();
        [has_spacing && grid.affine.is_some(), has_spacing, grid.extent.is_some()]
    };
    let shared = |other: &Grid| [0, 1, 2].map(|at| parts(&operand.grid)[at] && parts(other)[at]);
    let best = (0..earlier.len()).rev().max_by_key(|&index| shared(&earlier[index].grid))?;
    shared(&earlier[best].grid).contains(&true).then_some(best)
}
