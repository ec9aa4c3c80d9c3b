//! The spacing, units and orientation in a header.

use std::array::from_fn;

use super::header::{Header, PIXDIM, QFORM_CODE, QOFFSET, QUATERN, SFORM_CODE, SROW, XYZT_UNITS};
use crate::{Affine, Grid};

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
type Frame = ([f64; 3], [[f64; 3]; 3]);

pub(super) fn grid(header: &Header, dimension: usize) -> Grid {
    let mut grid = Grid {
        spacing: Some((0..dimension).map(|axis| spacing(header, axis)).collect()),
        units: Some((0..dimension).map(|axis| unit(header, axis).to_owned()).collect()),
        ..Grid::default()
    };
    let frames = [(SFORM_CODE, sform(header)), (QFORM_CODE, qform(header))];
    let usable = frames.into_iter().find(|(code, (origin, steps))| {
        header.get(*code, 0) > 0.0 && steps.iter().flatten().chain(origin).all(|x| x.is_finite())
    });
    if let Some((code, (origin, steps))) = usable {
        let steps = (0..dimension).map(|axis| steps.get(axis).copied().unwrap_or_default());
        grid.affine = Some(Affine::new(origin, steps.collect()));
        grid.tags.insert(SPACE_TAG.to_owned(), header.get(code, 0).to_string());
    }
    grid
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

fn sform(header: &Header) -> Frame {
    let column = |column| from_fn(|row| header.get(SROW, 4 * row + column));
    (column(3), from_fn(column))
}

fn qform(header: &Header) -> Frame {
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
