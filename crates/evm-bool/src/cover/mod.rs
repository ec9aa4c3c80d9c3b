//! The union of boxes that overlap: make them disjoint, then XOR their corners.

mod sides;
mod strips;
mod tiles;
mod whole;

use evm_core::internal::{
    Block, Key, Layout, Meter, Overspent, PointList, Solid, corners, par, with_key_type,
};

use sides::Spread;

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
    let boxes = ends.as_chunks().0;
    let spread = Spread::of(layout, boxes);
    let Some(strips) = spread.as_ref().and_then(|spread| strips::divide(layout, boxes, spread))
    else {
        return undivided_union(layout, ends, spread, limit);
    };
    drop(ends);
    let meter = Meter::new(limit);
    let solids = par::map(strips, |ends| {
        meter.check()?;
        let spread = Spread::of(layout, ends.as_chunks().0);
        let keys = undivided_union(layout, ends, spread, limit);
        meter.spend(keys.as_ref().map_or(usize::MAX, Vec::len));
        keys
    });
    meter.check()?;
    Ok(strips::join(layout, solids.into_iter().collect::<Result<_, _>>()?))
}

fn undivided_union<K: Key>(
    layout: Layout<K>,
    ends: Vec<K>,
    spread: Option<Spread<K>>,
    limit: usize,
) -> Result<Vec<K>, Overspent> {
    let meter = Meter::new(limit);
    let keys = spread.and_then(|spread| sides::union(layout, ends.as_chunks().0, &spread, &meter));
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
