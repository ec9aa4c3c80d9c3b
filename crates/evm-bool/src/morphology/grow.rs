//! Moving the sides of a solid outwards.

use evm_core::internal::{
    Block, Key, Lattice, Meter, Overspent, PointList, RawEvm, par, sweep, with_key_type,
};

use super::{bit_volume, edges};
use crate::cover::union_of_boxes;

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
    /// Moves the increasing ordinals `old`, of which there must be fewer than 2^31.
    pub fn new(
        axis: usize,
        old: impl Iterator<Item = i128>,
        displacement: &Displacement<'_>,
    ) -> Self {
        let moved: Vec<_> = old
            .map(|line| [Side::Low, Side::High].map(|side| displacement(axis, side, line)))
            .collect();
        let (mut lines, mut images) = (Vec::new(), vec![[0; 2]; moved.len()]);
        // Low sides keep their order and so do high sides, so this is a merge.
        let mut next = [0; 2];
        while let Some(high) = moved.get(next[1]) {
            let side = usize::from(moved.get(next[0]).is_none_or(|low| low[0] > high[1]));
            let line = moved[next[side]][side];
            if lines.last() != Some(&line) {
                lines.push(line);
            }
            images[next[side]][side] = lines.len() as u32 - 1;
            next[side] += 1;
        }
        MovedLines { lines, images }
    }
}

/// The union of the boxes of `solid`, each with its sides moved.
pub fn grow(
    solid: &RawEvm,
    limit: usize,
    displacement: &Displacement<'_>,
) -> Result<RawEvm, Overspent> {
    if solid.is_empty() {
        return Ok(solid.clone());
    }
    par::in_pool(solid.len(), || {
        with_key_type!(solid.chart().width(), K => {
            let meter = &Meter::new(limit);
            let squeezed = || Lattice::<K>::squeezed(&[solid], bit_volume::words_per_vertex(solid))?.pop();
            let grown = bit_volume::grow(solid, displacement, meter)
                .or_else(|| bit_volume::grow(&squeezed()?, displacement, meter))
                .or_else(|| edges::grow(solid, displacement, meter));
            meter.check()?;
            grown.map_or_else(|| grow_boxes::<K>(solid, displacement, limit), Ok)
        })
    })
}

fn grow_boxes<K: Key>(
    solid: &RawEvm,
    displacement: &Displacement<'_>,
    limit: usize,
) -> Result<RawEvm, Overspent> {
    let (packing, meter) = (solid.packing::<K>(), Meter::new(limit));
    let blocks = sweep::decompose_within(solid.keys(), packing, 0, Vec::new(), &meter);
    meter.check()?;
    let moved = |blocks: &[Block<K>]| {
        let (mut corners, mut corner) = (PointList::new(solid.dims()), vec![0; solid.dims()]);
        corners.reserve(2 * blocks.len());
        for (side, key) in
            blocks.iter().flat_map(|block| [(Side::Low, block.lo), (Side::High, block.hi)])
        {
            for (axis, slot) in corner.iter_mut().enumerate() {
                *slot = displacement(
                    axis,
                    side,
                    solid.chart().scale(axis).ordinal(packing.get(key, axis)),
                );
            }
            corners.push(&corner);
        }
        corners
    };
    let pieces = blocks.chunks(blocks.len().div_ceil(par::parts(blocks.len(), 1 << 12)));
    let mut corners = PointList::new(solid.dims());
    par::map(pieces.collect(), moved).into_iter().for_each(|piece| corners.append(piece));
    drop(blocks);
    union_of_boxes(corners, limit)
}
