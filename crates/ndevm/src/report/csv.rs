//! Reports for spreadsheets: a header, and a row for each object.

use std::io::{self, Write};

use super::json::{Leaf, leaves};

/// The JSON objects must have the same keys. A list gives a column to each of its entries. If there
/// are no objects, `pattern` lends its keys to the header.
pub fn write(
    out: &mut dyn Write,
    pattern: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    let mut items = items.peekable();
    let mut names = Vec::new();
    for (name, leaf) in leaves(items.peek().map_or(pattern, String::as_str)) {
        let name = name.replace('.', "_");
        match leaf {
            Leaf::List(entries) => {
                names.extend((0..entries.len()).map(|at| format!("{name}_{at}")))
            }
            _ => names.push(name),
        }
    }
    writeln!(out, "{}", names.join(","))?;
    for item in items {
        let mut fields = Vec::with_capacity(names.len());
        leaves(&item).iter().for_each(|(_, leaf)| push_fields(leaf, &mut fields));
        writeln!(out, "{}", fields.join(","))?;
    }
    Ok(())
}

fn push_fields(leaf: &Leaf<'_>, fields: &mut Vec<String>) {
    let field = match leaf {
        Leaf::List(entries) => return entries.iter().for_each(|entry| push_fields(entry, fields)),
        Leaf::Null => String::new(),
        Leaf::Flag(flag) => flag.to_string(),
        Leaf::Number(digits) => (*digits).to_owned(),
        Leaf::Text(text) => {
            // A spreadsheet would run such a name as a formula.
            let start =
                text.trim_start_matches(|first: char| first.is_whitespace() || first == '\u{fffd}');
            let text =
                format!("{}{text}", if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" });
            if text.contains([',', ';', '"']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        }
    };
    fields.push(field);
}

#[cfg(test)]
mod tests {
    #[test]
    fn lists_spread_and_names_stay_text() {
        let row = |name| format!(r#"{{"name":{name:?},"bounds":{{"min":[-1,0.5]}},"unit":null}}"#);
        let mut out = Vec::new();
        super::write(&mut out, "{}", ["=1+1", "a,\"b\"\n"].map(row).into_iter()).unwrap();
        let expected =
            "name,bounds_min_0,bounds_min_1,unit\n'=1+1,-1,0.5,\n\"a,\"\"b\"\"\u{fffd}\",-1,0.5,\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
