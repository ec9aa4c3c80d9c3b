//! What is drawn with: colours, points, strokes and captions.

use crate::base::work::Held;

/// Red, green and blue from 0 to 255.
pub(super) type Rgb = [f32; 3];
/// Pixels right and down from the top left corner.
pub(super) type Point = [f64; 2];

pub(super) const PAPER: Rgb = [255.0; 3];
pub(super) const INK: Rgb = [24.0, 32.0, 48.0];
pub(super) const AXIS_COLORS: [Rgb; 3] =
    [[208.0, 40.0, 44.0], [16.0, 132.0, 60.0], [28.0, 64.0, 200.0]];
pub(super) const PALETTE: [Rgb; 10] = [
    [122.0, 174.0, 230.0],
    [250.0, 178.0, 92.0],
    [128.0, 204.0, 150.0],
    [238.0, 122.0, 116.0],
    [180.0, 150.0, 224.0],
    [240.0, 218.0, 104.0],
    [98.0, 206.0, 212.0],
    [242.0, 160.0, 204.0],
    [188.0, 148.0, 116.0],
    [176.0, 186.0, 196.0],
];

/// Lines of one style, with round ends. A line of no length is a dot.
pub(super) struct Strokes {
    pub color: Rgb,
    pub opacity: f32,
    pub width: f64,
    pub lines: Held<[Point; 2]>,
}

/// A few words or numbers.
pub(super) struct Caption {
    pub text: String,
    /// The middle of the baseline, or its start if the text is listed.
    pub at: Point,
    /// The height of a digit.
    pub height: f64,
    /// Whether it stands in a column of the legend.
    pub is_listed: bool,
}

/// The box around some points, as its low and its high corner.
pub(super) fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f64::MAX; 2], [f64::MIN; 2]], widened)
}

/// The box around a box and a point.
pub(super) fn widened([low, high]: [Point; 2], [x, y]: Point) -> [Point; 2] {
    [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
}
