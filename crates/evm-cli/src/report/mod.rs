//! Prints a result as JSON, CSV or an aligned table. Commands build it once, as JSON.

mod csv;
mod table;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use serde_json::Value;

use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Table,
    Json,
    Csv,
}

/// A list of like objects at the end of a report. It may be too long to hold as JSON values.
pub struct List<'a> {
    key: &'static str,
    /// The keys, joined by dots, of the values that a table has room for. All, if there are none.
    columns: &'a [&'a str],
    /// What gives CSV its header if there are no items.
    pattern: Value,
    items: &'a mut dyn Iterator<Item = Value>,
}

impl<'a> List<'a> {
    pub fn new(key: &'static str, items: &'a mut dyn Iterator<Item = Value>) -> Self {
        Self { key, columns: &[], pattern: Value::Null, items }
    }

    pub fn with_columns(self, columns: &'a [&'a str]) -> Self {
        Self { columns, ..self }
    }

    pub fn like(self, pattern: Value) -> Self {
        Self { pattern, ..self }
    }
}

/// A JSON number with all the digits of `value`, or null for NaN and the infinities.
pub fn number(value: impl Display) -> Value {
    value.to_string().parse().map_or(Value::Null, Value::Number)
}

/// Prints the object `head`, and then `lists`. CSV has the first list alone, if there is one.
pub fn print(head: &Value, lists: &mut [List], style: Style) -> Result<()> {
    to_stdout(|out| match (style, lists) {
        (Style::Table, lists) => out.write_all(table::text(head, lists).as_bytes()),
        (Style::Json, lists) => json(out, head, lists),
        (Style::Csv, [list, ..]) => csv::write(out, &list.pattern, list.items),
        (Style::Csv, []) => csv::write(out, head, &mut [head.clone()].into_iter()),
    })
}

fn json(out: &mut dyn Write, head: &Value, lists: &mut [List]) -> io::Result<()> {
    let head = head.to_string();
    let members = head.strip_suffix('}').unwrap_or(&head);
    out.write_all(members.as_bytes())?;
    for (place, list) in (usize::from(members != "{")..).zip(lists) {
        write!(out, r#"{}"{}":["#, comma(place), list.key)?;
        for (place, item) in (&mut list.items).enumerate() {
            write!(out, "{}{item}", comma(place))?;
        }
        write!(out, "]")?;
    }
    writeln!(out, "}}")
}

/// What stands before the entry at `place` of a JSON list or object.
pub fn comma(place: usize) -> &'static str {
    if place == 0 { "" } else { "," }
}

/// A reader that has closed the pipe has seen all it wants, so that is no error.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Text from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Every value that is not an object, named by its keys joined with dots.
fn leaves(value: &Value) -> Vec<(String, &Value)> {
    let Value::Object(members) = value else { return vec![(String::new(), value)] };
    let named = members.iter().flat_map(|(key, member)| {
        leaves(member).into_iter().map(move |(name, leaf)| {
            (if name.is_empty() { key.clone() } else { format!("{key}.{name}") }, leaf)
        })
    });
    named.collect()
}
