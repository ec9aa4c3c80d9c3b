//! The union of boxes that overlap: make them disjoint, then XOR their corners.

mod counters;
mod tiles;

use evm_core::internal::{Block, Key, Layout, PointList, Solid, corners, par, with_key_type};
pub use tiles::disjoint_blocks;

/// The union of the boxes in `corners`: each a low corner, then a high corner not below it.
pub fn union_of_boxes(corners: PointList) -> Solid {
    let frame = corners.frame();
    with_key_type!(frame.width(), K => {
        let keys = par::in_pool(corners.len(), || union(Layout::new(frame.dims()), corners.into_keys::<K>(&frame)));
        Solid::new(frame, keys)
    })
}

/// The sorted vertices of the union of `blocks`.
pub fn union_of_blocks<K: Key>(layout: Layout<K>, blocks: Vec<Block<K>>) -> Vec<K> {
    union(
        layout,
        blocks.into_iter().map(|block| [block.lo, block.hi]).collect::<Vec<_>>().into_flattened(),
    )
}

fn union<K: Key>(layout: Layout<K>, ends: Vec<K>) -> Vec<K> {
    if let Some(keys) = counters::union(layout, ends.as_chunks().0) {
        return keys;
    }
    let mut blocks: Vec<_> = ends.as_chunks().0.iter().map(|&[lo, hi]| Block { lo, hi }).collect();
    drop(ends);
    blocks.retain(|&block| layout.overlap(block, block));
    corners::of_blocks(layout, &disjoint_blocks(layout, blocks))
}
