//! Making blocks disjoint by taking from each the larger ones that overlap it. Chosen when each
//! overlaps few others but any border between tiles would cut many.

use evm_core::internal::{Block, BlockTree, Key, Meter, Packing, carve, cut, par, with_vectors};

/// Whether samples show that each of `blocks` overlaps few of the others.
pub fn suits<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> bool {
    const SAMPLES: usize = 8;
    const OVERLAPS: usize = 32;
    let overlaps = |index| {
        let probe = blocks[cut::scattered(index, SAMPLES, blocks.len())];
        blocks.iter().filter(|&&block| packing.overlap(block, probe)).count()
    };
    blocks.len() <= BlockTree::<K>::CAPACITY
        && (0..SAMPLES).map(overlaps).sum::<usize>() <= SAMPLES * OVERLAPS
}

pub fn separate<K: Key>(
    packing: Packing<K>,
    mut blocks: Vec<Block<K>>,
    meter: &Meter,
) -> Vec<Block<K>> {
    super::tiles::largest_first(packing, &mut blocks);
    let tree = BlockTree::new(packing, 0, &blocks);
    drop(blocks);
    par::concat(par::map(tree.stretches(1 << 10).collect(), |stretch| {
        with_vectors!(K, separate_stretch(packing, &tree, stretch, meter))
    }))
}

#[inline(always)]
fn separate_stretch<K: Key>(
    packing: Packing<K>,
    tree: &BlockTree<K>,
    blocks: impl Iterator<Item = (u32, Block<K>)>,
    meter: &Meter,
) -> Vec<Block<K>> {
    let (mut out, mut holes, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    let mut tab = meter.tab();
    for (number, block) in blocks {
        let mut is_hidden = false;
        holes.clear();
        tree.search(block, number, &mut pending, |_, hole| {
            holes.push(hole);
            is_hidden |= packing.contains(hole, block);
            if is_hidden { 0 } else { number }
        });
        if !is_hidden {
            carve::uncovered(packing, 0, block, &mut holes, &mut out, meter.limit());
        }
        if !tab.covers(out.len()) {
            break;
        }
    }
    out
}
