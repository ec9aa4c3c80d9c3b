//! The spacing and position in a header, along X, Y and Z.

use std::array::from_fn;

use super::header::{
    ANGLES, Header, INTERVALS, LENGTHS, ORIGIN, SPACE_GROUP, STANDARD_ORIGIN, STARTS,
};
use crate::base::grid::{UNNAMED_WORLD_TAG, vector};
use crate::base::{Affine, Error, Grid, Reading, Result, WarningKind};

pub(super) fn grid(header: Header, dimension: usize, reading: &mut Reading) -> Result<Grid> {
    let (lengths, intervals) = (header.reals(LENGTHS), header.wholes(INTERVALS));
    let step = |axis: usize| {
        let step = (axis < 3).then(|| lengths[axis] / f64::from(intervals[axis]));
        step.filter(|&step| step.is_normal() && step > 0.0)
    };
    let starts = header.axes()?.map(|stored| f64::from(header.wholes(STARTS)[stored]));
    let missing: Vec<_> = (0..dimension).filter(|&axis| step(axis).is_none()).collect();
    if missing.len() == dimension {
        if starts != [0.0; 3] || header.has_signature() && header.reals(ORIGIN) != [0.0; 3] {
            let message = "the map has a start or an origin but no spacing, so it has no place";
            reading.warn(WarningKind::Assumed, message);
        }
        return Ok(Grid::default());
    }
    reading.warn_of_missing_spacing(missing.iter().copied());
    let spacing = |axis: usize| step(axis).unwrap_or(1.0);
    // Only a crystal has angles, and the writers of tomograms leave anything there.
    let angles = if header.whole(SPACE_GROUP) == 0 { [90.0; 3] } else { header.reals(ANGLES) };
    let directions = directions(angles)?;
    let steps: [_; 3] = from_fn(|axis| directions[axis].map(|x| x * spacing(axis)));
    let affine = origin(header, starts, steps, reading).map(|origin| {
        let step = |axis: usize| steps.get(axis).copied().unwrap_or_default();
        Affine::new(origin, (0..dimension).map(step).collect())
    });
    let unit = |axis: usize| if axis < 3 { "angstrom" } else { "" }.to_owned();
    let (spacing, units) = ((0..dimension).map(spacing), (0..dimension).map(unit));
    let tags = affine.iter().map(|_| (UNNAMED_WORLD_TAG.to_owned(), String::new())).collect();
    let (spacing, units) = (Some(spacing.collect()), Some(units.collect()));
    Ok(Grid { spacing, units, affine, tags, ..Grid::default() })
}

/// The edges of a crystal's cell, with the first along X and the second in the plane of X and Y.
fn directions(angles: [f64; 3]) -> Result<[[f64; 3]; 3]> {
    // Writers that know no crystals leave zeros.
    let cosine =
        |angle: f64| if angle == 90.0 || angle == 0.0 { 0.0 } else { angle.to_radians().cos() };
    let [alpha, beta, gamma] = angles.map(cosine);
    let sine = (1.0 - gamma * gamma).sqrt();
    let lean = (alpha - beta * gamma) / sine;
    let height = (1.0 - beta * beta - lean * lean).sqrt();
    if !height.is_normal() {
        return Err(Error::malformed(format!("no cell has the angles {angles:?}")));
    }
    Ok([[1.0, 0.0, 0.0], [gamma, sine, 0.0], [beta, lean, height]])
}

/// Crystallographers place a map by its first indices, and microscopists by its origin.
fn origin(
    header: Header,
    starts: [f64; 3],
    steps: [[f64; 3]; 3],
    reading: &mut Reading,
) -> Option<[f64; 3]> {
    let by_start =
        from_fn(|row| (0..3).map(|axis| starts[axis] * steps[axis][row]).sum::<f64>() + 0.0);
    if !header.has_signature() {
        return (starts != [0.0; 3]).then_some(by_start);
    }
    let is_negated = header.imod_flag(STANDARD_ORIGIN) == Some(false) && !header.is_mrc2014();
    let stated = header.reals(ORIGIN).map(|x| if is_negated { 0.0 - x } else { x + 0.0 });
    let apart = vector::length(from_fn(|row| stated[row] - by_start[row]));
    if stated == [0.0; 3] || apart < 0.01 * vector::length(steps[0]) {
        return Some(by_start);
    }
    if starts == [0.0; 3] && apart.is_finite() {
        return Some(stated);
    }
    let message = format!(
        "the origin is {stated:?}, but the start gives {by_start:?}, so the map has no place"
    );
    reading.warn(WarningKind::Assumed, message);
    None
}
