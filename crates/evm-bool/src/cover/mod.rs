//! The union of boxes that overlap: make them disjoint, then XOR their corners.

mod sides;
mod size;
mod strips;
mod tiles;
mod whole;

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Kernel, Key, Packing, Pass, PointList, RawEvm, attempted, corners, mapped, par,
    ran, with_key_type,
};

use sides::Spread;

/// The union of the boxes in `corners`: each a low corner, then a high corner not below it.
pub fn union_of_boxes(corners: PointList) -> Result<RawEvm, Error> {
    let chart = corners.chart()?;
    with_key_type!(chart.width(), K => {
        let packing = Packing::<K>::new(chart.dims());
        let keys = par::in_pool(corners.len(), || union(packing, corners.into_keys(&chart)?))?;
        Ok(RawEvm::new(chart, keys))
    })
}

/// The sorted vertices of the union of the blocks between pairs of `ends`.
pub fn union<K: Key>(packing: Packing<K>, ends: Vec<K>) -> Result<Vec<K>, Error> {
    let (boxes, hold) = (ends.as_chunks().0, Hold::list(&ends)?);
    let spread = Spread::of(packing, boxes);
    let divided =
        spread.as_ref().map_or(Err(None), |spread| strips::divide(packing, boxes, spread));
    let Some(strips) = attempted(divided)? else {
        return undivided_union(packing, (ends, hold), spread);
    };
    let pass = Pass::new("uniting strips", strips.iter().map(|ends| ends.0.len() as u64).sum());
    drop((ends, hold));
    let solids = par::try_map(strips, |ends| {
        let (spread, len) = (Spread::of(packing, ends.0.as_chunks().0), ends.0.len());
        let keys = undivided_union(packing, ends, spread)?;
        pass.make(keys.len())?;
        pass.advance(len as u64)?;
        par::held(keys)
    })?;
    strips::join(packing, solids)
}

fn undivided_union<K: Key>(
    packing: Packing<K>,
    (ends, hold): (Vec<K>, Hold),
    spread: Option<Spread<K>>,
) -> Result<Vec<K>, Error> {
    let boxes = ends.as_chunks().0;
    if let Some(spread) = spread
        && let Some(keys) = attempted(sides::union(packing, boxes, &spread))?
    {
        ran(Kernel::Counters);
        return Ok(keys);
    }
    ran(Kernel::Boxes);
    let mut blocks = mapped(boxes, |&[lo, hi]| Block { lo, hi })?;
    drop((ends, hold));
    blocks.retain(|&block| packing.overlap(block, block));
    corners::of_blocks(packing, tiles::disjoint_blocks(packing, blocks)?)
}
