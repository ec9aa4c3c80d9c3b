//! Making blocks disjoint by taking from each the larger ones that overlap it. Chosen when each
//! overlaps few others but any border between tiles would cut many.

use evm_core::Error;
use evm_core::internal::{
    Block, BlockTree, Hold, Key, Packing, Pass, Watch, carve, checkpoint, cut, par, with_vectors,
};

use super::size::largest_first;

/// Whether samples show that each of `blocks` overlaps few of the others.
pub fn suits<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> Result<bool, Error> {
    const SAMPLES: usize = 8;
    const OVERLAPS: usize = 32;
    let mut overlaps = 0;
    for index in 0..SAMPLES {
        let probe = blocks[cut::scattered(index, SAMPLES, blocks.len())];
        overlaps += blocks.iter().filter(|&&block| packing.overlap(block, probe)).count();
        checkpoint()?;
    }
    Ok(blocks.len() <= BlockTree::<K>::CAPACITY && overlaps <= SAMPLES * OVERLAPS)
}

pub fn separate<K: Key>(
    packing: Packing<K>,
    mut blocks: Vec<Block<K>>,
    pass: &Pass,
) -> Result<Vec<Block<K>>, Error> {
    let hold = Hold::list(&blocks)?;
    largest_first(packing, &mut blocks)?;
    let tree = BlockTree::new(packing, 0, &blocks)?;
    drop((blocks, hold));
    par::gather(tree.stretches(1 << 10).collect(), |stretch| {
        with_vectors!(K, separate_stretch(packing, &tree, stretch, pass.watch()))
    })
}

#[inline(always)]
fn separate_stretch<K: Key>(
    packing: Packing<K>,
    tree: &BlockTree<K>,
    blocks: impl Iterator<Item = (u32, Block<K>)>,
    mut watch: Watch<'_>,
) -> Result<Vec<Block<K>>, Error> {
    let (mut out, mut holes, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for (number, block) in blocks {
        let mut is_hidden = false;
        holes.clear();
        tree.search(block, number, &mut pending, |_, hole| {
            holes.push(hole);
            is_hidden |= packing.contains(hole, block);
            if is_hidden { 0 } else { number }
        });
        if !is_hidden {
            carve::uncovered(packing, 0, block, &mut holes, &mut out, &mut watch)?;
        }
        watch.list(1, &out)?;
    }
    watch.finish(&out).map(|()| out)
}
