//! Making overlapping blocks disjoint, tile by tile, in any dimension.

use evm_core::Error;
use evm_core::internal::cut::{self, Contact, Cut};
use evm_core::internal::{
    Block, Hold, Key, Packing, Pass, Watch, bytes_of, carve, paced, par, push_mapped, with_vectors,
};

use super::size::{largest_first, size};
use super::whole;

/// The most blocks that are compared pair by pair.
const COMPARED: usize = 64;
/// The fewest blocks worth a thread.
const FORK_FROM: usize = 1024;

/// Disjoint blocks with the same union as `blocks`, none of which is flat.
pub fn disjoint_blocks<K: Key>(
    packing: Packing<K>,
    blocks: Vec<Block<K>>,
) -> Result<Vec<Block<K>>, Error> {
    let pass = Pass::new("uniting boxes", blocks.len() as u64);
    separated(packing, blocks, &pass)
}

fn separated<K: Key>(
    packing: Packing<K>,
    blocks: Vec<Block<K>>,
    pass: &Pass,
) -> Result<Vec<Block<K>>, Error> {
    let watch = &mut pass.watch();
    let mut out = watch.reserved(blocks.len())?;
    separate(packing, blocks, &mut out, watch).map(|()| out)
}

fn separate<K: Key>(
    packing: Packing<K>,
    mut blocks: Vec<Block<K>>,
    out: &mut Vec<Block<K>>,
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    if blocks.len() <= COMPARED {
        return with_vectors!(K, separate_few(packing, &mut blocks, out, watch));
    }
    let (hold, pass, len) = (Hold::list(&blocks)?, watch.pass(), blocks.len());
    let pivot = largest_of_sample(packing, &blocks);
    if !is_crowded(packing, pivot, &blocks) {
        let cut =
            Cut::choose(packing, 0..packing.dims(), Contact::Ignored, [&blocks; 2], |&block| block);
        let halves = cut
            .map(|cut| cut.split(&blocks))
            .transpose()?
            .filter(|[low, high]| low.len().max(high.len()) < blocks.len());
        let is_sparing = halves
            .as_ref()
            .is_some_and(|halves| cut::is_sparing(halves, blocks.len(), packing.dims()));
        if !is_sparing && blocks.len() > 4 * COMPARED && whole::suits(packing, &blocks)? {
            drop((halves, hold));
            return append(out, whole::separate(packing, blocks, pass)?, watch);
        }
        if let Some([low, high]) = halves {
            // Only the pieces that cutting adds are out of proportion to the input.
            let added = low.len() + high.len() - len;
            watch.expect(added);
            watch.turn(0, added, || bytes_of(out))?;
            drop((blocks, hold));
            let waiting = Hold::list(&high)?;
            if low.len().min(high.len()) < FORK_FROM {
                separate(packing, low, out, watch)?;
                drop(waiting);
                return separate(packing, high, out, watch);
            }
            let (low, high) = par::join(
                || separate(packing, low, out, watch),
                || {
                    drop(waiting);
                    par::held(separated(packing, high, pass)?)
                },
            );
            return append(out, low.and(high)?.0, watch);
        }
    }
    // No plane helps where blocks pile up, but a large one hides many: keep it whole, and go on
    // with what lies around it.
    out.push(pivot);
    blocks.retain(|&block| !packing.contains(pivot, block));
    watch.list(len, out)?;
    let Some(hull) = packing.hull_of_many(&blocks, |&block| block)? else { return Ok(()) };
    let mut tiles = Vec::new();
    carve::peel(packing, 0, packing.hull(hull, pivot), pivot, |tile| tiles.push(tile));
    let within = |tile| {
        let mut parts = Vec::new();
        for blocks in paced(&blocks) {
            let inside = blocks?.iter().filter(|&&block| packing.overlap(block, tile));
            parts.extend(inside.map(|&block| packing.common(block, tile)));
        }
        Ok::<_, Error>(parts)
    };
    if blocks.len() < 2 * FORK_FROM {
        return tiles.into_iter().try_for_each(|tile| {
            let blocks = within(tile)?;
            watch.expect(blocks.len());
            separate(packing, blocks, out, watch)
        });
    }
    watch.expect(blocks.len());
    append(out, par::gather(tiles, |tile| separated(packing, within(tile)?, pass))?, watch)
}

/// Appends `more`, which another watch has counted.
fn append<K: Key>(
    out: &mut Vec<Block<K>>,
    more: Vec<Block<K>>,
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    let _hold = Hold::list(&more)?;
    push_mapped(out, &more, |&block| block)?;
    watch.adopt(more.len(), out)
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
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    if packing.dims() > 4 {
        // A piece costs 2^n corners, and fewer are cut from small blocks by large ones.
        largest_first(packing, blocks)?;
    }
    let (mut holes, mut kept) = (Vec::new(), 0);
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
                carve::uncovered(packing, 0, block, &mut holes, out, watch)?;
                watch.list(0, out)?;
            }
        }
        blocks[kept] = block;
        kept += usize::from(out.len() > before);
    }
    watch.list(blocks.len(), out)
}
