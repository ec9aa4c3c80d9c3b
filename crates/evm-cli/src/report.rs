//! Prints a result as JSON or as an aligned table. Commands build it once, as JSON.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::Value;

use crate::Result;

/// A JSON number with all the digits of `value`, or null for NaN and the infinities.
pub fn number(value: impl Display) -> Value {
    value.to_string().parse().map_or(Value::Null, Value::Number)
}

pub fn print(report: &Value, as_json: bool) -> Result<()> {
    let text = if as_json { format!("{report}\n") } else { table(report) };
    to_stdout(text.as_bytes())
}

/// A reader that has closed the pipe has seen all it wants, so that is no error.
pub fn to_stdout(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// One line for each value, named by its path of keys; lists of objects follow as grids.
fn table(report: &Value) -> String {
    let (mut lines, mut grids) = (Vec::new(), String::new());
    for (name, value) in leaves(report) {
        match value {
            Value::Array(items) if items.first().is_some_and(Value::is_object) => {
                grids = grids + "\n" + &grid(items);
            }
            _ => lines.push(vec![name, cell(value)]),
        }
    }
    (aligned(&lines) + &grids).trim_start_matches('\n').to_owned()
}

/// One row for each object, under the names of the first.
fn grid(items: &[Value]) -> String {
    let header = leaves(&items[0]).into_iter().map(|(name, _)| name).collect();
    let rows =
        items.iter().map(|item| leaves(item).into_iter().map(|(_, value)| cell(value)).collect());
    aligned(&[header].into_iter().chain(rows).collect::<Vec<_>>())
}

fn leaves(value: &Value) -> Vec<(String, &Value)> {
    let Value::Object(members) = value else { return vec![(String::new(), value)] };
    let named = members.iter().flat_map(|(key, member)| {
        let key = printable(key).replace('_', " ");
        leaves(member)
            .into_iter()
            .map(move |(name, leaf)| (format!("{key} {name}").trim_end().to_owned(), leaf))
    });
    named.collect()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::String(text) => printable(text),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(", "),
        Value::Number(_) | Value::Object(_) => value.to_string(),
    }
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, text) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = text.chars().count().max(widths[column]);
    }
    let line = |row: &Vec<String>| {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(text, width)| format!("{text:width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn nested_values_become_lines_and_lists_of_objects_a_grid() {
        let report = json!({
            "is_open": true,
            "bounds": {"min": [0, 1], "max": null},
            "parts": [{"name": "a\u{1b}", "size": 100}, {"name": "b", "size": 2}],
        });
        let expected = "is open     yes\nbounds min  0, 1\nbounds max  -\n\nname  size\na\u{fffd}    100\nb     2\n";
        assert_eq!(super::table(&report), expected);
    }
}
