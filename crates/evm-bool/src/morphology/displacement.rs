//! Where the sides of a solid move to.

use evm_core::Error;
use evm_core::internal::paced_indices;

#[derive(Clone, Copy, Debug)]
pub enum Side {
    Low,
    High,
}

/// Where a side at an ordinal of an axis moves to. It is monotone, and it never puts a low side
/// above a high one that was at or above it.
pub type Displacement<'a> = dyn Fn(usize, Side, i128) -> i128 + Sync + 'a;

/// Where the lines of one axis go.
pub struct MovedLines {
    /// The ordinals on which they land, in increasing order.
    pub lines: Vec<i128>,
    /// For each old line, the new one that it lands on as a low side and as a high side.
    pub images: Vec<[u32; 2]>,
}

impl MovedLines {
    /// Moves the increasing ordinals that `old` gives for the indices below `len`, which must be
    /// less than 2^31.
    pub fn new(
        axis: usize,
        (len, old): (usize, impl Fn(usize) -> i128),
        displacement: &Displacement<'_>,
    ) -> Result<Self, Error> {
        let sides = |line| [Side::Low, Side::High].map(|side| displacement(axis, side, line));
        let mut moved = Vec::with_capacity(len);
        for indices in paced_indices(len) {
            moved.extend(indices?.map(&old).map(sides));
        }
        let (mut lines, mut images) = (Vec::new(), vec![[0; 2]; moved.len()]);
        // Low sides keep their order and so do high sides, so this is a merge.
        let mut next = [0; 2];
        for steps in paced_indices(2 * len) {
            for _ in steps? {
                let Some(high) = moved.get(next[1]) else { break };
                let side = usize::from(moved.get(next[0]).is_none_or(|low| low[0] > high[1]));
                let line = moved[next[side]][side];
                if lines.last() != Some(&line) {
                    lines.push(line);
                }
                images[next[side]][side] = lines.len() as u32 - 1;
                next[side] += 1;
            }
        }
        Ok(MovedLines { lines, images })
    }
}
