//! Finds the coordinate columns among a header's names.

use hashbrown::HashMap;

use crate::base::{Error, Result};

/// Words for the low and high end, longest first where one starts another.
const ENDS: [[&str; 2]; 9] = [
    ["minimum", "maximum"],
    ["min", "max"],
    ["lower", "upper"],
    ["low", "high"],
    ["lo", "hi"],
    ["start", "end"],
    ["begin", "stop"],
    ["from", "to"],
    ["ll", "ur"],
];

const LETTERS: [&str; 7] = ["x", "y", "z", "w", "t", "u", "v"];

/// The columns that name one axis.
struct AxisColumns {
    name: String,
    /// Which end each names, as a number that is lower for the low end, and its column.
    ends: Vec<(u8, usize)>,
}

impl AxisColumns {
    /// Where a usual name sorts.
    fn rank(&self) -> Option<(bool, usize)> {
        let letter = LETTERS.iter().position(|letter| *letter == self.name).map(|at| (false, at));
        letter.or_else(|| Some((true, self.name.parse().ok()?)))
    }
}

/// The columns of all minima and then all maxima, or `None` if the names hold no such pair.
pub(super) fn coordinate_columns(names: &[&str]) -> Result<Option<Vec<usize>>> {
    let (mut axes, mut places) = (Vec::<AxisColumns>::new(), HashMap::new());
    for (column, name) in names.iter().enumerate() {
        let Some((name, end)) = axis_and_end(&simplified(name)) else { continue };
        let place = *places.entry(name.clone()).or_insert_with(|| {
            axes.push(AxisColumns { name, ends: Vec::new() });
            axes.len() - 1
        });
        axes[place].ends.push((end, column));
    }
    // R calls nameless columns V1, V2, V3 and so on.
    let is_numbering =
        matches!(&axes[..], [only] if only.ends.len() > 2 && only.ends.iter().any(|end| end.0 > 2));
    if is_numbering || axes.iter().all(|axis| axis.ends.len() < 2) {
        return Ok(None);
    }
    // A lone `t0` or `lot` is no half of an axis, but a lone `zmin` is.
    axes.retain(|axis| axis.ends.len() > 1 || !LETTERS[3..].contains(&&*axis.name));
    // Beside usual axes, a pair such as `start_date` and `end_date` is just more columns.
    if axes.iter().any(|axis| axis.rank().is_some()) {
        axes.retain(|axis| axis.rank().is_some());
        axes.sort_by_key(AxisColumns::rank);
    } else {
        axes.retain(|axis| axis.ends.len() > 1);
    }
    for axis in &mut axes {
        axis.ends.sort_unstable();
        let listed: Vec<_> = axis.ends.iter().map(|&(_, column)| names[column]).collect();
        let cause = match axis.ends[..] {
            [(low, _), (high, _)] if low < high => continue,
            [_] => format!("the header has `{}` but no column for the axis's other end", listed[0]),
            _ => {
                format!("the columns `{}` are not one minimum and one maximum", listed.join("`, `"))
            }
        };
        return Err(Error::malformed(cause));
    }
    Ok(Some((0..2).flat_map(|end| axes.iter().map(move |axis| axis.ends[end].1)).collect()))
}

/// Whether the name is that of a size or a centre, which must not be taken for a corner.
pub(super) fn is_not_a_corner(name: &str) -> bool {
    let name = simplified(name);
    ["h", "dx", "dy", "sx", "sy", "cx", "cy"].contains(&name.as_str())
        || ["width", "height", "depth", "size", "length", "cent", "radius"]
            .iter()
            .any(|word| name.contains(word))
}

/// In lower case, without punctuation or a unit in brackets.
fn simplified(name: &str) -> String {
    let name = name.to_lowercase();
    let unit = name.split_once(['(', '[']).filter(|(_, inside)| {
        let inside = inside.trim_end_matches([')', ']']);
        !LETTERS.contains(&inside) && inside.parse::<u8>().is_err()
    });
    let name = unit.map_or(&*name, |(name, _)| name);
    let name: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
    let bare = ["bbox", "box", "bounds"].iter().find_map(|prefix| name.strip_prefix(prefix));
    bare.unwrap_or(&name).to_owned()
}

fn axis_and_end(name: &str) -> Option<(String, u8)> {
    if let &[letter, digit @ b'0'..=b'9'] = name.as_bytes() {
        return letter
            .is_ascii_alphabetic()
            .then(|| (char::from(letter).to_string(), digit - b'0'));
    }
    let mut words = ENDS.iter().flat_map(|pair| pair.iter().zip(0..));
    words.find_map(|(word, end)| {
        let axis = name.strip_prefix(word).or_else(|| name.strip_suffix(word))?;
        Some((axis.to_owned(), end))
    })
}
