//! Taking blocks out of a block.

use super::cut;
use crate::Error;
use crate::internal::keys::{Block, Key, Packing};
use crate::internal::work::Watch;

/// Gives `piece` the up to two blocks for each axis from `first` that make up `outer` without
/// `inner`, which overlaps it on those axes.
///
/// The pieces are long on the earlier axes, as those of a sweep are. Cut the other way, they would
/// cross those and multiply.
#[inline(always)]
pub fn peel<K: Key>(
    packing: Packing<K>,
    first: usize,
    mut outer: Block<K>,
    inner: Block<K>,
    mut piece: impl FnMut(Block<K>),
) {
    for axis in (first..packing.dims()).rev() {
        let mask = packing.mask(axis);
        let (lo, hi) = (inner.lo & mask, inner.hi & mask);
        if outer.lo & mask < lo {
            piece(Block { lo: outer.lo, hi: outer.hi & !mask | lo });
            outer.lo = outer.lo & !mask | lo;
        }
        if hi < outer.hi & mask {
            piece(Block { lo: outer.lo & !mask | hi, hi: outer.hi });
            outer.hi = outer.hi & !mask | hi;
        }
    }
}

/// Appends to `out` disjoint blocks that make up `tile` without `holes`, looking at the axes from
/// `first`. Each hole must overlap the tile; they may overlap each other.
#[inline(always)]
pub fn uncovered<K: Key>(
    packing: Packing<K>,
    first: usize,
    tile: Block<K>,
    holes: &mut Vec<Block<K>>,
    out: &mut Vec<Block<K>>,
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    let start = out.len();
    without_last(packing, first, tile, (holes, 0), (out, start), watch)
}

/// [`uncovered`] for `holes[from..]`, where `out[start..]` has been made so far.
#[inline(never)]
fn without_last<K: Key>(
    packing: Packing<K>,
    first: usize,
    tile: Block<K>,
    (holes, from): (&mut Vec<Block<K>>, usize),
    (out, start): (&mut Vec<Block<K>>, usize),
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    let (end, mut result) = (holes.len(), Ok(()));
    match end - from {
        0 => out.push(tile),
        1 => peel(packing, first, tile, holes[from], |piece| out.push(piece)),
        count => {
            watch.detour(count, out.len() - start, out)?;
            let axes = packing.guards_from(first);
            let pivot = pivot(packing, axes, tile, &holes[from..end]);
            peel(packing, first, tile, pivot, |piece| {
                if result.is_err() {
                    return;
                }
                for index in from..end {
                    if packing.apart(holes[index], piece) & axes == K::ZERO {
                        holes.push(holes[index]);
                    }
                }
                result = without_last(packing, first, piece, (holes, end), (out, start), watch);
                holes.truncate(end);
            });
        }
    }
    result
}

/// The hole to take out of `tile` first. Among a few, it is the one that leaves the fewest pieces.
/// Among many that would be one in a corner, which divides the others badly, so any is better.
#[inline(always)]
fn pivot<K: Key>(packing: Packing<K>, axes: K, tile: Block<K>, holes: &[Block<K>]) -> Block<K> {
    // Starting anywhere keeps holes that come in order from being taken out one by one.
    let (before, after) = holes.split_at(cut::scattered(0, 1, holes.len()));
    if holes.len() > 64 {
        return after[0];
    }
    let sides_reached = |hole: &&Block<K>| {
        let [low, high] =
            [(tile.lo, hole.lo), (hole.hi, tile.hi)].map(|(a, b)| packing.at_least(a, b) & axes);
        (low | high >> 1).count_ones()
    };
    *after.iter().chain(before).max_by_key(sides_reached).unwrap_or(&tile)
}

/// One bit for each of up to 64 `blocks`, set where it overlaps `probe` on the axes whose guards
/// are in `axes`.
#[inline(always)]
pub fn overlapping<K: Key>(
    packing: Packing<K>,
    axes: K,
    blocks: &[Block<K>],
    probe: Block<K>,
) -> u64 {
    let mut found = 0;
    for (index, &block) in blocks.iter().enumerate() {
        found |= u64::from(packing.apart(block, probe) & axes == K::ZERO) << (index % 64);
    }
    found
}
