//! Box tables: one box to a row.

mod conventions;
mod first_rows;
mod labels;
mod names;
mod number;
mod rows;
mod schema;
mod text;
#[cfg(feature = "xlsx")]
pub(crate) mod workbook;
mod write;

use std::borrow::Cow;
use std::sync::Arc;

use evm_bool::internal::union_of_boxes;
use evm_core::Context;
use evm_core::internal::{Hold, MAX_DIMENSION, PointList, any_of};

use self::number::{Marks, NumberType};
use self::schema::Schema;
use crate::base::work::Held;
use crate::base::{Error, Hint, Model, Place, Reading, Result, Selection, WarningKind, limits};
use crate::formats::format::Format;
use crate::stream::{Source, extension};

pub(crate) const FORMATS: &[Format] = &[
    TABLE,
    Format { name: "BED", extensions: &["bed"], recognise: |_| false, write: None, ..TABLE },
];

pub(crate) const TABLE: Format = Format {
    name: "box table",
    extensions: &["csv", "tsv", "txt"],
    selectors: &["columns", "boxes", "inclusive", "label-column"],
    recognise,
    read: Some(read),
    write: Some(write::write),
    ..Format::NOTHING
};

/// A table has no signature, so its first whole lines must be text that reads as boxes.
fn recognise(head: &[u8]) -> bool {
    // The answer must not depend on what the caller's context has left.
    let apart = Context::new().with_max_memory(usize::MAX).with_cancel(Arc::default());
    apart.with_threads(1).attempt(|| starts_with_boxes(head)) == Ok(true)
}

fn starts_with_boxes(head: &[u8]) -> bool {
    text_lines(head).is_some_and(|lines| {
        schema::detect(&lines, &Selection::default(), false, u64::MAX).is_ok_and(|schema| {
            schema.dimension <= MAX_DIMENSION && rows::read(&lines, &schema, u64::MAX).is_ok()
        })
    })
}

/// The whole lines of a file's `head`, if it is text.
pub(crate) fn text_lines(head: &[u8]) -> Option<Vec<u8>> {
    let text = text::decode(head).ok()?;
    let lines =
        &text[..text.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())];
    let is_text = lines.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    is_text.then(|| lines.to_vec())
}

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let bytes = whole_text(&mut source, reading.options.limits.line_bytes)?;
    of_text(bytes, reading)
}

fn of_text(bytes: Held<u8>, reading: &mut Reading) -> Result<Model> {
    let (selection, limits) = (&reading.options.selection, &reading.options.limits);
    let text = text::decode(&bytes)?;
    let decoded = Hold::taken(|| if let Cow::Owned(text) = &text { text.capacity() } else { 0 });
    let is_bed = extension(reading.path) == "bed";
    let schema = schema::detect(&text, selection, is_bed, limits.line_bytes)?;
    reading.check_dimension(schema.dimension)?;
    let boxes = rows::read(&text, &schema, limits.line_bytes)?;
    check_marks(&boxes.marks, schema.separator, &text)?;
    check_total(&text, schema.separator)?;
    let unite = |corners, kind: NumberType| -> Result<Model> {
        let solid = union_of_boxes(corners, limits.max_vertices())?;
        Ok(Model::from(any_of(solid, kind.coord_type())).usually_typed()?)
    };
    let column = selection.label_column.as_ref().map(|name| schema.column(name)).transpose()?;
    let mut corners = boxes.corners;
    if reading.labels.is_some() {
        let hint = Hint::Select { key: "label-column", choices: schema.names.clone() };
        let column =
            column.ok_or_else(|| Error::selection("the table has no labels").with_hint(hint))?;
        let of_rows = |rows: &[u8]| {
            let boxes = rows::read(rows, &Schema { start: 0, ..schema.clone() }, u64::MAX)?;
            Ok(unite(boxes.corners, boxes.kind)?.into_parts().0)
        };
        corners = PointList::new(schema.dimension);
        reading.labels = Some(labels::of_column(&text, &schema, column, limits, of_rows)?);
    } else {
        warn_of_flattening(&text, &schema, column, reading)?;
    }
    drop((text, decoded, boxes.hold));
    drop(bytes);
    for assumption in schema.assumptions {
        reading.warn_with(WarningKind::Assumed, assumption, Hint::DescribeBoxes);
    }
    if boxes.flat > 0 {
        let message = format!(
            "boxes whose min equals their max have no content and are left out: {}",
            boxes.flat
        );
        reading.warn(WarningKind::Lossy, message);
    }
    if boxes.commented > 0 {
        let message = format!(
            "rows that hold a box but start with # are read as comments: {}",
            boxes.commented
        );
        reading.warn(WarningKind::Assumed, message);
    }
    if boxes.rounded > 0 {
        let message = format!(
            "no integer type holds all numbers, and as floats some whole ones are rounded: {}",
            boxes.rounded
        );
        reading.warn(WarningKind::Lossy, message);
    }
    unite(corners, boxes.kind)
}

/// Tells if the rows lie on several chromosomes, pictures or planes, or differ in the `chosen` column.
fn warn_of_flattening(
    text: &[u8],
    schema: &Schema,
    chosen: Option<usize>,
    reading: &mut Reading,
) -> Result<()> {
    let minds_labels = reading.options.warn_of_flattening;
    let parts_rows = |at: &usize| {
        let name = &schema.names[*at];
        (names::parts_rows(name) || minds_labels && name == "label") && !schema.columns.contains(at)
    };
    for column in chosen.into_iter().chain((0..schema.names.len()).filter(parts_rows)) {
        if let Some([a, b]) = labels::two_values(text, schema, column)? {
            let name = schema.names.get(column).cloned().unwrap_or((column + 1).to_string());
            let message = format!(
                "rows that differ in `{name}`, as {a} and {b} do, are laid over each other"
            );
            reading.warn_with(
                WarningKind::Assumed,
                message,
                Hint::EachLabel { column: Some(name) },
            );
            break;
        }
    }
    Ok(())
}

/// Threads share the text, and a late fraction has it read again, so it is held whole. A line
/// without end is refused as it comes.
fn whole_text(source: &mut Source, line_limit: u64) -> Result<Held<u8>> {
    let mut open_line = 0;
    source.rest_checked(|piece| {
        open_line = match piece.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
            Some(end) => piece.len() - end,
            None => open_line + piece.len(),
        };
        // UTF-32 takes four bytes for one.
        match open_line as u128 {
            length if length / 4 > line_limit.into() => {
                limits::check("line_bytes", length, line_limit)
            }
            _ => Ok(()),
        }
    })
}

/// Refuses a last row of sums, which would pass for a box.
fn check_total(text: &[u8], separator: u8) -> Result<()> {
    let end = text.iter().rposition(u8::is_ascii_digit).unwrap_or(0);
    let start =
        text[..end].iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map_or(0, |at| at + 1);
    let mut row = text::Row::default();
    row.read(text, start, separator);
    let name = row.fields[0].trim_end_matches(':').to_lowercase();
    if ["total", "totals", "grand total", "sum"].contains(&&*name) {
        let error =
            Error::malformed(format!("the row `{}` looks like a sum, not a box", row.fields[0]));
        return Err(error
            .at(Place::Line(text::line_number(text, start)))
            .with_advice("remove or rename it"));
    }
    Ok(())
}

/// Refuses numbers whose point or comma may as well set off thousands.
fn check_marks(Marks { point, comma }: &Marks, separator: u8, text: &[u8]) -> Result<()> {
    let line = |row| Place::Line(text::line_number(text, row));
    if let Some((point, comma)) = point.decimal.zip(comma.decimal) {
        return Err(Error::malformed("the table has both decimal points and decimal commas")
            .at(line(point.max(comma))));
    }
    // Semicolons come from the countries where a point sets off thousands.
    let doubts_points = separator == b';' || comma.decimal.is_some();
    let doubtful = [comma].into_iter().chain(doubts_points.then_some(point));
    match doubtful.filter(|mark| mark.decimal.is_none()).find_map(|mark| mark.ambiguous.as_ref()) {
        None => Ok(()),
        Some((row, number)) => {
            Err(Error::malformed(format!("`{number}` may be a fraction or thousands"))
                .at(line(*row))
                .with_advice("save without thousands separators, or with a fourth decimal"))
        }
    }
}
