//! The spacing, units and orientation in a header.

use std::array::from_fn;

use super::header::{Header, PIXDIM, QFORM_CODE, QOFFSET, QUATERN, SFORM_CODE, SROW, XYZT_UNITS};
use crate::base::grid::vector::{completed, cross, dot, length, normalised};
use crate::base::{Affine, Grid, Reading, WarningKind, Writing};

/// The tag for the code of the space that the affine maps to: 1 scanner, 2 aligned, and so on.
const SPACE_TAG: &str = "nifti.space";

/// The unit codes of `xyzt_units`: bits 0 to 2 for space, 3 to 5 for time.
const UNITS: [(u32, &str); 9] = [
    (1, "m"),
    (2, "mm"),
    (3, "um"),
    (8, "s"),
    (16, "ms"),
    (24, "us"),
    (32, "Hz"),
    (40, "ppm"),
    (48, "rad/s"),
];

/// The origin, and the steps along the three axes of space.
type Orientation = ([f64; 3], [[f64; 3]; 3]);

pub(super) fn grid(header: &Header, dimension: usize) -> Grid {
    let mut grid = Grid {
        spacing: Some((0..dimension).map(|axis| spacing(header, axis)).collect()),
        units: Some((0..dimension).map(|axis| unit(header, axis).to_owned()).collect()),
        ..Grid::default()
    };
    if header.is_analyze() {
        return Grid { units: None, ..grid };
    }
    let orientations = [(SFORM_CODE, sform(header)), (QFORM_CODE, qform(header))];
    let usable = orientations.into_iter().find(|(code, (origin, steps))| {
        header.get(*code, 0) > 0.0 && steps.iter().flatten().chain(origin).all(|x| x.is_finite())
    });
    if let Some((code, (origin, steps))) = usable {
        let steps = (0..dimension).map(|axis| steps.get(axis).copied().unwrap_or_default());
        grid.affine = Some(Affine::new(origin, steps.collect()));
        grid.tags.insert(SPACE_TAG.to_owned(), header.get(code, 0).to_string());
    }
    grid
}

/// Tells where the spacing of `grid`, which has the file's `axes`, is not simply `pixdim`.
pub(super) fn warn_of_spacing(header: &Header, grid: &Grid, axes: &[usize], reading: &mut Reading) {
    let singles = |steps: &Option<Vec<f64>>| -> Vec<f32> {
        steps.iter().flatten().take(3).map(|&step| step as f32).collect()
    };
    if grid.true_spacing() != grid.spacing && reading.options.selection.spacing.is_none() {
        let (pixdim, sform) = (singles(&grid.spacing), singles(&grid.true_spacing()));
        let message =
            format!("pixdim is {pixdim:?}, but measures follow the sform, with {sform:?}");
        reading.warn(WarningKind::Assumed, message);
    }
    let has_sform = header.get(SFORM_CODE, 0) > 0.0;
    let is_missing =
        |&axis: &usize| !(header.get(PIXDIM, axes[axis] + 1).is_normal() || has_sform && axis < 3);
    reading.warn_of_missing_spacing((0..axes.len()).filter(is_missing));
}

/// Writers leave 0 for a step that they do not know, and readers take it as 1.
fn spacing(header: &Header, axis: usize) -> f64 {
    Some(header.get(PIXDIM, axis + 1).abs()).filter(|step| step.is_normal()).unwrap_or(1.0)
}

fn unit(header: &Header, axis: usize) -> &'static str {
    let mask = match axis {
        0..3 => 0o07,
        3 => 0o70,
        _ => 0,
    };
    let code = header.get(XYZT_UNITS, 0) as u32 & mask;
    UNITS.iter().find(|unit| unit.0 == code).map_or("", |unit| unit.1)
}

fn sform(header: &Header) -> Orientation {
    let column = |column| from_fn(|row| header.get(SROW, 4 * row + column));
    (column(3), from_fn(column))
}

fn qform(header: &Header) -> Orientation {
    let vector: [f64; 3] = from_fn(|index| header.get(QUATERN, index));
    let square: f64 = vector.iter().map(|x| x * x).sum();
    // Near a half turn, the root would only magnify the rounding of the stored components.
    let (a, norm) =
        if 1.0 - square < 1e-7 { (0.0, square.sqrt()) } else { ((1.0 - square).sqrt(), 1.0) };
    let [b, c, d] = vector.map(|x| x / norm);
    let axes = [
        [a * a + b * b - c * c - d * d, 2.0 * (b * c + a * d), 2.0 * (b * d - a * c)],
        [2.0 * (b * c - a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d + a * b)],
        [2.0 * (b * d + a * c), 2.0 * (c * d - a * b), a * a + d * d - b * b - c * c],
    ];
    let signs = [1.0, 1.0, if header.get(PIXDIM, 0) < 0.0 { -1.0 } else { 1.0 }];
    let steps = from_fn(|axis| axes[axis].map(|x| x * spacing(header, axis) * signs[axis]));
    (from_fn(|index| header.get(QOFFSET, index)), steps)
}

/// Sets the fields that [`grid`] reads back.
pub(super) fn describe(header: &mut Header, grid: &Grid, writing: &mut Writing) {
    let unit = |axis: usize| grid.unit(axis);
    let code = |name: &str, mask: u32| {
        let name = if matches!(name, "µm" | "μm" | "micron" | "microns") { "um" } else { name };
        UNITS.iter().find(|unit| unit.1 == name && unit.0 & mask != 0).map_or(0, |unit| unit.0)
    };
    // The three axes of space share one unit.
    let is_shared = |axis| unit(axis).is_empty() || code(unit(axis), 0o07) == code(unit(0), 0o07);
    let distance = if (1..3).all(is_shared) { code(unit(0), 0o07) } else { 0 };
    let time = code(unit(3), 0o70);
    let codes = [distance, distance, distance, time, 0, 0, 0];
    if let Some(axis) = (0..7).find(|&axis| codes[axis] == 0 && !unit(axis).is_empty()) {
        let message = format!(
            "NIfTI holds one of m, mm and um for axes 0 to 2 and a unit of time for axis 3, so the \
             unit `{}` of axis {axis} is left out",
            unit(axis)
        );
        writing.warn(WarningKind::Lossy, message);
    }
    header.set(XYZT_UNITS, 0, (distance | time).into());
    for (axis, &step) in grid.spacing.iter().flatten().enumerate() {
        header.set(PIXDIM, axis + 1, step);
    }
    let Some(affine) = &grid.affine else { return };
    if affine.steps.iter().enumerate().any(|(axis, step)| (axis < 3) == (*step == [0.0; 3])) {
        let message =
            "NIfTI places only its first three axes in space, so the orientation is left out";
        return writing.warn(WarningKind::Lossy, message);
    }
    // Viewers must be able to invert the affine.
    let steps = completed(&affine.steps);
    let space = grid.tags.get(SPACE_TAG).and_then(|code| code.parse::<u8>().ok());
    let space = space.filter(|&code| code > 0).unwrap_or(1).into();
    header.set(SFORM_CODE, 0, space);
    for (column, vector) in steps.iter().chain([&affine.origin]).enumerate() {
        (0..3).for_each(|row| header.set(SROW, 4 * row + column, vector[row]));
    }
    // The qform takes the lengths of its steps from `pixdim`.
    let is_as_spaced =
        |axis: usize| (length(steps[axis]) / spacing(header, axis) - 1.0).abs() < 1e-4;
    if let Some((handedness, vector)) = quaternion(steps).filter(|_| (0..3).all(is_as_spaced)) {
        header.set(QFORM_CODE, 0, space);
        header.set(PIXDIM, 0, handedness);
        for (index, component) in vector.into_iter().enumerate() {
            header.set(QUATERN, index, component);
            header.set(QOFFSET, index, affine.origin[index]);
        }
    }
}

/// The handedness and the vector part of the rotation, unless the steps are sheared.
fn quaternion(steps: [[f64; 3]; 3]) -> Option<(f64, [f64; 3])> {
    let [x, y, z] = steps.map(normalised);
    if [dot(x, y), dot(y, z), dot(z, x)].iter().any(|cosine| cosine.abs() > 1e-4) {
        return None;
    }
    let handedness = dot(cross(x, y), z).signum();
    let z = z.map(|component| component * handedness);
    // Each row is the quaternion times four of one component; the largest is the most exact.
    let rows = [
        [1.0 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
        [y[2] - z[1], 1.0 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
        [z[0] - x[2], x[1] + y[0], 1.0 - x[0] + y[1] - z[2], y[2] + z[1]],
        [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1.0 - x[0] - y[1] + z[2]],
    ];
    let row = rows[(0..4).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b]))?];
    let length = row.iter().map(|x| x * x).sum::<f64>().sqrt().copysign(row[0]);
    Some((handedness, from_fn(|index| row[index + 1] / length)))
}
