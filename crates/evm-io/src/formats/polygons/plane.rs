//! What the writers of polygons share.

use std::fmt;
use std::io::Write;

use evm_core::internal::{Hold, bytes_of, checkpoint};
use evm_core::{AnyEvm, Coord, CoordType, Evm};
use evm_topo::{Polygon, ToPolygons};

use crate::base::work::attempt;
use crate::base::{Error, Hint, Model, Progress, Result};
use crate::stream::CHUNK;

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

    fn write_all(solid: &AnyEvm, out: &mut dyn Write, progress: Option<&Progress>) -> Result<()> {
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
    progress: Option<&Progress>,
) -> Result<()> {
    let (polygons, _hold) = polygons(solid)?;
    let mut text = Text { pending: String::new(), out, failure: None };
    for (index, polygon) in polygons.iter().enumerate() {
        let end = if index + 1 < polygons.len() { F::SEPARATOR } else { "\n" };
        let spelt =
            F::spell(polygon, &mut text).and_then(|()| fmt::Write::write_str(&mut text, end));
        spelt.or_else(|_| text.failure.take().map_or(Ok(()), Err))?;
        report(progress, index, polygons.len())?;
    }
    text.flush()
}

/// Text that goes out in chunks, since one polygon may be most of a file.
struct Text<'a> {
    pending: String,
    out: &'a mut dyn Write,
    failure: Option<Error>,
}

impl Text<'_> {
    fn flush(&mut self) -> Result<()> {
        checkpoint()?;
        self.out.write_all(self.pending.as_bytes())?;
        self.pending.clear();
        Ok(())
    }
}

impl fmt::Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.pending.push_str(text);
        if self.pending.len() >= CHUNK
            && let Err(error) = self.flush()
        {
            self.failure = Some(error);
            return Err(fmt::Error);
        }
        Ok(())
    }
}

/// The solid's polygons, with a hold on their memory.
pub(crate) fn polygons<T: Coord>(solid: &Evm<T, 2>) -> Result<(Vec<Polygon<T>>, Hold)> {
    let polygons = attempt(|| solid.to_polygons())?;
    let bytes = bytes_of(&polygons) + solid.vertex_count() * size_of::<[T; 2]>();
    Ok((polygons, Hold::new(bytes)?))
}

/// Reports now and then that the polygon at `index` is written.
pub(crate) fn report(progress: Option<&Progress>, index: usize, count: usize) -> Result<()> {
    match progress {
        _ if index % 4096 != 4095 => Ok(()),
        Some(progress) => progress.report("writing", index as u64 + 1, Some(count as u64)),
        None => Ok(checkpoint()?),
    }
}
