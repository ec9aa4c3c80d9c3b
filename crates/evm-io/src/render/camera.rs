//! Which way a solid's axes point in the picture.

use std::array::from_fn;

use super::options::{RenderOptions, Up, View};
use super::subject::Ruler;
use crate::base::Grid;
pub(super) use crate::base::grid::vector::{Vector, dot};
use crate::base::grid::vector::{cross, length, normalised};

/// How many times longer than the next an axis may be before the solid is too thin to show: the
/// longest, which makes a needle, and the second, which makes a sheet.
const MOST_RATIOS: [f64; 2] = [300.0, 1e4];

/// A parallel projection of the unit cube. Its results run right, down and toward the viewer.
#[derive(Clone, Copy)]
pub(super) struct Camera<const N: usize> {
    /// The direction of each axis, as a unit vector.
    directions: [Vector; N],
    /// The cube's length along each axis.
    lengths: [f64; N],
    origin: Vector,
    /// How many times longer each axis is drawn than it is.
    pub stretches: [f64; N],
}

impl<const N: usize> Camera<N> {
    fn new(directions: [Vector; N], spacing: [f64; N], rulers: &[Ruler; N]) -> Self {
        // Logarithms, since a span times its spacing may be more than a float holds.
        let logs: [f64; N] = from_fn(|axis| rulers[axis].half_span().ln() + spacing[axis].ln());
        let (mut order, mut gains) = (from_fn::<_, N, _>(|axis| axis), [0.0; N]);
        order.sort_by(|&a, &b| logs[b].total_cmp(&logs[a]));
        for (pair, most) in order.windows(2).zip(MOST_RATIOS) {
            let gap = logs[pair[0]] - logs[pair[1]];
            gains[pair[1]] = gains[pair[0]] + if gap > most.ln() { gap } else { 0.0 };
        }
        let lengths = from_fn(|axis| (logs[axis] + gains[axis] - logs[order[0]]).exp());
        Self { directions, lengths, origin: [0.0; 3], stretches: gains.map(f64::exp) }
    }

    pub fn project(&self, point: [f64; N]) -> Vector {
        let mut sum = self.origin;
        for ((x, length), direction) in point.iter().zip(self.lengths).zip(self.directions) {
            sum = from_fn(|row| sum[row] + x * length * direction[row]);
        }
        sum
    }

    /// Which way each axis runs in the picture, shortened as it points at the viewer.
    pub fn bearings(&self) -> [[f64; 2]; N] {
        self.directions.map(|[x, y, _]| [x, y])
    }

    /// Where a point falls in the picture.
    pub fn place(&self, point: [f64; N]) -> [f64; 2] {
        let [x, y, _] = self.project(point);
        [x, y]
    }

    /// The camera whose picture is `scale` times as large, and then moved by `shift`.
    pub fn zoomed(&self, scale: f64, shift: [f64; 2]) -> Self {
        let shift = [shift[0], shift[1], 0.0];
        Self {
            lengths: self.lengths.map(|length| length * scale),
            origin: from_fn(|row| self.origin[row] * scale + shift[row]),
            ..*self
        }
    }
}

impl Camera<2> {
    /// Axis 0 to the right, and axis 1 a short way up.
    pub fn for_bar() -> Self {
        let directions = [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
        Self { directions, lengths: [1.0, 0.05], origin: [0.0; 3], stretches: [1.0; 2] }
    }

    pub fn for_plane(grid: &Grid, rulers: &[Ruler; 2], options: &RenderOptions) -> Self {
        let (up, rightward) = match options.up {
            Some(up) => (up, 1.0),
            None => upright_in_world(grid).unwrap_or((customary_up(grid, options), 1.0)),
        };
        let mut directions = [[rightward, 0.0, 0.0]; 2];
        directions[up.axis] = [0.0, -up.sign(), 0.0];
        Self::new(directions, spacing(grid, [0, 1]), rulers)
    }
}

/// Arrays are shown as matrices and other rasters as pictures. The rest have y up.
fn customary_up(grid: &Grid, options: &RenderOptions) -> Up {
    if options.is_from("npy") || options.is_from("npz") {
        Up::against(0)
    } else if grid.extent.is_some() && !options.is_from("nii") {
        Up::against(1)
    } else {
        Up::along(1)
    }
}

/// The way up for a slice of a scan, and the sign of the other axis: superior or else anterior
/// is up, and right or else anterior is to the right.
fn upright_in_world(grid: &Grid) -> Option<(Up, f64)> {
    let steps = &grid.affine.as_ref()?.steps;
    let nearest = |axis: usize| {
        let step = steps[axis];
        let row = (0..3).max_by(|&a, &b| step[a].abs().total_cmp(&step[b].abs()))?;
        (step[row] != 0.0).then_some((row, step[row].signum()))
    };
    let nearest = [nearest(0)?, nearest(1)?];
    let axis = usize::from(nearest[1].0 >= nearest[0].0);
    Some((Up { axis, reversed: nearest[axis].1 < 0.0 }, nearest[1 - axis].1))
}

fn spacing<const N: usize>(grid: &Grid, axes: [usize; N]) -> [f64; N] {
    let spacing = grid.measured().spacing;
    axes.map(|axis| spacing.as_ref().map_or(1.0, |spacing| spacing[axis]))
}

impl Camera<3> {
    /// Looks at the three `axes` of the grid.
    pub fn for_space(
        grid: &Grid,
        axes: [usize; 3],
        rulers: &[Ruler; 3],
        options: &RenderOptions,
    ) -> Self {
        let up = options.up.or(options.is_from("binvox").then_some(Up::along(1)));
        let steps = grid.affine.as_ref().map(|affine| axes.map(|axis| affine.steps[axis]));
        let steps = steps.filter(|steps| {
            let [a, b, c] = steps.map(normalised);
            up.is_none() && dot(a, cross(b, c)).abs() > 1e-6
        });
        let (world, spacing) = match steps {
            Some(steps) => (steps.map(normalised), steps.map(length)),
            None => (turned(up.unwrap_or(Up::along(2))), spacing(grid, axes)),
        };
        // Voxel models face −y. Scans face +y, and figures of boxes are seen from there too.
        let faces_minus_y = options.is_from("vox") || up.is_some_and(|up| up.axis == 1);
        let azimuth = if faces_minus_y { 35.0 } else { 125.0 };
        let view = options.view.unwrap_or(View { azimuth, elevation: 25.0 });
        let (sin_a, cos_a) = view.azimuth.to_radians().sin_cos();
        let (sin_e, cos_e) = view.elevation.to_radians().sin_cos();
        let right = [cos_a, sin_a, 0.0];
        let toward = [sin_a * cos_e, -cos_a * cos_e, sin_e];
        let rows = [right, cross(right, toward), toward];
        Self::new(world.map(|direction| rows.map(|row| dot(row, direction))), spacing, rulers)
    }

    /// The unit normal, in the picture's axes, of the faces that look up `axis`.
    pub fn normal(&self, axis: usize) -> Vector {
        let [own, next, last] = from_fn(|turn| self.directions[(axis + turn) % 3]);
        let normal = normalised(cross(next, last));
        normal.map(|x| x * dot(normal, own).signum())
    }
}

/// Where each axis points in a world whose z is up.
fn turned(up: Up) -> [Vector; 3] {
    let (x, y, z) = ([1.0, 0.0, 0.0], [0.0, up.sign(), 0.0], [0.0, 0.0, up.sign()]);
    match up.axis {
        0 => [z, x, y],
        1 => [x, z, y.map(|x| -x)],
        _ => [x, y, z],
    }
}
