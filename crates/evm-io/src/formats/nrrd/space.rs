//! The spacing, units and orientation in a header.

use std::array::from_fn;

use super::header::{Header, words};
use crate::base::grid::vector::{Vector, cross, length, main_row};
use crate::base::grid::{UNNAMED_WORLD_TAG, units};
use crate::base::{Affine, Grid, Reading, Result};
use crate::formats::volume::swap_lps_and_ras;

/// Marks a grid whose axes outside space are lists, such as channels, and no domain like time.
const LIST_TAG: &str = "nrrd.list";

/// The pair with the origin and the steps in three dimensions, where the fields have fewer.
const PLACE_KEY: &str = "ndevm_place";

/// The grid of the axes from `first` on, of `axes` in all.
pub(super) fn grid(
    header: &Header,
    axes: usize,
    first: usize,
    reading: &mut Reading,
) -> Result<Grid> {
    let space =
        header.get("space").unwrap_or_default().to_ascii_lowercase().replace(['-', ' '], "");
    let signs = match space.trim_end_matches("time") {
        "leftposteriorsuperior" | "lps" | "lpst" => [-1.0, -1.0, 1.0],
        "leftanteriorsuperior" | "las" | "last" => [-1.0, 1.0, 1.0],
        _ => [1.0; 3],
    };
    let directions = header.list("space directions", axes, vector)?;
    let spacings = header.list("spacings", axes, |word| word.parse::<f64>().ok())?;
    let units = header.list("units", axes, |word| Some(word.to_owned())).unwrap_or_default();
    let origin = header.list("space origin", 1, vector);
    let space_units: Vec<_> = words(header.get("space units").unwrap_or_default()).collect();
    // Anatomical spaces are in millimetres unless they say otherwise, as ITK and 3D Slicer take them.
    let is_anatomical = space.starts_with(['l', 'r']);
    let row_unit =
        |row: usize| match space_units.get(row).or(space_units.first().filter(|_| row < 3)) {
            Some(unit) => unit,
            None if is_anatomical && row < 3 => "mm",
            None => "",
        };
    let in_first_unit = |vector: &[f64]| -> Vec<f64> {
        let ratio = |row| units::ratio(row_unit(row), row_unit(0)).unwrap_or(1.0);
        vector.iter().enumerate().map(|(row, x)| x * ratio(row)).collect()
    };
    let world = |vector: &[f64]| {
        from_fn(|row| in_first_unit(vector).get(row).map_or(0.0, |x| x * signs[row] + 0.0))
    };

    let direction = |axis: usize| directions.as_ref().map_or(&[][..], |all| &all[axis][..]);
    let step = |axis: usize| match direction(axis) {
        [] => spacings.as_ref().map(|all| all[axis].abs()).filter(|step| step.is_normal()),
        along => Some(in_first_unit(along).iter().fold(0.0, |length, x| x.hypot(length)))
            .filter(|step| step.is_normal()),
    };
    let unit = |axis: usize| match (direction(axis), &units) {
        ([], Some(units)) => units[axis].clone(),
        ([], None) => String::new(),
        (along, _) => {
            let own = row_unit(along.iter().position(|&x| x != 0.0).unwrap_or(0));
            if units::ratio(own, row_unit(0)).is_some() { row_unit(0) } else { own }.to_owned()
        }
    };
    let mut grid = Grid::default();
    if (first..axes).any(|axis| step(axis).is_some()) {
        grid.spacing = Some((first..axes).map(|axis| step(axis).unwrap_or(1.0)).collect());
        grid.units = Some((first..axes).map(unit).collect());
        let missing = (first..axes).filter(|&axis| step(axis).is_none() && !header.is_list(axis));
        reading.warn_of_missing_spacing(missing.map(|axis| axis - first));
        if !is_anatomical {
            grid.tags.insert(UNNAMED_WORLD_TAG.to_owned(), String::new());
        }
    }
    if (first..axes).any(|axis| !direction(axis).is_empty()) {
        let origin = origin?.unwrap_or_default().concat();
        let steps = (first..axes).map(|axis| world(direction(axis)));
        grid.affine = Some(Affine::new(world(&origin), steps.collect()));
        if (first..axes).any(|axis| direction(axis).is_empty()) {
            grid.tags.insert(LIST_TAG.to_owned(), String::new());
        }
    }
    Ok(with_full_place(header, &grid).unwrap_or(grid))
}

/// The grid with the place that [`fields`] noted, unless another program has changed the fields.
fn with_full_place(header: &Header, grid: &Grid) -> Option<Grid> {
    let vectors = words(header.pairs.get(PLACE_KEY)?).map(|word| vector(word)?.try_into().ok());
    let vectors: Vec<Vector> = vectors.collect::<Option<_>>()?;
    let mut grid = grid.clone();
    grid.tags.remove(UNNAMED_WORLD_TAG);
    grid.affine = Some(Affine::new(*vectors.first()?, vectors[1..].to_vec()));
    let is_sound = grid.fault(grid.spacing.as_ref()?.len()).is_none();
    let stands = |(name, text): &(&str, String)| {
        let numbers = |text| words(text).map(vector).collect::<Vec<_>>();
        let (noted, found) = (numbers(text), numbers(header.get(name).unwrap_or_default()));
        let [noted, found] = [noted, found].map(|all| all.into_iter().flatten().flatten());
        noted.clone().count() == found.clone().count()
            && noted.zip(found).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
    };
    let is_placing =
        |field: &&(&str, String)| ["space directions", "space origin"].contains(&field.0);
    (is_sound && placing_fields(&grid).iter().filter(is_placing).all(stands)).then_some(grid)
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

/// The lines that [`grid`] reads back, for the grid's axes or for layers and then those.
pub(super) fn fields(grid: &Grid, has_layers: bool) -> String {
    let mut fields = placing_fields(grid);
    if let Some(spacing) = &grid.spacing
        && (0..spacing.len()).any(|axis| !has_direction(grid, axis))
    {
        let each = |word: &dyn Fn(usize) -> String, directed: &str| {
            let word = |axis| if has_direction(grid, axis) { directed.into() } else { word(axis) };
            (0..spacing.len()).map(word).collect::<Vec<_>>().join(" ")
        };
        fields.push(("spacings", each(&|axis| spacing[axis].to_string(), "nan")));
        if (0..spacing.len()).any(|axis| !has_direction(grid, axis) && !grid.unit(axis).is_empty())
        {
            fields.push(("units", each(&|axis| quoted(grid.unit(axis)), "\"\"")));
        }
    }
    if has_layers {
        if fields.iter().all(|(name, _)| *name != "kinds") {
            fields.push(("kinds", "domain domain domain".to_owned()));
        }
        for (name, text) in &mut fields {
            let first = match *name {
                "space directions" => "none ",
                "kinds" => "list ",
                "spacings" => "nan ",
                "units" => "\"\" ",
                _ => "",
            };
            text.insert_str(0, first);
        }
    }
    let mut lines: String = fields.iter().map(|(name, text)| format!("{name}: {text}\n")).collect();
    if let Some(affine) = grid.affine.as_ref().filter(|_| lines.starts_with("space dimension")) {
        let vectors = [&affine.origin].into_iter().chain(&affine.steps).map(|vector| text(vector));
        lines += &format!("{PLACE_KEY}:={}\n", vectors.collect::<Vec<_>>().join(" "));
    }
    lines
}

fn has_direction(grid: &Grid, axis: usize) -> bool {
    let in_space = grid.steps_in_space();
    let has_domains = !in_space.is_empty() && !grid.tags.contains_key(LIST_TAG);
    has_domains || in_space.iter().any(|(other, _)| *other == axis)
}

/// The fields of the affine, in the space of 3D Slicer and ITK. These need a world of as many axes
/// as have a direction, so time gets one more, and a section keeps the nearest two.
fn placing_fields(grid: &Grid) -> Vec<(&'static str, String)> {
    let in_space = grid.steps_in_space();
    let (Some(affine), Some(&(first, _))) = (&grid.affine, in_space.first()) else {
        return Vec::new();
    };
    let mut rows = vec![0, 1, 2];
    match in_space[..] {
        [(_, step)] => rows = vec![main_row(step)],
        [(_, a), (_, b)] => _ = rows.remove(main_row(cross(a, b))),
        _ => {}
    }
    let axes = 0..affine.steps.len();
    let is_domain = |&axis: &usize| affine.steps[axis] == [0.0; 3] && has_direction(grid, axis);
    let domains: Vec<_> = axes.clone().filter(is_domain).collect();
    let projected = |vector: Vector| -> Vec<f64> {
        let kept = rows.iter().map(|&row| swap_lps_and_ras(vector)[row]);
        kept.chain(domains.iter().map(|_| 0.0)).collect()
    };
    let direction = |axis: usize| {
        let (step, mut along) = (affine.steps[axis], projected(affine.steps[axis]));
        if let Some(place) = domains.iter().position(|&domain| domain == axis) {
            along[rows.len() + place] = grid.spacing.as_ref().map_or(1.0, |spacing| spacing[axis]);
        } else if step == [0.0; 3] {
            return "none".to_owned();
        } else {
            let stretch =
                length(step) / length(from_fn(|row| step[row] * f64::from(rows.contains(&row))));
            along.iter_mut().filter(|_| stretch.is_finite()).for_each(|x| *x *= stretch);
        }
        text(&along)
    };
    let kind = |axis| if has_direction(grid, axis) { "domain" } else { "list" };
    let mut fields = vec![
        match (rows.len(), domains.len()) {
            (3, 0) => ("space", "left-posterior-superior".to_owned()),
            (3, 1) => ("space", "left-posterior-superior-time".to_owned()),
            (rows, domains) => ("space dimension", (rows + domains).to_string()),
        },
        ("space directions", axes.clone().map(direction).collect::<Vec<_>>().join(" ")),
        ("kinds", axes.map(kind).collect::<Vec<_>>().join(" ")),
        ("space origin", text(&projected(affine.origin))),
    ];
    let units =
        rows.iter().map(|_| first).chain(domains.iter().copied()).map(|axis| grid.unit(axis));
    if units.clone().any(|unit| !unit.is_empty()) {
        fields.push(("space units", units.map(quoted).collect::<Vec<_>>().join(" ")));
    }
    fields
}

fn text(vector: &[f64]) -> String {
    format!("({})", vector.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
}

fn quoted(unit: &str) -> String {
    format!("\"{}\"", unit.replace(|c: char| c.is_control() || c == '"' || c == '\\', ""))
}
