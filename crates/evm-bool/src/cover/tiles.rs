//! Making overlapping blocks disjoint, tile by tile, in any dimension.

use evm_core::internal::cut::{self, Contact, Cut};
use evm_core::internal::{Block, Key, Layout, carve, par, with_vectors};

/// The most blocks that are compared pair by pair.
const COMPARED: usize = 64;
/// The fewest blocks worth a thread.
const FORK_FROM: usize = 1024;

/// Disjoint blocks with the same union as `blocks`, none of which is flat.
pub fn disjoint_blocks<K: Key>(layout: Layout<K>, blocks: Vec<Block<K>>) -> Vec<Block<K>> {
    let mut out = Vec::with_capacity(blocks.len());
    separate(layout, blocks, &mut out);
    out
}

fn separate<K: Key>(layout: Layout<K>, mut blocks: Vec<Block<K>>, out: &mut Vec<Block<K>>) {
    if blocks.len() <= COMPARED {
        return with_vectors!(K, separate_few(layout, &mut blocks, out));
    }
    let pivot = largest_of_sample(layout, &blocks);
    if !is_crowded(layout, pivot, &blocks)
        && let Some(cut) =
            Cut::choose(layout, 0..layout.dims(), Contact::Ignored, [&blocks; 2], |&block| block)
        && let [low, high] = cut.split(&blocks)
        && low.len().max(high.len()) < blocks.len()
    {
        drop(blocks);
        if low.len().min(high.len()) < FORK_FROM {
            separate(layout, low, out);
            return separate(layout, high, out);
        }
        let ((), mut high) =
            par::join(|| separate(layout, low, out), || disjoint_blocks(layout, high));
        return out.append(&mut high);
    }
    // No plane helps where blocks pile up, but a large one hides many: keep it whole, and go on
    // with what lies around it.
    out.push(pivot);
    blocks.retain(|&block| !layout.contains(pivot, block));
    let Some(hull) = layout.hull_of(&blocks, |&block| block) else { return };
    carve::peel(layout, 0, layout.hull(hull, pivot), pivot, |tile| {
        let inside = blocks.iter().filter(|&&block| layout.overlap(block, tile));
        separate(layout, inside.map(|&block| layout.common(block, tile)).collect(), out);
    });
}

fn size<K: Key>(layout: Layout<K>, block: Block<K>) -> f64 {
    let sides = block.hi.minus(block.lo);
    (0..layout.dims()).map(|axis| layout.get(sides, axis) as i64 as f64).product()
}

fn sample<K: Key>(blocks: &[Block<K>], count: usize) -> impl Iterator<Item = Block<K>> {
    (0..count).map(move |index| blocks[cut::scattered(index, count, blocks.len())])
}

fn largest_of_sample<K: Key>(layout: Layout<K>, blocks: &[Block<K>]) -> Block<K> {
    let sized = sample(blocks, 8.max(blocks.len() / 64)).map(|block| (size(layout, block), block));
    sized.fold((0.0, blocks[0]), |best, next| if next.0 > best.0 { next } else { best }).1
}

/// Whether `pivot` overlaps a good share of the `blocks`.
fn is_crowded<K: Key>(layout: Layout<K>, pivot: Block<K>, blocks: &[Block<K>]) -> bool {
    sample(blocks, 16).filter(|&block| layout.overlap(block, pivot)).count() >= 8
}

/// Takes from each block those before it.
#[inline(always)]
fn separate_few<K: Key>(layout: Layout<K>, blocks: &mut [Block<K>], out: &mut Vec<Block<K>>) {
    let (mut holes, mut kept) = (Vec::new(), 0);
    for index in 0..blocks.len() {
        let block = blocks[index];
        let mut found = carve::overlapping(layout, layout.guards(), &blocks[..kept], block);
        let before = out.len();
        if found == 0 {
            out.push(block);
        } else {
            holes.clear();
            while found != 0 {
                holes.push(blocks[found.trailing_zeros() as usize]);
                found &= found - 1;
            }
            if !holes.iter().any(|&hole| layout.contains(hole, block)) {
                carve::uncovered(layout, 0, block, (&mut holes, 0), out);
            }
        }
        blocks[kept] = block;
        kept += usize::from(out.len() > before);
    }
}
