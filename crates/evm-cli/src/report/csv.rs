//! Reports for spreadsheets: a header, and a row for each object.

use std::io::{self, Write};

use serde_json::Value;

use super::{leaves, printable};

/// The objects must have the same keys. A list gives a column to each of its entries. If there
/// are no objects, `pattern` lends its keys to the header.
pub fn write(
    out: &mut dyn Write,
    pattern: &Value,
    items: &mut dyn Iterator<Item = Value>,
) -> io::Result<()> {
    let mut items = items.peekable();
    let names = columns(items.peek().unwrap_or(pattern)).into_iter().map(|(name, _)| name);
    writeln!(out, "{}", names.collect::<Vec<_>>().join(","))?;
    for item in items {
        let fields: Vec<_> = columns(&item).into_iter().map(|(_, field)| field).collect();
        writeln!(out, "{}", fields.join(","))?;
    }
    Ok(())
}

fn columns(item: &Value) -> Vec<(String, String)> {
    let mut columns = Vec::new();
    for (name, value) in leaves(item) {
        let name = name.replace('.', "_");
        match value {
            Value::Array(entries) => columns.extend(
                entries
                    .iter()
                    .enumerate()
                    .map(|(at, entry)| (format!("{name}_{at}"), field(entry))),
            ),
            _ => columns.push((name, field(value))),
        }
    }
    columns
}

fn field(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            // A spreadsheet would run such a name as a formula.
            let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
            let text = format!("{}{}", if is_formula { "'" } else { "" }, printable(text));
            if text.contains([',', ';', '"']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        }
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn lists_spread_and_names_stay_text() {
        let row = |name| json!({"name": name, "bounds": {"min": [-1, 0.5]}, "unit": null});
        let mut out = Vec::new();
        super::write(&mut out, &json!({}), &mut ["=1+1", "a,\"b\"\n"].map(row).into_iter())
            .unwrap();
        let expected =
            "name,bounds_min_0,bounds_min_1,unit\n'=1+1,-1,0.5,\n\"a,\"\"b\"\"\u{fffd}\",-1,0.5,\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
