//! The union of boxes that overlap: make them disjoint, then XOR their corners.

mod sides;
mod tiles;
mod whole;

use evm_core::internal::{
    Block, Key, Layout, Meter, Overspent, PointList, Solid, corners, par, with_key_type,
};

/// The union of the boxes in `corners`: each a low corner, then a high corner not below it.
pub fn union_of_boxes(corners: PointList, limit: usize) -> Result<Solid, Overspent> {
    let frame = corners.frame();
    with_key_type!(frame.width(), K => {
        let layout = Layout::<K>::new(frame.dims());
        let keys = par::in_pool(corners.len(), || union(layout, corners.into_keys(&frame), limit))?;
        Ok(Solid::new(frame, keys))
    })
}

/// The sorted vertices of the union of the blocks between pairs of `ends`.
pub fn union<K: Key>(layout: Layout<K>, ends: Vec<K>, limit: usize) -> Result<Vec<K>, Overspent> {
    let meter = Meter::new(limit);
    let keys = sides::union(layout, ends.as_chunks().0, &meter);
    meter.check()?;
    if let Some(keys) = keys {
        return Ok(keys);
    }
    let mut blocks: Vec<_> = ends.as_chunks().0.iter().map(|&[lo, hi]| Block { lo, hi }).collect();
    drop(ends);
    blocks.retain(|&block| layout.overlap(block, block));
    let meter = Meter::new(limit);
    let keys =
        corners::of_blocks_within(layout, tiles::disjoint_blocks(layout, blocks, &meter), &meter);
    meter.check().map(|()| keys)
}
