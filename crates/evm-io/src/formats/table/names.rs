//! Finds the coordinate columns among a header's names.

use hashbrown::HashMap;

use super::conventions;
use crate::base::{Boxes, Error, Hint, Result};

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

/// Other names that only an axis of space has, in the order in which they follow the letters.
const SPATIAL: [&str; 9] =
    ["depth", "elevation", "altitude", "slice", "plane", "page", "row", "col", "column"];

/// What programs measure the least and the most of in a region.
const MEASURED: [&str; 7] =
    ["intensity", "gray", "grey", "feret", "diameter", "radius", "axislength"];

/// What a header says of the boxes.
pub(super) struct Named {
    /// The columns of a box's first half and then of its second, or the one that lists both.
    pub(super) columns: Vec<usize>,
    /// What the halves are, if the names tell.
    pub(super) form: Option<Boxes>,
    /// Columns that look like a further axis and are not read.
    pub(super) passed_over: Vec<usize>,
}

impl Named {
    pub(super) fn new(columns: Vec<usize>, form: Option<Boxes>) -> Self {
        Self { columns, form, passed_over: Vec::new() }
    }
}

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

    fn is_spatial(&self) -> bool {
        self.rank().is_some() || self.ends.len() > 1 && SPATIAL.contains(&&*self.name)
    }

    /// Whether it holds a region's least and greatest value, and no place.
    fn is_measured(&self, simple: &[String]) -> bool {
        let is_statistic = |name: &String| ["area", "mean", "stddev", "intden"].contains(&&**name);
        MEASURED.iter().any(|word| self.name.contains(word))
            || self.name.is_empty()
                && simple[self.ends[0].1].starts_with('m')
                && simple.iter().any(is_statistic)
    }
}

/// The columns of the boxes, or `None` if the names say nothing of them. `first` has the numbers of
/// the row below.
pub(super) fn coordinate_columns(names: &[&str], first: &[Option<f64>]) -> Result<Option<Named>> {
    let simple: Vec<_> = names.iter().map(|name| simplified(name)).collect();
    let (axes, others) = paired(&simple);
    let has_space = axes.iter().any(AxisColumns::is_spatial);
    let known = conventions::find(names, &simple, first);
    let (measured, axes): (Vec<_>, Vec<_>) =
        axes.into_iter().partition(|axis| axis.is_measured(&simple));
    let columns_of = |axes: &[AxisColumns]| -> Vec<usize> {
        axes.iter().flat_map(|axis| axis.ends.iter().map(|end| end.1)).collect()
    };
    if let Some(known) = known
        && (!has_space || known.columns.len() > 2 * axes.len())
    {
        return Ok(Some(Named { passed_over: columns_of(&axes), ..known }));
    }
    if axes.is_empty() && names.len() > 2 && !measured.is_empty() {
        let listed = quoted(names, &columns_of(&measured));
        let cause = format!("the columns {listed} hold measurements, and no others are a box");
        return Err(Error::malformed(cause).with_hint(Hint::DescribeBoxes));
    }
    let mut axes = if axes.is_empty() { measured } else { axes };
    for axis in &mut axes {
        axis.ends.sort_unstable();
        let listed = quoted(names, &columns_of(std::slice::from_ref(axis)));
        let cause = match axis.ends[..] {
            [(low, _), (high, _)] if low < high => continue,
            [_] => format!("the header has {listed} but no column for the axis's other end"),
            _ => format!("the columns {listed} are not one minimum and one maximum"),
        };
        return Err(Error::malformed(cause).with_hint(Hint::DescribeBoxes));
    }
    let columns = (0..2).flat_map(|end| axes.iter().map(move |axis| axis.ends[end].1)).collect();
    let others: Vec<_> = others.into_iter().filter(|axis| !axis.is_measured(&simple)).collect();
    let passed_over = columns_of(&others);
    Ok((!axes.is_empty()).then_some(Named { columns, form: Some(Boxes::Corners), passed_over }))
}

/// The axes whose two ends have columns, and the further pairs that are not taken for axes.
fn paired(simple: &[String]) -> (Vec<AxisColumns>, Vec<AxisColumns>) {
    let (mut axes, mut places) = (Vec::<AxisColumns>::new(), HashMap::new());
    for (column, name) in simple.iter().enumerate() {
        let Some((name, end)) = axis_and_end(name) else { continue };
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
        return Default::default();
    }
    // A lone `t0` or `lot` is no half of an axis, but a lone `zmin` is. BED's thick part of an
    // interval lies on the same axis.
    let is_half =
        |axis: &AxisColumns| axis.rank().is_some() && !LETTERS[3..].contains(&&*axis.name);
    let (mut axes, mut others): (Vec<_>, Vec<_>) = axes
        .into_iter()
        .partition(|axis| axis.ends.len() > 1 && axis.name != "thick" || is_half(axis));
    others.retain(|axis| SPATIAL.contains(&&*axis.name));
    if axes.iter().all(|axis| axis.rank().is_none()) {
        return (axes, others);
    }
    // Beside usual axes, a pair such as `start_date` and `end_date` is just more columns.
    others.extend(axes.extract_if(.., |axis| !axis.is_spatial()));
    axes.sort_by_key(|axis| (SPATIAL.iter().position(|name| *name == axis.name), axis.rank()));
    (axes, others)
}

pub(super) fn quoted(names: &[&str], columns: &[usize]) -> String {
    columns.iter().map(|&column| format!("`{}`", names[column])).collect::<Vec<_>>().join(", ")
}

/// Whether the name is that of a size or a centre, which must not be taken for a corner.
pub(super) fn is_not_a_corner(name: &str) -> bool {
    let name = simplified(name);
    ["h", "dx", "dy", "sx", "sy", "cx", "cy"].contains(&name.as_str())
        || ["width", "height", "depth", "size", "length", "cent", "radius"]
            .iter()
            .any(|word| name.contains(word))
}

/// Whether rows that differ in a column of this name lie in different spaces or planes.
pub(super) fn parts_rows(name: &str) -> bool {
    const NAMES: [&str; 20] = [
        "chrom",
        "chr",
        "chromosome",
        "seqname",
        "seqnames",
        "seqid",
        "contig",
        "image",
        "imageid",
        "imagename",
        "file",
        "filename",
        "frame",
        "frameid",
        "slice",
        "page",
        "plane",
        "floor",
        "z",
        "t",
    ];
    NAMES.contains(&&*simplified(name))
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
