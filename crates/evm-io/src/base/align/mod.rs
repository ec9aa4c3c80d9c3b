//! Models from several files, made ready to be combined.

mod pair;
mod placement;
mod plan;
mod world;

use std::path::{Path, PathBuf};

use evm_core::internal::{
    any_of, coordinate_overflow, ordinal_from_real, real_from_ordinal, solid_of_any,
};
use evm_core::{AnyEvm, CoordType};

use self::placement::{Line, Placement};
use self::plan::Plan;
use self::world::Planes;
use super::error::{Error, ErrorKind, Result, Warning};
use super::grid::Grid;
use super::model::{Model, cast_if_exact};

/// How to [`align`] models.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AlignOptions {
    /// Take the coordinates as they are, even if the grids differ.
    pub ignore_grid: bool,
    /// Give solids of floats in physical coordinates, in the unit of the first grid. The grids
    /// then need parallel axes, but no common spacing.
    pub world: bool,
}

/// Readies models for a Boolean: gives their solids on one grid and in one type, and that grid.
///
/// Each model comes with a name for the errors. Nothing is resampled.
///
/// | grids | result |
/// | --- | --- |
/// | on one lattice, but flipped, permuted, cropped or padded | the first grid that has spacing |
/// | without cells, as layouts are, in different units | a unit that divides all |
/// | without spacing | coordinates as they are, in an extent that covers all |
///
/// The type is `f64` if any solid has floats, and else `i128`, or `u128` if one needs that. A solid
/// that has to move costs O(v log v), and any other as [`AnyEvm::cast`] does.
///
/// ```
/// use evm_io::evm_core::{Evm, Hyperbox};
/// use evm_io::{AlignOptions, Model};
///
/// let whole = Model::from(Evm::from(Hyperbox::new([0], [2])?));
/// let half = Model::from(Evm::from(Hyperbox::new([0.0], [0.5])?));
/// let (solids, _) = evm_io::align([("whole", &whole), ("half", &half)], &AlignOptions::default())?;
/// let rest = &solids[0].to_evm::<f64, 1>()? ^ &solids[1].to_evm()?;
/// assert_eq!(rest, Evm::from(Hyperbox::new([0.5], [2.0])?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Mismatch`] if dimensions differ, if grids are turned against each other or share no
/// lattice, or if the common type cannot hold a coordinate exactly.
pub fn align<'a>(
    models: impl IntoIterator<Item = (impl AsRef<Path>, &'a Model)>,
    options: &AlignOptions,
) -> Result<(Vec<AnyEvm>, Grid)> {
    let named: Vec<_> = models.into_iter().collect();
    let models: Vec<_> = named.iter().map(|(name, model)| (name.as_ref(), *model)).collect();
    align_with_warnings(&models, options).map(|(solids, grid, _)| (solids, grid))
}

/// [`align`], with what the user should hear of each model.
#[doc(hidden)]
#[allow(clippy::type_complexity)]
pub fn align_with_warnings(
    models: &[(&Path, &Model)],
    options: &AlignOptions,
) -> Result<(Vec<AnyEvm>, Grid, Vec<Vec<Warning>>)> {
    let mut alignment = Alignment::new(models, options)?;
    let placed = models.iter().enumerate().map(|(index, of)| alignment.place(index, &of.1.solid));
    let solids = placed.collect::<Result<Vec<_>>>()?;
    let common = common_type(solids.iter())?;
    let solids = solids.iter().enumerate().map(|(index, of)| alignment.cast(index, of, common));
    Ok((solids.collect::<Result<_>>()?, alignment.grid, alignment.warnings))
}

/// The way of each of several models onto the grid that they share. One may stand for many solids.
#[allow(missing_docs, missing_debug_implementations)]
pub struct Alignment {
    pub grid: Grid,
    pub warnings: Vec<Vec<Warning>>,
    placements: Vec<(PathBuf, Placement)>,
    /// Those in the world, if the solids go there.
    planes: Option<Planes>,
}

#[allow(missing_docs, clippy::missing_errors_doc)]
impl Alignment {
    /// Of the solids, only the dimension and the type count.
    pub fn new(models: &[(&Path, &Model)], options: &AlignOptions) -> Result<Self> {
        let expected = models.first().map_or(0, |(_, model)| model.solid.dimension());
        if let Some((path, odd)) = models.iter().find(|of| of.1.solid.dimension() != expected) {
            let (axes, first) = (odd.solid.dimension(), models[0].0.display());
            return Err(mismatch(
                path,
                format!("the solid is {axes}D, but {first} is {expected}D"),
            ));
        }
        let Plan { grid, placements, warnings } = Plan::new(models, options)?;
        let placements = models.iter().map(|of| of.0.to_owned()).zip(placements).collect();
        Ok(Self {
            grid,
            warnings,
            placements,
            planes: options.world.then(|| Planes::new(expected)),
        })
    }

    /// Whether the model at `index` keeps its coordinates.
    pub fn stays(&self, index: usize) -> bool {
        self.planes.is_none() && self.placements[index].1.is_identity()
    }

    /// A solid of the model at `index`, on the shared grid.
    pub fn place(&mut self, index: usize, solid: &AnyEvm) -> Result<AnyEvm> {
        let (path, placement) = &self.placements[index];
        let placed = match &mut self.planes {
            Some(planes) => permuted(solid, placement, CoordType::F64)
                .and_then(|solid| planes.place(&solid, &placement.lines)),
            None => moved(solid, placement),
        };
        placed.map_err(|error| inexact(path, error))
    }

    /// Such a solid in the `common` type.
    pub fn cast(&self, index: usize, solid: &AnyEvm, common: CoordType) -> Result<AnyEvm> {
        solid.cast(common).map_err(|error| inexact(&self.placements[index].0, error))
    }
}

/// `f64` if any of `solids` has floats, and else `i128`, or `u128` if one needs that.
///
/// # Errors
/// Those of the context.
pub fn common_type<'a>(mut solids: impl Iterator<Item = &'a AnyEvm> + Clone) -> Result<CoordType> {
    if solids.clone().any(|solid| solid.coord_type().is_float()) {
        return Ok(CoordType::F64);
    }
    let is_signed =
        |all, solid| Ok::<_, Error>(all && cast_if_exact(solid, CoordType::I128)?.is_some());
    Ok(if solids.try_fold(true, is_signed)? { CoordType::I128 } else { CoordType::U128 })
}

fn mismatch(path: &Path, cause: String) -> Error {
    Error::new(ErrorKind::Mismatch, cause).in_file(path)
}

fn inexact(path: &Path, error: evm_core::Error) -> Error {
    Error::if_overflow(error, |error| {
        mismatch(path, format!("the operands need one type: {error}"))
    })
}

fn permuted(
    solid: &AnyEvm,
    placement: &Placement,
    coord_type: CoordType,
) -> Result<AnyEvm, evm_core::Error> {
    let order: Vec<_> = placement.lines.iter().map(|line| line.from).collect();
    Ok(any_of(solid_of_any(&solid.cast(coord_type)?).permuted(&order)?, coord_type))
}

/// The solid under a placement of whole numbers, exactly.
fn moved(solid: &AnyEvm, placement: &Placement) -> Result<AnyEvm, evm_core::Error> {
    if placement.is_identity() {
        return Ok(solid.clone());
    }
    let is_float = solid.coord_type().is_float();
    let coord_type = if is_float { CoordType::F64 } else { CoordType::I128 };
    let image = |Line { scale, shift, .. }, at: i128| {
        if is_float {
            let (at, image) = (real_from_ordinal(at), shift + scale * real_from_ordinal(at));
            return ordinal_from_real(image).filter(|_| (image - shift) / scale == at);
        }
        let whole = |number: f64| Some(number as i128).filter(|&whole| whole.abs_diff(0) < 1 << 53);
        at.checked_mul(whole(scale)?)?.checked_add(whole(shift)?)
    };
    let raw =
        solid_of_any(&permuted(solid, placement, coord_type)?).map_ordinals(&|axis, at| {
            image(placement.lines[axis], at).ok_or(coordinate_overflow(axis, coord_type))
        })?;
    Ok(any_of(raw, coord_type))
}
