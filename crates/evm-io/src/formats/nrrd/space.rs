//! The spacing, units and orientation in a header.

use super::header::Header;
use crate::base::{Affine, Grid, Result};

/// The grid of the axes from `first` on, of `axes` in all.
pub(super) fn grid(header: &Header, axes: usize, first: usize) -> Result<Grid> {
    let space =
        header.get("space").unwrap_or_default().to_ascii_lowercase().replace(['-', ' '], "");
    let signs = match space.trim_end_matches("time") {
        "leftposteriorsuperior" | "lps" | "lpst" => [-1.0, -1.0, 1.0],
        "leftanteriorsuperior" | "las" | "last" => [-1.0, 1.0, 1.0],
        _ => [1.0; 3],
    };
    let world = |vector: &[f64]| {
        std::array::from_fn(|row| vector.get(row).map_or(0.0, |x| x * signs[row] + 0.0))
    };
    let directions = header.list("space directions", axes, vector)?;
    let spacings = header.list("spacings", axes, |word| word.parse::<f64>().ok())?;
    let units = header.list("units", axes, |word| Some(word.to_owned())).unwrap_or_default();
    let space_unit = header.get("space units").and_then(|text| text.split('"').nth(1));
    // Anatomical spaces are in millimetres unless they say otherwise, as ITK and 3D Slicer take them.
    let is_anatomical = space.starts_with(['l', 'r']);
    let space_unit = space_unit.unwrap_or(if is_anatomical { "mm" } else { "" });

    let direction = |axis: usize| directions.as_ref().map_or(&[][..], |all| &all[axis][..]);
    let step = |axis: usize| match direction(axis) {
        [] => spacings.as_ref().map(|all| all[axis].abs()).filter(|step| step.is_normal()),
        along => Some(along.iter().fold(0.0, |length, x| x.hypot(length)))
            .filter(|step| step.is_normal()),
    };
    let unit = |axis: usize| match (direction(axis), &units) {
        ([], Some(units)) => units[axis].clone(),
        ([], None) => String::new(),
        _ => space_unit.to_owned(),
    };
    let mut grid = Grid::default();
    if (first..axes).any(|axis| step(axis).is_some()) {
        grid.spacing = Some((first..axes).map(|axis| step(axis).unwrap_or(1.0)).collect());
        grid.units = Some((first..axes).map(unit).collect());
    }
    if (first..axes).any(|axis| !direction(axis).is_empty()) {
        let origin = header.list("space origin", 1, vector)?.unwrap_or_default().concat();
        let steps = (first..axes).map(|axis| world(direction(axis)));
        grid.affine = Some(Affine::new(world(&origin), steps.collect()));
    }
    Ok(grid)
}

/// The components of a vector; none for `none`, which some write as NaNs.
fn vector(word: &str) -> Option<Vec<f64>> {
    if word.eq_ignore_ascii_case("none") {
        return Some(Vec::new());
    }
    let parts: Vec<f64> =
        word.split(',').map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
    if parts.iter().all(|x| x.is_nan()) {
        return Some(Vec::new());
    }
    parts.iter().all(|x| x.is_finite()).then_some(parts)
}

/// The fields that [`grid`] reads back. The space is that of 3D Slicer and ITK.
pub(super) fn fields(grid: &Grid) -> String {
    let text = |[x, y, z]: [f64; 3]| format!("({},{},{})", 0.0 - x, 0.0 - y, z + 0.0);
    let in_space =
        |axis: usize| grid.affine.as_ref().is_some_and(|affine| affine.steps[axis] != [0.0; 3]);
    let unit = |axis: usize| grid.units.as_ref().map_or("", |units| &units[axis]);
    let quoted = |unit: &str| {
        format!("\"{}\"", unit.replace(|c: char| c.is_control() || c == '"' || c == '\\', ""))
    };
    let mut fields = String::new();
    let mut add =
        |name: &str, words: Vec<String>| fields += &format!("{name}: {}\n", words.join(" "));
    if let Some(affine) = &grid.affine {
        let axes = 0..affine.steps.len();
        let direction =
            |axis| if in_space(axis) { text(affine.steps[axis]) } else { "none".to_owned() };
        let kind = |axis| if in_space(axis) { "domain" } else { "list" }.to_owned();
        add("space", vec!["left-posterior-superior".to_owned()]);
        add("space directions", axes.clone().map(direction).collect());
        add("kinds", axes.clone().map(kind).collect());
        add("space origin", vec![text(affine.origin)]);
        if let Some(unit) =
            axes.filter(|&axis| in_space(axis)).map(unit).find(|unit| !unit.is_empty())
        {
            add("space units", vec![quoted(unit); 3]);
        }
    }
    if let Some(spacing) = grid.spacing.as_ref().filter(|all| !(0..all.len()).all(in_space)) {
        let axes = 0..spacing.len();
        let step = |axis| if in_space(axis) { "nan".to_owned() } else { spacing[axis].to_string() };
        add("spacings", axes.clone().map(step).collect());
        if axes.clone().any(|axis| !in_space(axis) && !unit(axis).is_empty()) {
            add(
                "units",
                axes.map(|axis| quoted(if in_space(axis) { "" } else { unit(axis) })).collect(),
            );
        }
    }
    fields
}
