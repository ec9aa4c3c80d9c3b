//! The selectors that every format takes: the order of the axes, their spacing and their unit.

use evm_core::AnyEvm;
use evm_core::internal::{any_of, solid_of_any};

use crate::base::{Error, Grid, Model, Reading, Result};

/// `model` and the labels beside it, as the selectors arrange them.
pub(super) fn arranged(model: Model, reading: &mut Reading) -> Result<Model> {
    let (selection, (mut solid, mut grid)) = (&reading.options.selection, model.into_parts());
    let dimension = solid.dimension();
    if let Some(axes) = &selection.axes {
        let order = axes.order(dimension)?;
        let permuted = |solid: &AnyEvm| -> Result<_> {
            Ok(any_of(solid_of_any(solid).permuted(&order)?, solid.coord_type()))
        };
        (solid, grid) = (permuted(&solid)?, grid.with_axes(&order));
        for label in reading.labels.iter_mut().flatten() {
            label.solid = permuted(&label.solid)?;
        }
    }
    if let Some(spacing) = &selection.spacing {
        let old = grid.true_spacing().unwrap_or_else(|| vec![1.0; dimension]);
        let mut new = old.clone();
        for (axis, &step) in spread("spacing", spacing, &grid, dimension)? {
            grid.stretch(axis, step / old[axis]);
            new[axis] = step;
        }
        grid.spacing = Some(new);
    }
    if let Some(units) = &selection.units {
        for (axis, unit) in spread("unit", units, &grid, dimension)? {
            grid.units.get_or_insert_with(|| vec![String::new(); dimension])[axis] = unit.clone();
        }
        grid.spacing.get_or_insert_with(|| vec![1.0; dimension]);
    }
    Model::new(solid, grid)
}

/// Each of `values` with its axis. A single one is for every axis that is not known to lie outside
/// space.
fn spread<'a, T>(
    key: &str,
    values: &'a [T],
    grid: &Grid,
    dimension: usize,
) -> Result<Vec<(usize, &'a T)>> {
    match values {
        _ if values.len() == dimension => Ok(values.iter().enumerate().collect()),
        [value] => Ok((0..dimension)
            .filter(|&axis| grid.may_be_space(axis))
            .map(|axis| (axis, value))
            .collect()),
        _ => Err(Error::selection(format!(
            "`{key}` has {} values, but the solid is {dimension}D",
            values.len()
        ))),
    }
}
