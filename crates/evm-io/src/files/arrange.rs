//! The selectors that apply once a file is read: a channel, the order of the axes, and their spacing.

use evm_core::AnyEvm;
use evm_core::internal::{any_of, solid_of_any};

use crate::base::{Channels, Error, Grid, Model, Reading, Result, WarningKind};

/// `model` and the labels beside it, as the selectors arrange them.
pub(super) fn arranged(model: Model, reading: &mut Reading) -> Result<Model> {
    let model = one_channel(model, reading)?;
    let (selection, (mut solid, mut grid)) = (&reading.options.selection, model.into_parts());
    let dimension = solid.dimension();
    if let Some(axes) = &selection.axes {
        let order = axes.order(dimension)?;
        let permuted = |solid: &AnyEvm| -> Result<_> {
            Ok(any_of(solid_of_any(solid).permuted(&order)?, solid.coord_type()))
        };
        (solid, grid) = (permuted(&solid)?, grid.with_axes(&order));
        for label in reading.built_labels()?.into_iter().flatten() {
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

/// The section of the selected channel. Without a selector, channels stay an axis.
fn one_channel(model: Model, reading: &mut Reading) -> Result<Model> {
    let (dimension, extent) = (model.solid().dimension(), model.grid().extent.as_ref());
    let along = match reading.channels {
        Channels::Along(axis) if dimension > 1 => {
            extent.map(|extent| (axis, extent[axis].end as usize))
        }
        Channels::Picked => return Ok(model),
        _ => None,
    };
    match (along, reading.options.selection.channel) {
        (Some((axis, count)), Some(channel)) => {
            Channels::check(channel, count)?;
            let section = |solid: &AnyEvm| -> Result<_> {
                Ok(any_of(solid_of_any(solid).section(axis, channel as i128)?, solid.coord_type()))
            };
            if let Some(labels) = reading.built_labels()? {
                labels
                    .iter_mut()
                    .try_for_each(|label| section(&label.solid).map(|solid| label.solid = solid))?;
                labels.retain(|label| !label.solid.is_empty());
            }
            let (solid, others) =
                (section(model.solid())?, (0..dimension).filter(|&other| other != axis));
            if solid.is_empty() && !model.solid().is_empty() {
                reading.warn(
                    WarningKind::NothingSelected,
                    format!("no cell of channel {channel} is selected"),
                );
            }
            return Model::new(solid, model.grid().with_axes(&others.collect::<Vec<_>>()));
        }
        (Some((axis, count)), None) => {
            let message = format!("axis {axis} is not one of space: it holds {count} channels");
            reading.warn_with(WarningKind::Assumed, message, Channels::hint());
        }
        (None, Some(1..)) if model.grid().extent.is_some() => {
            reading.warn(
                WarningKind::Assumed,
                "the file has no axis of channels, so all of it is read",
            );
        }
        (None, _) => {}
    }
    Ok(model)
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
