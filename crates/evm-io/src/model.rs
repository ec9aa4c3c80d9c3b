//! A solid together with its grid.

use std::path::Path;

use evm_core::{AnyEvm, CoordType};

use crate::{Error, ErrorKind, Grid, Result};

/// What a file holds: a solid of run-time dimension, and a grid that suits it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    solid: AnyEvm,
    grid: Grid,
}

impl Model {
    /// Puts a solid on a grid. It may reach beyond the grid's extent. O(1).
    ///
    /// # Errors
    /// If the grid has another dimension, a reversed extent, a spacing that is not positive or an
    /// affine that is not finite.
    pub fn new(solid: impl Into<AnyEvm>, grid: Grid) -> Result<Self> {
        let solid = solid.into();
        match grid.fault(solid.dimension()) {
            Some(fault) => Err(Error::new(ErrorKind::Mismatch, fault)),
            None => Ok(Self { solid, grid }),
        }
    }

    /// The solid.
    pub fn solid(&self) -> &AnyEvm {
        &self.solid
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The solid and the grid.
    pub fn into_parts(self) -> (AnyEvm, Grid) {
        (self.solid, self.grid)
    }

    /// The same model in the type that files give: `i64` if it fits, and `f64` for floats. O(1).
    ///
    /// Equal solids then give equal `.evm` bytes, whichever type they were computed in.
    #[must_use]
    pub fn with_usual_type(self) -> Self {
        let usual =
            if self.solid.coord_type().is_float() { CoordType::F64 } else { CoordType::I64 };
        Self { solid: self.solid.cast(usual).unwrap_or(self.solid), grid: self.grid }
    }
}

/// A solid without a grid.
impl From<AnyEvm> for Model {
    fn from(solid: AnyEvm) -> Self {
        Self { solid, grid: Grid::default() }
    }
}

/// Readies models for a Boolean: gives their solids in one type, and the grid of the result.
///
/// The type is `f64` if any solid has floats, and else `i128`. A model without spacing fits any
/// grid. The result takes the first grid that has spacing, or else an extent that covers all.
/// The paths only serve the errors. O(1) for each model, unless integers become floats.
///
/// # Errors
/// If dimensions differ, if grids differ and `ignore_grid` is false, or if the common type cannot
/// hold a coordinate exactly.
pub fn align<'a>(
    models: impl IntoIterator<Item = (&'a Path, &'a Model)>,
    ignore_grid: bool,
) -> Result<(Vec<AnyEvm>, Grid)> {
    let models: Vec<_> = models.into_iter().collect();
    let any_float = models.iter().any(|(_, model)| model.solid.coord_type().is_float());
    let common = if any_float { CoordType::F64 } else { CoordType::I128 };
    let (mut solids, mut grid) = (Vec::new(), Grid::default());
    // The earlier models that have spacing, less those that repeat a grid.
    let mut spaced: Vec<(&Path, &Grid)> = Vec::new();
    for &(path, model) in &models {
        let mismatch = |cause: String| Error::new(ErrorKind::Mismatch, cause).in_file(path);
        let (axes, expected) = (model.solid.dimension(), models[0].1.solid.dimension());
        if axes != expected {
            let first = models[0].0.display();
            return Err(mismatch(format!("the solid is {axes}D, but {first} is {expected}D")));
        }
        if !ignore_grid
            && model.grid.spacing.is_some()
            && spaced.iter().all(|(_, grid)| **grid != model.grid)
        {
            if let Some((other, how)) =
                spaced.iter().find_map(|(other, grid)| Some((other, grid.conflict(&model.grid)?)))
            {
                return Err(mismatch(format!(
                    "the grid differs from that of {}: {how}",
                    other.display()
                ))
                .with_hint("--ignore-grid combines the coordinates as they are"));
            }
            spaced.push((path, &model.grid));
        }
        grid = grid.join(&model.grid);
        let cast = model.solid.cast(common);
        solids
            .push(cast.map_err(|error| mismatch(format!("the operands need one type: {error}")))?);
    }
    Ok((solids, grid))
}
