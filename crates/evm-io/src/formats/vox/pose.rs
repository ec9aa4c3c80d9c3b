//! Rotations and translations of whole cells.

use std::array::from_fn;

/// A signed permutation of the axes, and then a translation.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    /// The column and the sign of each row's one entry.
    rows: [(usize, i64); 3],
    shift: [i64; 3],
}

impl Pose {
    pub(super) const IDENTITY: Self = Self { rows: [(0, 1), (1, 1), (2, 1)], shift: [0; 3] };

    /// The translation that puts the middle of a model of this size at 0.
    pub(super) fn centring(size: [i64; 3]) -> Self {
        Self { shift: size.map(|side| -(side / 2)), ..Self::IDENTITY }
    }

    pub(super) fn parse(rotation: Option<&str>, translation: Option<&str>) -> Option<Self> {
        let bits = usize::from(rotation.unwrap_or("4").trim().parse::<u8>().ok()?);
        let (first, second) = (bits & 3, bits >> 2 & 3);
        if first == second || first.max(second) > 2 {
            return None;
        }
        let columns = [first, second, 3 - first - second];
        let steps = translation.unwrap_or("0 0 0").split_whitespace();
        let steps: Vec<_> =
            steps.map(|word| word.parse::<i32>().ok().map(i64::from)).collect::<Option<_>>()?;
        let rows = from_fn(|row| (columns[row], if bits >> (4 + row) & 1 == 1 { -1 } else { 1 }));
        Some(Self { rows, shift: steps.try_into().ok()? })
    }

    fn apply(&self, point: [i64; 3]) -> [i64; 3] {
        from_fn(|row| self.rows[row].1 * point[self.rows[row].0] + self.shift[row])
    }

    pub(super) fn after(&self, inner: &Self) -> Self {
        let rows =
            self.rows.map(|(column, sign)| (inner.rows[column].0, sign * inner.rows[column].1));
        Self { rows, shift: self.apply(inner.shift) }
    }

    /// The corners of the box from 0 to `size`, once moved.
    pub(super) fn bounds(&self, size: [i64; 3]) -> [[i64; 3]; 2] {
        let (a, b) = (self.shift, self.apply(size));
        [from_fn(|axis| a[axis].min(b[axis])), from_fn(|axis| a[axis].max(b[axis]))]
    }

    /// The cell that a voxel lands in. On a mirrored axis, its low corner becomes the high one.
    pub(super) fn cell(&self, voxel: [i64; 3]) -> [i64; 3] {
        let corner = self.apply(voxel);
        from_fn(|row| corner[row] + self.rows[row].1.min(0))
    }
}
