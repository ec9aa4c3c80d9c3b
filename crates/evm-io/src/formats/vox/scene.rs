//! Where the scene graph puts each model.

use std::array::from_fn;

use super::chunks::{Chunks, Node, Shape};
use crate::{Error, Limits, Result, limits};

/// A signed permutation of the axes, and then a translation.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    /// The column and the sign of each row's one entry.
    rows: [(usize, i64); 3],
    shift: [i64; 3],
}

impl Pose {
    pub(super) const IDENTITY: Self = Self { rows: [(0, 1), (1, 1), (2, 1)], shift: [0; 3] };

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

    fn after(&self, inner: &Self) -> Self {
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

/// Each instance in the scene's order, with the pose of its model's own coordinates.
pub(super) fn instances<'a>(
    chunks: &'a Chunks<'a>,
    limits: &Limits,
) -> Result<Vec<(&'a Shape<'a>, Pose)>> {
    let Some(&root) = chunks.nodes.keys().next() else {
        return Ok(chunks.models.iter().take(1).map(|model| (model, Pose::IDENTITY)).collect());
    };
    let (mut placed, mut path, mut work) = (Vec::new(), Vec::new(), 0);
    let mut waiting = vec![(root, Pose::IDENTITY, 0)];
    while let Some((number, pose, depth)) = waiting.pop() {
        path.truncate(depth);
        if path.contains(&number) {
            return Err(Error::malformed(format!("node {number} contains itself")));
        }
        path.push(number);
        limits::check("depth", depth as u128, limits.depth)?;
        // A node counts as the voxels that take as much memory, so that shared groups stay bounded.
        work += 64;
        match chunks
            .nodes
            .get(&number)
            .ok_or_else(|| Error::malformed(format!("node {number} is missing")))?
        {
            Node::Branch(own, children) => {
                waiting.extend(
                    children.iter().rev().map(|&child| (child, pose.after(own), depth + 1)),
                );
            }
            Node::Model(index) => {
                let model = chunks.models.get(*index as usize);
                let model =
                    model.ok_or_else(|| Error::malformed(format!("model {index} is missing")))?;
                let centred = Pose { shift: model.size.map(|side| -(side / 2)), ..Pose::IDENTITY };
                placed.push((model, pose.after(&centred)));
                work += model.voxels.len() as u128;
            }
        }
        limits::check("shapes", work, limits.shapes)?;
    }
    Ok(placed)
}
