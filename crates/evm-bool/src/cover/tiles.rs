//! Making overlapping blocks disjoint, tile by tile, in any dimension.

use evm_core::internal::cut::{self, Contact, Cut};
use evm_core::internal::{Block, Key, Meter, Packing, carve, par, with_vectors};

use super::whole;

/// The most blocks that are compared pair by pair.
const COMPARED: usize = 64;
/// The fewest blocks worth a thread.
const FORK_FROM: usize = 1024;

/// Disjoint blocks with the same union as `blocks`, none of which is flat.
pub fn disjoint_blocks<K: Key>(
    packing: Packing<K>,
    blocks: Vec<Block<K>>,
    meter: &Meter,
) -> Vec<Block<K>> {
    let mut out = Vec::with_capacity(blocks.len());
    separate(packing, blocks, &mut out, meter);
    out
}

fn separate<K: Key>(
    packing: Packing<K>,
    mut blocks: Vec<Block<K>>,
    out: &mut Vec<Block<K>>,
    meter: &Meter,
) {
    if meter.check().is_err() {
        return;
    }
    if blocks.len() <= COMPARED {
        return with_vectors!(K, separate_few(packing, &mut blocks, out, meter));
    }
    let pivot = largest_of_sample(packing, &blocks);
    if !is_crowded(packing, pivot, &blocks) {
        let cut =
            Cut::choose(packing, 0..packing.dims(), Contact::Ignored, [&blocks; 2], |&block| block);
        let halves = cut
            .map(|cut| cut.split(&blocks))
            .filter(|[low, high]| low.len().max(high.len()) < blocks.len());
        let is_sparing = halves
            .as_ref()
            .is_some_and(|halves| cut::is_sparing(halves, blocks.len(), packing.dims()));
        if !is_sparing && blocks.len() > 4 * COMPARED && whole::suits(packing, &blocks) {
            drop(halves);
            return out.append(&mut whole::separate(packing, blocks, meter));
        }
        if let Some([low, high]) = halves {
            // Only the pieces that cutting adds are out of proportion to the input.
            meter.spend(low.len() + high.len() - blocks.len());
            drop(blocks);
            if low.len().min(high.len()) < FORK_FROM {
                separate(packing, low, out, meter);
                return separate(packing, high, out, meter);
            }
            let ((), mut high) = par::join(
                || separate(packing, low, out, meter),
                || disjoint_blocks(packing, high, meter),
            );
            return out.append(&mut high);
        }
    }
    // No plane helps where blocks pile up, but a large one hides many: keep it whole, and go on
    // with what lies around it.
    out.push(pivot);
    blocks.retain(|&block| !packing.contains(pivot, block));
    let Some(hull) = packing.hull_of(&blocks, |&block| block) else { return };
    meter.spend(1);
    let mut tiles = Vec::new();
    carve::peel(packing, 0, packing.hull(hull, pivot), pivot, |tile| tiles.push(tile));
    let within = |tile| {
        let inside = blocks.iter().filter(|&&block| packing.overlap(block, tile));
        inside.map(|&block| packing.common(block, tile)).collect()
    };
    if blocks.len() < 2 * FORK_FROM {
        tiles.into_iter().for_each(|tile| separate(packing, within(tile), out, meter));
    } else {
        out.extend(
            par::map(tiles, |tile| disjoint_blocks(packing, within(tile), meter))
                .into_iter()
                .flatten(),
        );
    }
}

pub fn largest_first<K: Key>(packing: Packing<K>, blocks: &mut [Block<K>]) {
    blocks.sort_by_cached_key(|&block| !size(packing, block).to_bits());
}

fn size<K: Key>(packing: Packing<K>, block: Block<K>) -> f64 {
    let sides = block.hi.minus(block.lo);
    (0..packing.dims()).map(|axis| packing.get(sides, axis) as i64 as f64).product()
}

fn sample<K: Key>(blocks: &[Block<K>], count: usize) -> impl Iterator<Item = Block<K>> {
    (0..count).map(move |index| blocks[cut::scattered(index, count, blocks.len())])
}

fn largest_of_sample<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> Block<K> {
    let sized = sample(blocks, 8.max(blocks.len() / 64)).map(|block| (size(packing, block), block));
    sized.fold((0.0, blocks[0]), |best, next| if next.0 > best.0 { next } else { best }).1
}

/// Whether `pivot` overlaps a good share of the `blocks`.
fn is_crowded<K: Key>(packing: Packing<K>, pivot: Block<K>, blocks: &[Block<K>]) -> bool {
    sample(blocks, 16).filter(|&block| packing.overlap(block, pivot)).count() >= 8
}

/// Takes from each block those before it.
#[inline(always)]
fn separate_few<K: Key>(
    packing: Packing<K>,
    blocks: &mut [Block<K>],
    out: &mut Vec<Block<K>>,
    meter: &Meter,
) {
    if packing.dims() > 4 {
        // A piece costs 2^n corners, and fewer are cut from small blocks by large ones.
        largest_first(packing, blocks);
    }
    let (mut holes, mut kept, mut tab, start) = (Vec::new(), 0, meter.tab(), out.len());
    for index in 0..blocks.len() {
        let block = blocks[index];
        let mut found = carve::overlapping(packing, packing.guards(), &blocks[..kept], block);
        let before = out.len();
        if found == 0 {
            out.push(block);
        } else {
            holes.clear();
            while found != 0 {
                holes.push(blocks[found.trailing_zeros() as usize]);
                found &= found - 1;
            }
            if !holes.iter().any(|&hole| packing.contains(hole, block)) {
                carve::uncovered(packing, 0, block, &mut holes, out, meter.limit());
            }
            if !tab.covers(out.len() - start) {
                return;
            }
        }
        blocks[kept] = block;
        kept += usize::from(out.len() > before);
    }
}
