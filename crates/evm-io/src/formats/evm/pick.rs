//! The one solid that the selectors make of a file.

use evm_bool::internal::union_all;
use evm_core::CoordType;
use evm_core::internal::{Hold, RawEvm, any_of, checkpoint, solid_of_any};

use crate::base::label_values::recurrence;
use crate::base::{Error, Hint, Label, LabelSet, Model, Reading, Result, Value, WarningKind};
use crate::formats::volume::segments::{Segment, find};

/// The union of the selected labels, in the type and on the grid of the `empty` model.
pub(super) fn picked(labels: &[Label], empty: Model, reading: &mut Reading) -> Result<Model> {
    let options = reading.options;
    let unite = |labels: &mut dyn Iterator<Item = &Label>| -> Result<Model> {
        let (dimension, coord_type) = (empty.solid().dimension(), empty.solid().coord_type());
        let solids = labels.map(|label| {
            checkpoint()?;
            Ok(solid_of_any(&label.solid.cast(coord_type)?).clone())
        });
        let union =
            union_all(dimension, solids.collect::<Result<_>>()?, options.limits.max_vertices())?;
        Model::new(any_of(union, coord_type), empty.grid().clone())
    };
    let set = match (&options.selection.segment, options.selection.chosen_labels()) {
        (Some(_), Some(_)) => {
            return Err(Error::selection("only one segment or label can be given"));
        }
        (Some(name), None) => return unite(&mut [named(labels, name)?].into_iter()),
        (None, Some(set)) => set,
        (None, None) => {
            if options.warn_of_flattening && labels.len() > 1 && !options.selection.inverts() {
                let message = "several labels are taken as one solid".to_owned();
                reading.warn_with(WarningKind::Lossy, message, Hint::EachLabel { column: None });
            }
            return unite(&mut labels.iter());
        }
    };
    let chosen: Vec<_> = labels.iter().filter(|label| holds(&set, label.value)).collect();
    if let Some(message) = recurrence(&chosen)? {
        let choices = chosen.iter().map(|label| label.title()).collect();
        reading.warn_with(WarningKind::Assumed, message, Hint::Select { key: "segment", choices });
    }
    // As in a raster, 0 is the rest of the extent, unless it is a label.
    let is_zero = |label: &Label| label.value.whole() == Some(0);
    if holds(&set, 0.into()) && empty.grid().extent.is_some() && !labels.iter().any(is_zero) {
        let rest = invert(unite(&mut labels.iter())?)?.into_parts().0;
        return unite(&mut chosen.into_iter().chain([&Label::new(0, rest)]));
    }
    if chosen.is_empty() {
        let choices = labels.iter().map(|label| label.value.to_string()).collect();
        let (message, hint) =
            (format!("no cell has the label {set}"), Hint::Available { key: "label", choices });
        reading.warn_with(WarningKind::NothingSelected, message, hint);
    }
    unite(&mut chosen.into_iter())
}

/// Whole numbers are compared exactly, and a colour is no number.
fn holds(set: &LabelSet, value: Value) -> bool {
    let rises = |a: Value, b: Value| match (a.whole(), b.whole()) {
        (Some(a), Some(b)) => a <= b,
        _ => a.to_f64() <= b.to_f64(),
    };
    set.has_colors() == matches!(value, Value::Color(_))
        && set.0.iter().any(|&[low, high]| rises(low, value) && rises(value, high))
}

/// The label of that name. Its identifier is the one that it would have in `.seg.nrrd`.
fn named<'a>(labels: &'a [Label], wanted: &str) -> Result<&'a Label> {
    let _hold = Hold::items::<[Segment; 2]>(labels.len())?;
    let words = |(label, number): (&Label, usize)| (label.title(), format!("Segment_{number}"));
    let words: Vec<_> = labels.iter().zip(1..).map(words).collect();
    // With a layer for each, the layer is the label's place.
    let segments: Vec<_> = (words.iter().enumerate())
        .map(|(layer, (name, id))| Segment { name, id, layer, value: None })
        .collect();
    Ok(&labels[find(&segments, wanted)?.layer])
}

/// The other cells of the grid's extent.
pub(super) fn invert(model: Model) -> Result<Model> {
    let (solid, grid) = model.into_parts();
    let extent = grid.extent.as_ref().ok_or_else(|| {
        Error::selection("the file has no extent to invert within")
            .with_advice("subtract it from a box")
    })?;
    let (min, max): (Vec<i128>, Vec<i128>) =
        extent.iter().map(|range| (i128::from(range.start), i128::from(range.end))).unzip();
    let common = if solid.coord_type().is_float() { CoordType::F64 } else { CoordType::I128 };
    let (solid, all) =
        (solid.cast(common)?, any_of(RawEvm::from_box(&min, &max)?, CoordType::I128).cast(common)?);
    let mut others = solid_of_any(&all).clone();
    if !others.is_empty() {
        let (min, max): (Vec<_>, Vec<_>) = (0..extent.len()).map(|axis| others.range(axis)).unzip();
        others = others.xor(&solid_of_any(&solid).clipped(&min, &max)?)?;
    }
    Ok(Model::new(any_of(others, common), grid)?.usually_typed()?)
}
