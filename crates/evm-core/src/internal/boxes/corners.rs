//! From blocks back to extreme vertices: the XOR of their corners.

use crate::internal::keys::{Block, Key, Packing, merge, sort};
use crate::internal::work::{Meter, Tab, UNLIMITED, par};

/// Corners sorted at a time, few enough to stay in cache.
const BATCH: usize = 1 << 12;

/// The most axes on which the corners of many faces are all listed and then sorted.
const SORTED_AXES: usize = 3;
/// The most axes on which the corners of one face are listed without asking the meter.
const LISTED_AXES: usize = 12;

/// Appends, in order, the corners of `block` on the axes from `first`, at `block.lo` on the others.
#[inline(always)]
pub fn push_corners<K: Key>(packing: Packing<K>, block: Block<K>, first: usize, out: &mut Vec<K>) {
    let (start, sides) = (out.len(), block.lo ^ block.hi);
    out.resize(start + (1 << (packing.dims() - first)), block.lo);
    let corners = &mut out[start..];
    for (step, axis) in (first..packing.dims()).rev().enumerate() {
        let (done, next) = corners.split_at_mut(1 << step);
        let side = sides & packing.mask(axis);
        next.iter_mut().zip(done).for_each(|(corner, done)| *corner = *done ^ side);
    }
}

/// The sorted vertices of the symmetric difference of `blocks`: their union, if they are disjoint.
#[inline(never)]
pub fn of_blocks<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> Vec<K> {
    if blocks.len() <= 1 || are_few(packing, blocks) {
        let mut keys = Vec::with_capacity(blocks.len() << packing.dims());
        blocks.iter().for_each(|&block| push_corners(packing, block, 0, &mut keys));
        return if blocks.len() > 1 { sort::cancelled(keys, packing) } else { keys };
    }
    of_faces(packing, end_faces(packing, blocks))
}

/// [`of_blocks`], as far as `meter` allows.
pub fn of_blocks_within<K: Key>(
    packing: Packing<K>,
    blocks: Vec<Block<K>>,
    meter: &Meter,
) -> Vec<K> {
    if are_few(packing, &blocks) {
        return of_blocks(packing, &blocks);
    }
    let faces = end_faces(packing, &blocks);
    drop(blocks);
    of_faces_within(packing, faces, meter)
}

fn are_few<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> bool {
    (blocks.len() as u64) << packing.dims().min(16) <= BATCH as u64
}

#[inline(never)]
fn end_faces<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> Vec<Block<K>> {
    let along = packing.mask(0);
    let ends = |&Block { lo, hi }: &Block<K>| {
        [Block { lo, hi }, Block { lo: lo & !along | hi & along, hi }]
    };
    par::map_slice(blocks, ends).into_flattened()
}

/// The sorted XOR of the corners of `faces`, each of which lies across axis 0 at its `lo`.
pub fn of_faces<K: Key>(packing: Packing<K>, faces: Vec<Block<K>>) -> Vec<K> {
    of_faces_within(packing, faces, &Meter::new(UNLIMITED))
}

/// [`of_faces`], as far as `meter` allows.
#[inline(never)]
pub fn of_faces_within<K: Key>(
    packing: Packing<K>,
    mut faces: Vec<Block<K>>,
    meter: &Meter,
) -> Vec<K> {
    if meter.check().is_err() {
        return Vec::new();
    }
    let position = |face: &Block<K>| packing.get(face.lo, 0);
    let widest = |(min, max): (u64, u64), at: u64| (min.min(at), max.max(at));
    let range = faces.iter().map(position).fold((u64::MAX, 0), widest);
    sort::by_field(&mut faces, &mut Vec::new(), range, position);

    let parts = par::parts(faces.len() << (packing.dims() - 1), 2 * BATCH);
    let pieces = whole_couplets(packing, &faces, 0, faces.len().div_ceil(parts)).collect();
    par::concat(par::map(pieces, |faces| {
        let mut corners = Corners {
            packing,
            tab: meter.tab(),
            keys: Vec::new(),
            batch: Vec::new(),
            scratch: Vec::new(),
            spares: Vec::new(),
        };
        corners.append(faces, 1);
        corners.keys
    }))
}

/// Sorted corners in the making.
struct Corners<'a, K> {
    packing: Packing<K>,
    tab: Tab<'a>,
    keys: Vec<K>,
    batch: Vec<K>,
    scratch: Vec<K>,
    spares: Vec<Vec<Block<K>>>,
}

impl<K: Key> Corners<'_, K> {
    /// Appends the corners of `faces` on the axes from `first`. The faces are in order on the axis
    /// before and agree on all earlier ones. Says whether the meter lets the work go on.
    fn append(&mut self, faces: &[Block<K>], first: usize) -> bool {
        let (packing, axes) = (self.packing, self.packing.dims() - first);
        let is_sorted_whole = axes <= SORTED_AXES;
        let len = if is_sorted_whole { BATCH >> axes } else { 1 };
        whole_couplets(packing, faces, first - 1, len).all(|faces| {
            match faces {
                [only] if axes <= LISTED_AXES => {
                    push_corners(packing, *only, first, &mut self.keys)
                }
                _ if is_sorted_whole => self.append_sorted(faces, first),
                _ => return self.append_by_sides(faces, first),
            }
            self.tab.covers(self.keys.len())
        })
    }

    fn append_sorted(&mut self, faces: &[Block<K>], first: usize) {
        self.batch.clear();
        faces.iter().for_each(|&face| push_corners(self.packing, face, first, &mut self.batch));
        sort::all_axes(&mut self.batch, &mut self.scratch, self.packing);
        merge::cancel_pairs(&mut self.batch);
        self.keys.extend_from_slice(&self.batch);
    }

    /// Goes one dimension down, to the two sides of each face. Equal sides cancel before their
    /// corners are listed, and a side that is alone in its plane needs no sorting.
    fn append_by_sides(&mut self, faces: &[Block<K>], axis: usize) -> bool {
        let (along, after) = (self.packing.mask(axis), self.packing.after(axis));
        let mut sides = self.spares.pop().unwrap_or_default();
        sides.clear();
        sides.extend(faces.iter().flat_map(|&Block { lo, hi }| {
            [lo, lo & !along | hi & along].map(|lo| Block { lo, hi: hi & after })
        }));
        sides.sort_unstable();
        merge::cancel_pairs(&mut sides);
        let goes_on = self.append(&sides, axis + 1);
        self.spares.push(sides);
        goes_on
    }
}

/// Sorted `faces` in groups of `len`, each made longer to end with a couplet across `axis`.
fn whole_couplets<K: Key>(
    packing: Packing<K>,
    mut faces: &[Block<K>],
    axis: usize,
    len: usize,
) -> impl Iterator<Item = &[Block<K>]> {
    std::iter::from_fn(move || {
        let least = len.min(faces.len());
        let last = faces[..least].last()?.lo | packing.after(axis);
        faces.split_off(..least + merge::gallop(&faces[least..], |face| face.lo <= last))
    })
}
