//! Moving the sides of a solid outwards.

use evm_core::internal::{Block, Key, Lattice, PointList, Solid, par, with_key_type};

use super::bit_volume;
use crate::cover::union_of_boxes;

#[derive(Clone, Copy, Debug)]
pub enum Side {
    Low,
    High,
}

/// Where a side at an ordinal of an axis moves to. It is monotone, and it never puts a low side
/// above a high one that was at or above it.
pub type Motion<'a> = dyn Fn(usize, Side, i128) -> i128 + Sync + 'a;

/// The union of the boxes of `solid`, each with its sides moved.
pub fn grow(solid: &Solid, motion: &Motion<'_>) -> Solid {
    if solid.is_empty() {
        return solid.clone();
    }
    with_key_type!(solid.frame().width(), K => {
        let squeezed = || Lattice::<K>::squeezed(&[solid], bit_volume::words_per_vertex(solid))?.pop();
        bit_volume::grow(solid, motion)
            .or_else(|| bit_volume::grow(&squeezed()?, motion))
            .unwrap_or_else(|| grow_boxes::<K>(solid, motion))
    })
}

fn grow_boxes<K: Key>(solid: &Solid, motion: &Motion<'_>) -> Solid {
    let (layout, blocks) = (solid.layout::<K>(), solid.blocks::<K>());
    let moved = |blocks: &[Block<K>]| {
        let (mut corners, mut corner) = (PointList::new(solid.dims()), vec![0; solid.dims()]);
        corners.reserve(2 * blocks.len());
        for (side, key) in
            blocks.iter().flat_map(|block| [(Side::Low, block.lo), (Side::High, block.hi)])
        {
            for (axis, slot) in corner.iter_mut().enumerate() {
                *slot =
                    motion(axis, side, solid.frame().scale(axis).ordinal(layout.get(key, axis)));
            }
            corners.push(&corner);
        }
        corners
    };
    let pieces = blocks.chunks(blocks.len().div_ceil(par::parts(blocks.len(), 1 << 12)));
    let mut corners = PointList::new(solid.dims());
    par::map(pieces.collect(), moved).into_iter().for_each(|piece| corners.append(piece));
    drop(blocks);
    union_of_boxes(corners)
}
