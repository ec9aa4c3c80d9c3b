//! The spacing, units and orientation in a header. ITK's world is left-posterior-superior.

use std::array::from_fn;

use super::header::Header;
use crate::base::grid::{units, vector};
use crate::base::{Affine, Grid, Reading, Result, WarningKind, Writing};
use crate::formats::volume::swap_lps_and_ras;

pub(super) fn grid(header: &Header, axes: usize, reading: &mut Reading) -> Result<Grid> {
    let name =
        if header.get("ElementSpacing").is_some() { "ElementSpacing" } else { "ElementSize" };
    let given = header.numbers(name, axes)?;
    // A negative step runs against its direction.
    let step = |axis: usize| given.as_ref().map(|all| all[axis]).filter(|step| step.is_normal());
    let steps: Vec<_> = (0..axes).map(|axis| step(axis).unwrap_or(1.0)).collect();
    let affine = affine(header, &steps, reading)?;
    let mut grid = Grid::default();
    if affine.is_none() && (0..axes).all(|axis| step(axis).is_none()) {
        return Ok(grid);
    }
    let missing: Vec<_> = (0..axes).filter(|&axis| step(axis).is_none()).collect();
    reading.warn_of_missing_spacing(missing.iter().copied());
    let length =
        |axis: usize| match affine.as_ref().map(|affine| vector::length(affine.steps[axis])) {
            // A direction is a unit vector only by custom.
            Some(length) if axis < 3 && (length / steps[axis].abs() - 1.0).abs() > 1e-4 => length,
            _ => steps[axis].abs(),
        };
    let unit = match header.get("DistanceUnits") {
        None | Some("?") => "mm",
        Some(unit) => unit,
    };
    grid.spacing = Some((0..axes).map(length).collect());
    grid.units = Some((0..axes).map(|axis| if axis < 3 { unit } else { "" }.to_owned()).collect());
    Ok(Grid { affine, ..grid })
}

fn affine(header: &Header, spacing: &[f64], reading: &mut Reading) -> Result<Option<Affine>> {
    let axes = spacing.len();
    let offset = header.numbers("Offset", axes)?;
    let matrix = header.numbers("TransformMatrix", axes * axes)?;
    if offset.is_none() && matrix.is_none() {
        return Ok(None);
    }
    let mut give_up = |cause: &str| {
        reading.warn(WarningKind::Assumed, format!("{cause}, so the image has no place"));
        Ok(None)
    };
    let letters = header.get("AnatomicalOrientation").unwrap_or_default();
    if matrix.is_none() && !letters.starts_with('?') && !"RAI".starts_with(letters) {
        return give_up(&format!(
            "there is no `TransformMatrix`, and the axes may be {letters} or, as ITK takes them, RAI"
        ));
    }
    let entry = |axis: usize, row: usize| match &matrix {
        Some(matrix) if row < axes => matrix[axis * axes + row],
        _ => f64::from(axis == row),
    };
    let step = |axis: usize| swap_lps_and_ras(from_fn(|row| entry(axis, row) * spacing[axis]));
    let steps: Vec<_> = (0..axes).map(step).collect();
    let fits = |(axis, &step): (usize, &[f64; 3])| match axis {
        ..3 => vector::length(step).is_normal(),
        _ => step == [0.0; 3],
    };
    if !steps.iter().enumerate().all(fits) {
        return give_up("`TransformMatrix` does not put just the first three axes in space");
    }
    let origin = from_fn(|row| offset.iter().flatten().nth(row).copied().unwrap_or(0.0));
    Ok(Some(Affine::new(swap_lps_and_ras(origin), steps)))
}

/// The fields that [`grid`] reads back.
pub(super) fn fields(grid: &Grid, axes: usize, writing: &mut Writing) -> String {
    let line = |name: &str, numbers: Vec<f64>| {
        let words: Vec<_> = numbers.iter().map(f64::to_string).collect();
        format!("{name} = {}\n", words.join(" "))
    };
    let unit = |axis: usize| grid.unit(axis);
    // ITK heeds no unit here, but it turns the lengths of NIfTI and of pictures into millimetres.
    let is_converted = grid.affine.is_none() || grid.tags.contains_key("nifti.space");
    let own = if is_converted || units::ratio(unit(0), "mm").is_none() { "mm" } else { unit(0) };
    let scale = |axis: usize| units::ratio(unit(axis), own).filter(|_| axis < 3);
    if let Some(axis) = (0..axes).find(|&axis| scale(axis).is_none() && !unit(axis).is_empty()) {
        let message = format!("MetaImage cannot hold the unit {} of axis {axis}", unit(axis));
        writing.warn(WarningKind::Lossy, message);
    }
    let scale = |axis: usize| scale(axis).unwrap_or(1.0);
    let mut spacing: Option<Vec<_>> =
        (grid.spacing.as_ref()).map(|all| (0..axes).map(|axis| all[axis] * scale(axis)).collect());
    let mut fields = if own == "mm" { String::new() } else { format!("DistanceUnits = {own}\n") };
    if let Some(affine) = grid.affine.as_ref().filter(|affine| can_hold(affine, writing)) {
        let spacing = spacing.get_or_insert_with(|| vec![1.0; axes]);
        let mut matrix = Vec::new();
        for (axis, &step) in affine.steps.iter().enumerate() {
            let (step, length) = (swap_lps_and_ras(step), vector::length(step));
            matrix.extend((0..axes).map(|row| match step.get(row) {
                Some(x) if axis < 3 => x / length,
                _ => f64::from(axis == row),
            }));
            if axis < 3 {
                spacing[axis] = length * scale(0);
            }
        }
        let origin = swap_lps_and_ras(affine.origin);
        let offset = (0..axes).map(|row| origin.get(row).map_or(0.0, |x| x * scale(0)));
        fields.extend([line("TransformMatrix", matrix), line("Offset", offset.collect())]);
    }
    fields + &spacing.map(|spacing| line("ElementSpacing", spacing)).unwrap_or_default()
}

/// An image has a world of its own dimension. This warns of what does not fit into that.
fn can_hold(affine: &Affine, writing: &mut Writing) -> bool {
    let axes = affine.steps.len();
    let is_inside = |vector: &[f64; 3], slack| vector.iter().skip(axes).all(|x| x.abs() <= slack);
    let fits = affine.steps.iter().enumerate().all(|(axis, step)| {
        let length = vector::length(*step);
        (axis < 3) == (length > 0.0) && is_inside(step, 1e-6 * length)
    });
    if !fits || !is_inside(&affine.origin, 0.0) {
        let part = if fits { "height" } else { "place" };
        let message = format!("a {axes}D MetaImage cannot hold this solid's {part} in the world");
        writing.warn(WarningKind::Lossy, message);
    }
    fits
}
