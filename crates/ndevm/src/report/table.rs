//! Reports for people: aligned columns, and ratios without their last digits.

use super::List;
use super::json::{Leaf, leaves};

/// How many digits of a computed float are shown.
const DIGITS: usize = 6;

/// A line for each value of `head`, and each list as a grid below.
pub fn text(head: &str, lists: Vec<List<'_>>) -> String {
    let mut values = leaves(head);
    values.retain(|(name, _)| lists.iter().all(|list| list.key != name));
    let lines: Vec<_> =
        values.iter().map(|(name, leaf)| vec![title(name), cell(name, leaf)]).collect();
    let parts = [aligned(&lines, &[])].into_iter().chain(lists.into_iter().map(grid));
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

/// A row for each object, under the names of the first. Numbers stand to the right.
fn grid(list: List<'_>) -> String {
    let (mut rows, mut is_numeric) = (Vec::new(), Vec::new());
    for item in list.items {
        let mut shown = leaves(&item);
        shown.retain(|(name, _)| list.columns.is_empty() || list.columns.contains(&name.as_str()));
        if rows.is_empty() {
            rows.push(shown.iter().map(|(name, _)| title(name)).collect());
            is_numeric = shown.iter().map(|(_, value)| matches!(value, Leaf::Number(_))).collect();
        }
        rows.push(shown.iter().map(|(name, value)| cell(name, value)).collect());
    }
    aligned(&rows, &is_numeric)
}

fn title(name: &str) -> String {
    name.replace(['_', '.'], " ")
}

fn cell(name: &str, value: &Leaf<'_>) -> String {
    let is_given =
        ["label", "a", "b"].contains(&name) || name.ends_with("min") || name.ends_with("max");
    match value {
        Leaf::Null => "-".to_owned(),
        Leaf::List(items) if items.is_empty() => "-".to_owned(),
        Leaf::Flag(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Leaf::Text(text) => text.clone(),
        Leaf::List(items) => {
            items.iter().map(|item| cell(name, item)).collect::<Vec<_>>().join(", ")
        }
        Leaf::Number(number) if is_given => (*number).to_owned(),
        Leaf::Number(number) => rounded(number),
    }
}

/// Keeps all digits before the point, and never rounds a ratio up to a perfect 1.
fn rounded(number: &str) -> String {
    let Some(real) = number.parse::<f64>().ok().filter(|_| number.contains(['.', 'e'])) else {
        return number.to_owned();
    };
    let short: f64 = format!("{real:.*e}", DIGITS - 1).parse().unwrap_or(real);
    match real.abs() {
        0.0 => "0".to_owned(),
        ..1e-5 | 1e16.. => format!("{short:e}"),
        1e6.. => format!("{real:.0}"),
        ..1.0 if short == 1.0 => real.to_string(),
        _ => short.to_string(),
    }
}

fn aligned(rows: &[Vec<String>], to_the_right: &[bool]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, text) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = text.chars().count().max(widths[column]);
    }
    let padded = |(column, text): (usize, &String)| {
        // `format!` refuses a width above 65,535, and a name from a file may be longer.
        let gap = " ".repeat(widths[column] - text.chars().count());
        if to_the_right.get(column) == Some(&true) { gap + text } else { text.clone() + &gap }
    };
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row.iter().enumerate().map(padded).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn nested_values_become_lines_and_a_list_a_grid() {
        let head = r#"{"is_open":true,"bounds":{"min":[0,0.123456789],"max":null},"parts":[]}"#;
        let items =
            [json!({"name": "a\u{1b}", "size": 100, "age": 1}), json!({"name": "b", "size": 2})];
        let list = List::new("parts", items.iter()).with_columns(&["name", "size"]);
        let expected = "is open     yes\nbounds min  0, 0.123456789\nbounds max  -\n\nname  size\na\u{fffd}     100\nb        2\n";
        assert_eq!(text(head, vec![list]), expected);
    }

    #[test]
    fn only_floats_are_rounded() {
        for (number, shown) in [
            ("123456789012345678901234567890", "123456789012345678901234567890"),
            ("0.7346938775510204", "0.734694"),
            ("12345678.25", "12345678"),
            ("0.99999999", "0.99999999"),
            ("1.23456789e-30", "1.23457e-30"),
            ("3.0", "3"),
        ] {
            assert_eq!(rounded(number), shown);
        }
    }
}
