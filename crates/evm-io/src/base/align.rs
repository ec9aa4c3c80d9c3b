//! Models from several files, made ready to be combined.

use std::path::Path;

use evm_core::{AnyEvm, CoordType};

use super::error::{Error, ErrorKind, Hint, Result};
use super::grid::Grid;
use super::model::{Model, cast_if_exact};

/// How to [`align`] models.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AlignOptions {
    /// Take the coordinates as they are, even if the grids differ. Nothing is resampled.
    pub ignore_grid: bool,
}

/// Readies models for a Boolean: gives their solids in one type, and the grid of the result.
///
/// Each model comes with a name for the errors. The type is `f64` if any solid has floats, and
/// else `i128`, or `u128` if one needs that. A model without spacing fits any grid. The result
/// takes the first grid that has spacing, or else an extent that covers all. Each solid costs as
/// [`AnyEvm::cast`] does.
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
/// [`ErrorKind::Mismatch`] if dimensions or grids differ, or if the common type cannot hold a
/// coordinate exactly.
pub fn align<'a>(
    models: impl IntoIterator<Item = (impl AsRef<Path>, &'a Model)>,
    options: &AlignOptions,
) -> Result<(Vec<AnyEvm>, Grid)> {
    let named: Vec<_> = models.into_iter().collect();
    let models: Vec<_> = named.iter().map(|(name, model)| (name.as_ref(), *model)).collect();
    align_named(&models, options)
}

fn align_named(models: &[(&Path, &Model)], options: &AlignOptions) -> Result<(Vec<AnyEvm>, Grid)> {
    let solids = || models.iter().map(|(_, model)| &model.solid);
    let is_signed =
        |all, solid| Ok::<_, Error>(all && cast_if_exact(solid, CoordType::I128)?.is_some());
    let common = if solids().any(|solid| solid.coord_type().is_float()) {
        CoordType::F64
    } else if !solids().try_fold(true, is_signed)? {
        CoordType::U128
    } else {
        CoordType::I128
    };
    let (mut solids, mut grid) = (Vec::new(), Grid::default());
    // The earlier models that have spacing, less those that repeat a grid.
    let mut spaced: Vec<(&Path, &Grid)> = Vec::new();
    for &(path, model) in models {
        let mismatch = |cause: String| Error::new(ErrorKind::Mismatch, cause).in_file(path);
        let (axes, expected) = (model.solid.dimension(), models[0].1.solid.dimension());
        if axes != expected {
            let first = models[0].0.display();
            return Err(mismatch(format!("the solid is {axes}D, but {first} is {expected}D")));
        }
        if !options.ignore_grid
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
                .with_hint(Hint::IgnoreGrid));
            }
            spaced.push((path, &model.grid));
        }
        grid = grid.join(&model.grid);
        let cast = model.solid.cast(common);
        solids.push(cast.map_err(|error| {
            Error::if_overflow(error, |error| {
                mismatch(format!("the operands need one type: {error}"))
            })
        })?);
    }
    Ok((solids, grid))
}

#[cfg(test)]
mod tests {
    use evm_core::{Evm, Hyperbox};

    use super::*;

    #[test]
    fn only_grids_with_spacing_can_disagree() {
        let model = |side, spacing: Option<f64>| {
            let mut grid = Grid::from_shape(&[side]);
            grid.spacing = spacing.map(|step| vec![step]);
            Model::new(Evm::from(Hyperbox::new([0], [1]).unwrap()), grid).unwrap()
        };
        let grid = |a: &Model, b: &Model, ignore_grid| {
            align([("a", a), ("b", b)], &AlignOptions { ignore_grid }).map(|(_, grid)| grid)
        };
        let (scan, array) = (model(4, Some(0.1)), model(9, None));
        assert_eq!(grid(&array, &scan, false).unwrap(), scan.grid);
        assert_eq!(grid(&model(2, None), &array, false).unwrap(), array.grid);
        assert!(grid(&scan, &model(4, Some(0.1_f32.into())), false).is_ok());
        for other in [model(4, Some(0.2)), model(5, Some(0.1))] {
            let refusal = grid(&scan, &other, false).unwrap_err();
            assert!(refusal.hint().unwrap().starts_with("`AlignOptions::ignore_grid`"));
            assert_eq!(grid(&scan, &other, true).unwrap(), scan.grid);
        }
    }
}
