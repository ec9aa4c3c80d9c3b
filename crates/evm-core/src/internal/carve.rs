//! Taking blocks out of a block.

use super::{Block, Key, Layout, cut};

/// Gives `piece` the up to two blocks for each axis from `first` that make up `outer` without
/// `inner`, which overlaps it on those axes.
#[inline(always)]
pub fn peel<K: Key>(
    layout: Layout<K>,
    first: usize,
    mut outer: Block<K>,
    inner: Block<K>,
    mut piece: impl FnMut(Block<K>),
) {
    for axis in first..layout.dims() {
        let mask = layout.mask(axis);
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

/// Appends to `out` disjoint blocks that make up `tile` without `holes[from..]`, looking at the
/// axes from `first`. Each hole must overlap the tile; they may overlap each other.
pub fn uncovered<K: Key>(
    layout: Layout<K>,
    first: usize,
    tile: Block<K>,
    (holes, from): (&mut Vec<Block<K>>, usize),
    out: &mut Vec<Block<K>>,
) {
    let end = holes.len();
    match end - from {
        0 => out.push(tile),
        1 => peel(layout, first, tile, holes[from], |piece| out.push(piece)),
        count => {
            let axes = layout.after(first) | layout.put(first, K::WIDTH.capacity(layout.dims()));
            let pivot = holes[from + cut::scattered(0, 1, count)];
            peel(layout, first, tile, pivot, |piece| {
                for index in from..end {
                    if layout.apart(holes[index], piece) & axes == K::ZERO {
                        holes.push(holes[index]);
                    }
                }
                uncovered(layout, first, piece, (holes, end), out);
                holes.truncate(end);
            });
        }
    }
}

/// One bit for each of up to 64 `blocks`, set where it overlaps `probe` on the axes whose guards
/// are in `axes`.
#[inline(always)]
pub fn overlapping<K: Key>(
    layout: Layout<K>,
    axes: K,
    blocks: &[Block<K>],
    probe: Block<K>,
) -> u64 {
    let mut found = 0;
    for (index, &block) in blocks.iter().enumerate() {
        found |= u64::from(layout.apart(block, probe) & axes == K::ZERO) << (index % 64);
    }
    found
}
