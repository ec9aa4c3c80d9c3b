//! What the writers of polygons share.

use std::fmt;
use std::io::Write;

use evm_core::{AnyEvm, Coord, CoordType, Evm};
use evm_topo::{Polygon, ToPolygons};

use crate::base::{Error, Hint, Model, Progress, Result};

/// The model's solid, which the format `name` can hold only if it is 2D.
pub(crate) fn plane<'a>(model: &'a Model, name: &str) -> Result<&'a AnyEvm> {
    match model.solid().dimension() {
        2 => Ok(model.solid()),
        axes => {
            let error = Error::unsupported(format!("{name} holds 2D solids, and this is {axes}D"));
            Err(if axes > 2 { error.with_hint(Hint::TakeSection) } else { error })
        }
    }
}

/// A format that spells out each polygon, with all the digits of its coordinates.
pub(super) trait PolygonText {
    const SEPARATOR: &str;

    fn spell<T: Coord>(polygon: &Polygon<T>, text: &mut impl fmt::Write) -> fmt::Result;

    fn write_all(solid: &AnyEvm, out: &mut dyn Write, progress: &Progress) -> Result<()> {
        match solid.coord_type() {
            CoordType::U128 => write_typed::<Self, u128>(&solid.to_evm()?, out, progress),
            real if real.is_float() => write_typed::<Self, f64>(&solid.to_evm()?, out, progress),
            _ => write_typed::<Self, i128>(&solid.to_evm()?, out, progress),
        }
    }
}

fn write_typed<F: PolygonText + ?Sized, T: Coord>(
    solid: &Evm<T, 2>,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<()> {
    let (polygons, mut text) = (solid.to_polygons(), String::new());
    for (index, polygon) in polygons.iter().enumerate() {
        text.clear();
        // Writing to a `String` cannot fail.
        let _ = F::spell(polygon, &mut text);
        text.push_str(if index + 1 < polygons.len() { F::SEPARATOR } else { "\n" });
        out.write_all(text.as_bytes())?;
        report(progress, index, polygons.len());
    }
    Ok(())
}

/// Reports now and then that the polygon at `index` is written.
pub(crate) fn report(progress: &Progress, index: usize, count: usize) {
    if index % 4096 == 4095 {
        progress.report(index as u64 + 1, Some(count as u64));
    }
}
