//! Arrows that show which way the axes run.

use super::camera::Camera;
use super::drawing::Drawing;
use super::ink::{AXIS_COLORS, Caption, Point, Strokes};
use crate::base::work::Held;

/// A picture that is smaller has no room for them.
const LEAST_SIDE: usize = 300;

/// Adds an arrow with its number for each of `axes`, in a corner of the first `cell`.
pub(super) fn add<const N: usize>(
    drawing: &mut Drawing,
    camera: &Camera<N>,
    axes: [usize; N],
    cell: [usize; 2],
) {
    if drawing.size[0].max(drawing.size[1]) < LEAST_SIDE {
        return;
    }
    let (bearings, margin) = (camera.bearings(), (0.037 * cell[0].max(cell[1]) as f64).max(14.0));
    // In the plane they lie in the margin, and run along the solid from its low corner.
    let low_end = |side: usize| match bearings.iter().any(|bearing| bearing[side] < 0.0) {
        true => cell[side] as f64 - margin / 2.0,
        false => margin / 2.0,
    };
    let start = if N == 2 { [0, 1].map(low_end) } else { [1.9 * margin; 2] };
    let (length, height) = (1.2 * margin, (0.36 * margin).max(8.0));
    for (index, ([x, y], axis)) in bearings.into_iter().zip(axes).enumerate() {
        let reach = x.hypot(y);
        // An axis that points at the viewer has no direction to show.
        if reach < 0.2 {
            continue;
        }
        let at = |along: f64, aside: f64| -> Point {
            [start[0] + (along * x - aside * y) / reach, start[1] + (along * y + aside * x) / reach]
        };
        let (tip, barb) = (length * reach, 0.1 * length);
        let ends = [start, at(tip - 2.0 * barb, barb), at(tip - 2.0 * barb, -barb)];
        let lines = Held::taken(ends.map(|end| [end, at(tip, 0.0)]).into());
        drawing.strokes.push(Strokes {
            color: AXIS_COLORS[index],
            opacity: 1.0,
            width: height / 7.0,
            lines,
        });
        let [across, down] = at(tip + 0.8 * height, 0.0);
        drawing.labels.push(Caption {
            text: axis.to_string(),
            at: [across, down + height / 2.0],
            height,
            is_listed: false,
        });
    }
}
