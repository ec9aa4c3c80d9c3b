//! Many labels in one file that keeps them apart.

use std::io::Write;
use std::path::Path;

use evm_core::internal::{MAX_DIMENSION, RawEvm, any_of, solid_of_any};
use evm_core::{AnyEvm, CoordType};

use super::write::encode;
use crate::base::work::{Held, every};
use crate::base::{
    Error, ErrorKind, Grid, Label, Model, Result, Warning, WriteOptions, Writing, cast_if_exact,
};
use crate::stream::AtomicFile;

/// Writes labels of `dimension` axes, as [`write`](fn@crate::write) writes a model, so that they
/// stay apart. They may overlap, and those without cells are left out.
///
/// | format | keeps |
/// | --- | --- |
/// | `.evm` | every field |
/// | `.seg.nrrd` | values, names and colours, with layers where labels overlap |
/// | other rasters | values, in the narrowest type that holds them; `.nrrd` names and colours too |
/// | box tables | a column `label`, and one of names |
/// | `.glb`, `.obj`, `.geojson`, `.svg` | a named and coloured object for each |
/// | `.ply` | the value and colour at each point |
/// | `.gds` | the value v as layer v/0 |
/// | `.stl` | only the surfaces |
///
/// The warnings tell what is lost. A raster costs its cells and the labels' vertices, and
/// keeps the runs of one slab at a time. Any other format costs their vertices, boxes or faces.
///
/// # Errors
/// As for [`write`](fn@crate::write). Also if a solid or the grid has another dimension, no type
/// holds the coordinates of all solids, or the format cannot hold a value, as no raster can 0.
/// Of the rasters, only `.seg.nrrd` takes labels that overlap or share a value.
pub fn write_atlas(
    path: impl AsRef<Path>,
    dimension: usize,
    labels: &[Label],
    grid: &Grid,
    options: &WriteOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    AtomicFile::fill(path, |file| write_atlas_to(file, path, dimension, labels, grid, options))
}

/// Writes to a stream what [`write_atlas`] would put in a file called `name`, at the same cost.
///
/// ```
/// # #[cfg(feature = "table")] {
/// use evm_core::{Evm, Hyperbox};
/// use evm_io::{Grid, Label};
///
/// let labels = [Label::new(7, Evm::from(Hyperbox::new([3], [5])?))];
/// let mut file = Vec::new();
/// evm_io::write_atlas_to(&mut file, "a.csv", 1, &labels, &Grid::default(), &Default::default())?;
/// assert_eq!(file, b"min0,max0,label\n3,5,7\n");
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`write_atlas`]. The stream may then hold part of the output.
pub fn write_atlas_to(
    mut out: impl Write,
    name: impl AsRef<Path>,
    dimension: usize,
    labels: &[Label],
    grid: &Grid,
    options: &WriteOptions,
) -> Result<Vec<Warning>> {
    let path = name.as_ref();
    let labels = Held::taken(labels.iter().filter(|label| !label.solid.is_empty()).collect());
    let model = bounds(dimension, &labels).and_then(|bounds| Model::new(bounds, grid.clone()));
    let mut writing = Writing::new(path, options);
    writing.atlas = Some(&labels);
    encode(&mut out, &model.map_err(|error| error.in_file(path))?, writing)
}

/// The box around the labels, if they are sound, in a type that holds all their coordinates.
fn bounds(dimension: usize, labels: &[&Label]) -> Result<AnyEvm> {
    use CoordType::*;
    if !(1..=MAX_DIMENSION).contains(&dimension) {
        return Err(Error::unsupported(format!("labels cannot have {dimension} axes")));
    }
    if let Some(label) = labels.iter().find(|label| label.solid.dimension() != dimension) {
        let (label, found) = (label.described(), label.solid.dimension());
        let cause = format!("the label {label} is {found}D, not {dimension}D");
        return Err(Error::new(ErrorKind::Mismatch, cause));
    }
    if let Some(label) = labels.iter().find(|label| !label.value.to_f64().is_finite()) {
        let cause = format!("the label {} is not finite", label.described());
        return Err(Error::new(ErrorKind::InvalidArgument, cause));
    }
    let mut types = labels.iter().map(|label| label.solid.coord_type());
    let candidates = match types.clone().next() {
        None => return Ok(any_of(RawEvm::empty(dimension), I64)),
        Some(first) if types.clone().all(|other| other == first) => vec![first],
        _ if types.any(CoordType::is_float) => vec![F64, I64, I128, U128],
        _ => vec![I64, I128, U128],
    };
    'types: for coord_type in candidates {
        let [mut min, mut max] = [i128::MAX, i128::MIN].map(|end| vec![end; dimension]);
        for (turn, label) in labels.iter().enumerate() {
            every(1 << 10, turn)?;
            let Some(solid) = cast_if_exact(&label.solid, coord_type)? else { continue 'types };
            for axis in 0..dimension {
                let (low, high) = solid_of_any(&solid).range(axis);
                (min[axis], max[axis]) = (min[axis].min(low), max[axis].max(high));
            }
        }
        return Ok(any_of(RawEvm::from_box(&min, &max)?, coord_type));
    }
    Err(Error::new(ErrorKind::Mismatch, "no type holds the coordinates of all labels"))
}
