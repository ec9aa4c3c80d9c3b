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
/// values are numbers, they become names, and are numbered from 1 in the order of their first rows.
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
        let key = Value::parse_number(field).map_or(field.to_owned(), |value| value.to_string());
        let place = *places.entry(key).or_insert(groups.len());
        groups.extend((place == groups.len()).then(|| (field.to_owned(), Vec::new())));
        groups[place].1.extend_from_slice(row);
        limits::check("labels", groups.len() as u128, limits.labels).map(|()| true)
    })?;
    let are_numbers = groups.iter().all(|(field, _)| Value::parse_number(field).is_some());
    let mut labels = Vec::new();
    for ((field, rows), place) in groups.into_iter().zip(1_u64..) {
        checkpoint()?;
        let number = Value::parse_number(&field).filter(|_| are_numbers);
        let (value, name) = number.map_or((place.into(), Some(field)), |value| (value, None));
        labels.push(Label { is_text: name.is_some(), name, ..Label::new(value, unite(&rows)?) });
    }
    labels.retain(|label| !label.solid.is_empty());
    labels.sort_by(|a, b| match (a.value, b.value) {
        (Value::Integer(a), Value::Integer(b)) => a.cmp(&b),
        (a, b) => a.to_f64().total_cmp(&b.to_f64()),
    });
    Ok(labels)
}
