//! The column that tells a table's rows apart.

use std::collections::BTreeMap;

use evm_core::AnyEvm;
use evm_core::internal::{Hold, checkpoint};

use super::schema::Schema;
use super::text::Row;
use crate::base::work::every;
use crate::base::{Label, Limits, Result, Value, limits};

/// Gives `take` the field in `column` of each row, with the row's text, for as long as it says so.
fn for_each_field(
    text: &[u8],
    schema: &Schema,
    column: usize,
    mut take: impl FnMut(&str, &[u8]) -> Result<bool>,
) -> Result<()> {
    let mut row = Row { end: schema.start, ..Row::default() };
    for turn in 0.. {
        every(1 << 12, turn)?;
        if row.end >= text.len() {
            break;
        }
        row.read(text, row.end, schema.separator);
        if let Some(field) = row.fields.get(column).filter(|_| !row.is_comment && !row.is_blank())
            && !take(field, &text[row.start..row.end])?
        {
            break;
        }
    }
    Ok(())
}

/// Whether a spreadsheet would take the text, after any apostrophes, for a formula or a value.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    text.starts_with(['=', '+', '-', '@']) || text.parse::<Value>().is_ok()
}

/// A name, after the apostrophe that keeps it text if it needs one.
pub(super) fn guarded(name: &str) -> String {
    if needs_guard(name) { format!("'{name}") } else { name.to_owned() }
}

fn unguarded(field: &str) -> String {
    field.strip_prefix('\'').filter(|name| needs_guard(name)).unwrap_or(field).to_owned()
}

/// The first two values of `column` that differ.
pub(super) fn two_values(
    text: &[u8],
    schema: &Schema,
    column: usize,
) -> Result<Option<[String; 2]>> {
    let mut seen = Vec::new();
    for_each_field(text, schema, column, |field, _| {
        seen.extend(seen.iter().all(|other| other != field).then(|| field.to_owned()));
        Ok(seen.len() < 2)
    })?;
    Ok(seen.try_into().ok())
}

/// The rows of each value of `column`, as the solid that `unite` makes of their text. Where not all
/// values are numbers, or all colours, they become names, and are numbered from 1 in the order of
/// their first rows.
pub(super) fn of_column(
    text: &[u8],
    schema: &Schema,
    column: usize,
    limits: &Limits,
    unite: impl Fn(&[u8]) -> Result<AnyEvm>,
) -> Result<Vec<Label>> {
    let _hold = Hold::new(2 * text.len())?;
    let (mut places, mut groups) = (BTreeMap::new(), Vec::<(String, Vec<u8>)>::new());
    for_each_field(text, schema, column, |field, row| {
        // `1` and `1.0` are one label.
        let value =
            if field.starts_with('#') { field.parse().ok() } else { Value::parse_number(field) };
        let key = value.map_or(field.to_owned(), |value| value.to_string());
        let place = *places.entry(key).or_insert(groups.len());
        groups.extend((place == groups.len()).then(|| (field.to_owned(), Vec::new())));
        groups[place].1.extend_from_slice(row);
        limits::check("labels", groups.len() as u128, limits.labels).map(|()| true)
    })?;
    let is_color = |field: &str| matches!(field.parse(), Ok(Value::Color(_)));
    let are_values = groups.iter().all(|(field, _)| Value::parse_number(field).is_some())
        || groups.iter().all(|(field, _)| is_color(field));
    let mut labels = Vec::new();
    for ((field, rows), place) in groups.into_iter().zip(1_u64..) {
        checkpoint()?;
        let (value, name) = match are_values {
            true => (field.parse::<Value>()?, None),
            false => (place.into(), Some(unguarded(&field))),
        };
        labels.push(Label { is_text: name.is_some(), name, ..Label::new(value, unite(&rows)?) });
    }
    labels.retain(|label| !label.solid.is_empty());
    labels.sort_by_key(|label| label.value.rank());
    Ok(labels)
}
