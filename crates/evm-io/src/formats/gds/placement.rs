//! Where references put their cells.

use std::ops::{Add, Mul};

/// One cell placed in another, once or as an array.
pub(super) struct Reference {
    pub(super) cell: usize,
    pub(super) offset_in_file: u64,
    /// Mirror about the x axis, magnify, turn anticlockwise, then move to the origin.
    pub(super) is_mirrored: bool,
    pub(super) magnification: f64,
    pub(super) degrees: f64,
    pub(super) origin: [i64; 2],
    /// Whether the magnification, and the angle, must not add to those of the references above.
    pub(super) is_absolute: [bool; 2],
    /// Columns and rows.
    pub(super) counts: [u16; 2],
    /// From the origin across all columns, and across all rows.
    pub(super) spans: [[i64; 2]; 2],
}

/// A linear map by rows, and then a shift.
#[derive(Clone, Copy)]
pub(super) struct Placement<T> {
    matrix: [[T; 2]; 2],
    shift: [T; 2],
}

impl<T: Copy + From<i8> + Add<Output = T> + Mul<Output = T>> Placement<T> {
    pub(super) fn identity() -> Self {
        Self { matrix: [[1, 0], [0, 1]].map(|row| row.map(T::from)), shift: [T::from(0); 2] }
    }

    #[inline]
    pub(super) fn apply(&self, [x, y]: [T; 2]) -> [T; 2] {
        let row = |i: usize| self.matrix[i][0] * x + self.matrix[i][1] * y + self.shift[i];
        [row(0), row(1)]
    }

    /// `inner`, and then this.
    pub(super) fn after(&self, inner: &Self) -> Self {
        let [upper, lower] = inner.matrix;
        let matrix = self.matrix.map(|[a, b]| [0, 1].map(|j| a * upper[j] + b * lower[j]));
        Self { matrix, shift: self.apply(inner.shift) }
    }
}

impl Placement<f64> {
    /// Whether it turns by other than right angles.
    pub(super) fn is_oblique(&self) -> bool {
        let [cosine, sine] = self.matrix[0].map(f64::abs);
        cosine.min(sine) > 1e-12 * cosine.max(sine)
    }

    /// The same placement, of a reference that is exact.
    pub(super) fn to_whole(self) -> Placement<i64> {
        let whole = |pair: [f64; 2]| pair.map(|x| x as i64);
        Placement { matrix: self.matrix.map(whole), shift: whole(self.shift) }
    }
}

/// `value`, or the multiple of `step` that it misses only by the rounding of 32-bit floats.
pub(super) fn snapped(value: f64, step: f64) -> f64 {
    let multiple = (value / step).round() * step;
    let slack = (3e-7 * multiple.abs().max(step)).min(1e-3);
    if (value - multiple).abs() <= slack { multiple } else { value }
}

impl Reference {
    pub(super) fn count(&self) -> u64 {
        u64::from(self.counts[0]) * u64::from(self.counts[1])
    }

    /// Whether axis-aligned shapes stay so, and on whole coordinates.
    pub(super) fn is_exact(&self) -> bool {
        let divides = |i: usize| self.spans[i].iter().all(|x| x % i64::from(self.counts[i]) == 0);
        self.degrees % 90.0 == 0.0 && self.magnification.fract() == 0.0 && divides(0) && divides(1)
    }

    /// No placement moves the cell's origin further than this.
    pub(super) fn reach(&self) -> f64 {
        let parts = [self.origin, self.spans[0], self.spans[1]];
        parts.as_flattened().iter().map(|x| x.abs()).sum::<i64>() as f64
    }

    pub(super) fn placements(&self) -> impl Iterator<Item = Placement<f64>> {
        let (sine, cosine) = match self.degrees.rem_euclid(360.0) {
            0.0 => (0.0, 1.0),
            90.0 => (1.0, 0.0),
            180.0 => (0.0, -1.0),
            270.0 => (-1.0, 0.0),
            degrees => degrees.to_radians().sin_cos(),
        };
        let flip = if self.is_mirrored { -1.0 } else { 1.0 };
        let matrix = [[cosine, -sine * flip], [sine, cosine * flip]]
            .map(|row| row.map(|x| x * self.magnification));
        let part = |side: usize, index: u16, axis: usize| {
            (self.spans[side][axis] * i64::from(index)) as f64 / f64::from(self.counts[side])
        };
        (0..self.counts[0]).flat_map(move |column| {
            (0..self.counts[1]).map(move |row| {
                let shift = |i| self.origin[i] as f64 + part(0, column, i) + part(1, row, i);
                Placement { matrix, shift: [shift(0), shift(1)] }
            })
        })
    }
}
