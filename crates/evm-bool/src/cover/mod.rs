//! The union of boxes that overlap: make them disjoint, then XOR their corners.

mod sides;
mod strips;
mod tiles;
mod whole;

use evm_core::internal::{
    Block, Key, Meter, Overspent, Packing, PointList, RawEvm, corners, par, with_key_type,
};

use sides::Spread;

/// The union of the boxes in `corners`: each a low corner, then a high corner not below it.
pub fn union_of_boxes(corners: PointList, limit: usize) -> Result<RawEvm, Overspent> {
    let chart = corners.chart();
    with_key_type!(chart.width(), K => {
        let packing = Packing::<K>::new(chart.dims());
        let keys = par::in_pool(corners.len(), || union(packing, corners.into_keys(&chart), limit))?;
        Ok(RawEvm::new(chart, keys))
    })
}

/// The sorted vertices of the union of the blocks between pairs of `ends`.
pub fn union<K: Key>(packing: Packing<K>, ends: Vec<K>, limit: usize) -> Result<Vec<K>, Overspent> {
    let boxes = ends.as_chunks().0;
    let spread = Spread::of(packing, boxes);
    let Some(strips) = spread.as_ref().and_then(|spread| strips::divide(packing, boxes, spread))
    else {
        return undivided_union(packing, ends, spread, limit);
    };
    drop(ends);
    let meter = Meter::new(limit);
    let solids = par::map(strips, |ends| {
        meter.check()?;
        let spread = Spread::of(packing, ends.as_chunks().0);
        let keys = undivided_union(packing, ends, spread, limit);
        meter.spend(keys.as_ref().map_or(usize::MAX, Vec::len));
        keys
    });
    meter.check()?;
    Ok(strips::join(packing, solids.into_iter().collect::<Result<_, _>>()?))
}

fn undivided_union<K: Key>(
    packing: Packing<K>,
    ends: Vec<K>,
    spread: Option<Spread<K>>,
    limit: usize,
) -> Result<Vec<K>, Overspent> {
    let meter = Meter::new(limit);
    let keys = spread.and_then(|spread| sides::union(packing, ends.as_chunks().0, &spread, &meter));
    meter.check()?;
    if let Some(keys) = keys {
        return Ok(keys);
    }
    let mut blocks: Vec<_> = ends.as_chunks().0.iter().map(|&[lo, hi]| Block { lo, hi }).collect();
    drop(ends);
    blocks.retain(|&block| packing.overlap(block, block));
    let meter = Meter::new(limit);
    let keys =
        corners::of_blocks_within(packing, tiles::disjoint_blocks(packing, blocks, &meter), &meter);
    meter.check().map(|()| keys)
}
