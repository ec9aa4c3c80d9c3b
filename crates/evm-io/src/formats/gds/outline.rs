//! The outlines of shapes, and of paths in particular.

use std::f64::consts::PI;

use crate::formats::polygons::fill::{Point, edges};
use crate::formats::polygons::union::{Rectangle, rectangle};

/// A closed line, around the points that it winds about. The first point is not repeated.
pub(super) type Ring = Vec<Point>;

/// One shape: the union of some rings.
pub(super) struct Figure(pub(super) Vec<Ring>);

/// How far the arithmetic of a rotation or magnification may leave a point from a whole number.
const SLACK: f64 = 1e-5;

impl Figure {
    pub(super) fn of_rectangle(corners: Rectangle) -> Self {
        let [low, high] = corners.map(|corner| corner.map(|x| x as f64));
        Self(vec![vec![low, [high[0], low[1]], high, [low[0], high[1]]]])
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flatten().copied()
    }

    pub(super) fn map(&self, place: impl Fn(Point) -> Point) -> Self {
        Self(self.0.iter().map(|ring| ring.iter().copied().map(&place).collect()).collect())
    }

    /// The start of an edge that is slanted or begins between whole coordinates.
    pub(super) fn flaw(&self) -> Option<Point> {
        let near = |a: f64, b: f64| (a - b).abs() <= SLACK;
        let is_sound = |[from, to]: [Point; 2]| {
            from.iter().all(|&x| near(x, x.round())) && (0..2).any(|i| near(from[i], to[i]))
        };
        self.0.iter().flat_map(|ring| edges(ring)).find(|&edge| !is_sound(edge)).map(|edge| edge[0])
    }

    /// Its only ring without repeated points, if all are whole.
    pub(super) fn whole_ring(&self) -> Option<Vec<[i128; 2]>> {
        let [ring] = &self.0[..] else { return None };
        let is_whole = ring.as_flattened().iter().all(|x| (x - x.round()).abs() <= SLACK);
        let steps = edges(ring).map(|edge| edge.map(|point| point.map(|x| x.round() as i128)));
        is_whole.then(|| steps.filter(|[from, to]| from != to).map(|[from, _]| from).collect())
    }

    /// The least rectangle of whole coordinates around it.
    pub(super) fn bounds(&self) -> Rectangle {
        let on = |axis: usize| self.points().map(move |point| point[axis]);
        [
            [0, 1].map(|axis| (on(axis).fold(f64::INFINITY, f64::min) + SLACK).floor() as i64),
            [0, 1].map(|axis| (on(axis).fold(f64::NEG_INFINITY, f64::max) - SLACK).ceil() as i64),
        ]
    }

    pub(super) fn is_aligned(&self) -> bool {
        self.flaw().is_none()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Ends {
    /// Cut square, this far beyond the first and the last point.
    Extended([i64; 2]),
    /// Cut square, half the width beyond, rounded down.
    Square,
    Round,
}

pub(super) struct Path<'a> {
    /// The centre line, of at least one point.
    pub(super) points: &'a [[i64; 2]],
    /// Negative if magnification does not apply to it.
    pub(super) width: i64,
    pub(super) ends: Ends,
}

/// `length` along `direction` from `point`.
fn moved(point: Point, direction: Point, length: f64) -> Point {
    [point[0] + direction[0] * length, point[1] + direction[1] * length]
}

fn left_of([x, y]: Point) -> Point {
    [-y, x]
}

impl Path<'_> {
    /// Whether the path is axis-aligned but for an odd width, which puts its edges on halves.
    pub(super) fn is_widened(&self) -> bool {
        self.width % 2 != 0
            && !matches!(self.ends, Ends::Round)
            && self.points.windows(2).all(|pair| (0..2).any(|i| pair[0][i] == pair[1][i]))
    }

    /// Whether an end lies less than half the width beyond a bend. Tools then draw it differently.
    pub(super) fn has_stub(&self) -> bool {
        if self.points.len() < 3 {
            return false;
        }
        let (points, [before, after]) = (self.bends(), self.extensions());
        let last = points.len() - 1;
        let is_short = |a: Point, b: Point, extension: f64| {
            (a[0] - b[0]).hypot(a[1] - b[1]) + extension < self.half_width()
        };
        last > 1
            && (is_short(points[0], points[1], before)
                || is_short(points[last], points[last - 1], after))
    }

    fn half_width(&self) -> f64 {
        (self.width.abs() + i64::from(self.is_widened())) as f64 / 2.0
    }

    fn extensions(&self) -> [f64; 2] {
        match self.ends {
            Ends::Extended(lengths) => lengths.map(|length| length as f64),
            Ends::Square => [(self.width.abs() / 2) as f64; 2],
            Ends::Round => [0.0; 2],
        }
    }

    /// The outline of a straight axis-aligned path, which nearly all are.
    pub(super) fn as_rectangle(&self) -> Option<Rectangle> {
        let (&[mut from, mut to], Ends::Extended(_) | Ends::Square) = (self.points, self.ends)
        else {
            return None;
        };
        let along = (0..2).find(|&axis| from[1 - axis] == to[1 - axis])?;
        let forward = if to[along] < from[along] { -1 } else { 1 };
        let ([before, after], half) = (self.extensions(), self.half_width() as i64);
        from[along] -= forward * before as i64;
        to[along] += forward * after as i64;
        from[1 - along] -= half;
        to[1 - along] += half;
        Some(rectangle(from, to))
    }

    /// A ring for each segment, for the outer side of each bend and for each round end. Where two
    /// of them meet they share whole edges, so that staircases leave no cracks.
    pub(super) fn outline(&self) -> Figure {
        let mut points = self.bends();
        let direction = |pair: &[Point]| {
            let (x, y) = (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
            let length = x.hypot(y);
            if length == 0.0 { [1.0, 0.0] } else { [x / length, y / length] }
        };
        let directions: Vec<Point> = points.windows(2).map(direction).collect();
        let (half, [before, after], last) =
            (self.half_width(), self.extensions(), points.len() - 1);
        points[0] = moved(points[0], directions[0], -before);
        points[last] = moved(points[last], directions[last - 1], after);

        let mut rings = Vec::new();
        for (pair, &direction) in points.windows(2).zip(&directions) {
            let side = |end: usize, offset| moved(pair[end], left_of(direction), offset);
            let (right, left) = ([side(0, -half), side(1, -half)], [side(0, half), side(1, half)]);
            rings.push(vec![pair[0], right[0], right[1], pair[1], left[1], left[0]]);
        }
        let bends = points[1..].iter().zip(directions.windows(2));
        rings.extend(bends.map(|(&point, pair)| bend(point, pair[0], pair[1], half)));
        if let Ends::Round = self.ends {
            rings.push(half_disc(points[0], directions[0].map(|x| -x), half));
            rings.push(half_disc(points[last], directions[last - 1], half));
        }
        Figure(rings)
    }

    /// The two ends, and between them the points at which the direction changes.
    fn bends(&self) -> Vec<Point> {
        let mut kept: Vec<[i64; 2]> = Vec::with_capacity(self.points.len());
        for &point in self.points {
            if let [.., before, middle] = kept[..] {
                let [a, b] = [[before, middle], [middle, point]]
                    .map(|[from, to]| [0, 1].map(|axis| i128::from(to[axis] - from[axis])));
                if a[0] * b[1] == a[1] * b[0] && a[0] * b[0] + a[1] * b[1] >= 0 {
                    kept.pop();
                }
            }
            if kept.last() != Some(&point) {
                kept.push(point);
            }
        }
        if let [only] = kept[..] {
            kept.push(only);
        }
        kept.into_iter().map(|point| point.map(|x| x as f64)).collect()
    }
}

/// What two segments leave open on the outer side of a bend: a mitre, which is cut off at half
/// the width where the path turns by more than a right angle.
fn bend(point: Point, from: Point, to: Point, half: f64) -> Ring {
    let (sine, cosine) = (from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]);
    let outward = if sine > 0.0 { -half } else { half };
    let [start, end] = [from, to].map(|direction| moved(point, left_of(direction), outward));
    let reach = if cosine > 0.0 { half * sine.abs() / (1.0 + cosine) } else { half };
    vec![point, start, moved(start, from, reach), moved(end, to, -reach), end]
}

fn half_disc(centre: Point, direction: Point, radius: f64) -> Ring {
    // A chord then strays from the arc by less than a seventh of a unit, up to a radius of 10^5.
    let chords = (3.0 * radius.sqrt()).clamp(4.0, 1024.0) as u32;
    let side = |offset| moved(centre, left_of(direction), offset);
    let arc = (1..chords).map(|index| {
        let (sine, cosine) = (PI * f64::from(index) / f64::from(chords)).sin_cos();
        moved(side(radius * cosine), direction, radius * sine)
    });
    [side(-radius), centre, side(radius)].into_iter().chain(arc).collect()
}
