//! From blocks back to extreme vertices: the XOR of their corners.

use super::{Block, Key, Layout, merge, par, sort};

/// Corners sorted at a time, few enough to stay in cache.
const BATCH: usize = 1 << 12;

/// Appends, in order, the corners of `block` on the axes from `first`, at `block.lo` on the others.
#[inline(always)]
pub fn push_corners<K: Key>(layout: Layout<K>, block: Block<K>, first: usize, out: &mut Vec<K>) {
    let (start, sides) = (out.len(), block.lo ^ block.hi);
    out.resize(start + (1 << (layout.dims() - first)), block.lo);
    let corners = &mut out[start..];
    for (step, axis) in (first..layout.dims()).rev().enumerate() {
        let (done, next) = corners.split_at_mut(1 << step);
        let side = sides & layout.mask(axis);
        next.iter_mut().zip(done).for_each(|(corner, done)| *corner = *done ^ side);
    }
}

/// The sorted vertices of the symmetric difference of `blocks`: their union, if they are disjoint.
pub fn of_blocks<K: Key>(layout: Layout<K>, blocks: &[Block<K>]) -> Vec<K> {
    if blocks.len() << layout.dims() <= BATCH {
        let mut keys = Vec::with_capacity(blocks.len() << layout.dims());
        blocks.iter().for_each(|&block| push_corners(layout, block, 0, &mut keys));
        return if blocks.len() > 1 { sort::cancelled(keys, layout) } else { keys };
    }
    let along = layout.mask(0);
    let ends = |&Block { lo, hi }: &Block<K>| {
        [Block { lo, hi }, Block { lo: lo & !along | hi & along, hi }]
    };
    of_faces(layout, par::map_slice(blocks, ends).into_flattened())
}

/// The sorted XOR of the corners of `faces`, each of which lies across axis 0 at its `lo`.
pub fn of_faces<K: Key>(layout: Layout<K>, mut faces: Vec<Block<K>>) -> Vec<K> {
    let position = |face: &Block<K>| layout.get(face.lo, 0);
    let widest = |(min, max): (u64, u64), at: u64| (min.min(at), max.max(at));
    let range = faces.iter().map(position).fold((u64::MAX, 0), widest);
    sort::by_field(&mut faces, &mut Vec::new(), range, position);

    let parts = par::parts(faces.len() << (layout.dims() - 1), 2 * BATCH);
    let pieces = whole_couplets(layout, &faces, faces.len().div_ceil(parts)).collect();
    par::concat(par::map(pieces, |faces| {
        let (mut keys, mut batch, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
        for faces in whole_couplets(layout, faces, (BATCH >> (layout.dims() - 1)).max(1)) {
            batch.clear();
            faces.iter().for_each(|&face| push_corners(layout, face, 1, &mut batch));
            sort::all_axes(&mut batch, &mut scratch, layout);
            merge::cancel_pairs(&mut batch);
            keys.extend_from_slice(&batch);
        }
        keys
    }))
}

/// Sorted `faces` in groups of `len`, each made longer to end with a couplet.
fn whole_couplets<K: Key>(
    layout: Layout<K>,
    mut faces: &[Block<K>],
    len: usize,
) -> impl Iterator<Item = &[Block<K>]> {
    std::iter::from_fn(move || {
        let least = len.min(faces.len());
        let last = faces[..least].last()?.lo | layout.after(0);
        faces.split_off(..least + merge::gallop(&faces[least..], |face| face.lo <= last))
    })
}
