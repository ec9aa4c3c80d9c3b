//! From blocks back to extreme vertices: the XOR of their corners.

use std::borrow::Cow;

use crate::Error;
use crate::internal::keys::{Block, Key, Packing, merge, sort};
use crate::internal::work::{Hold, Pass, Watch, bytes_of, paced, par, push_mapped};

/// Corners sorted at a time, few enough to stay in cache.
const BATCH: usize = 1 << 12;

/// The most axes on which the corners of many faces are all listed and then sorted.
const SORTED_AXES: usize = 3;
/// The most axes on which the corners of one face are listed at one go.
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
#[inline]
pub fn of_blocks<'a, K: Key>(
    packing: Packing<K>,
    blocks: impl Into<Cow<'a, [Block<K>]>>,
) -> Result<Vec<K>, Error> {
    of_cow(packing, blocks.into())
}

/// Blocks that are owned are dropped before their corners are listed.
#[inline(never)]
fn of_cow<K: Key>(packing: Packing<K>, blocks: Cow<'_, [Block<K>]>) -> Result<Vec<K>, Error> {
    if (blocks.len() as u64) << packing.dims().min(16) <= BATCH as u64 {
        let mut keys = Vec::with_capacity(blocks.len() << packing.dims());
        blocks.iter().for_each(|&block| push_corners(packing, block, 0, &mut keys));
        return if blocks.len() > 1 { sort::cancelled(keys, packing) } else { Ok(keys) };
    }
    let hold = if let Cow::Owned(blocks) = &blocks { Hold::list(blocks)? } else { Hold::default() };
    let along = packing.mask(0);
    let ends = |&Block { lo, hi }: &Block<K>| {
        [Block { lo, hi }, Block { lo: lo & !along | hi & along, hi }]
    };
    let faces = par::mapped(&blocks, ends)?.into_flattened();
    drop((blocks, hold));
    of_faces(packing, faces)
}

/// The sorted XOR of the corners of `faces`, each of which lies across axis 0 at its `lo`.
#[inline(never)]
pub fn of_faces<K: Key>(packing: Packing<K>, mut faces: Vec<Block<K>>) -> Result<Vec<K>, Error> {
    let _hold = Hold::list(&faces)?;
    let position = |face: &Block<K>| packing.get(face.lo, 0);
    let widest = |(min, max): (u64, u64), at: u64| (min.min(at), max.max(at));
    let range = faces.iter().map(position).fold((u64::MAX, 0), widest);
    sort::by_field(&mut faces, &mut Vec::new(), range, position)?;

    let pass = Pass::new("listing vertices", faces.len() as u64);
    let parts = par::parts(faces.len() << (packing.dims() - 1), 2 * BATCH);
    let pieces = whole_couplets(packing, &faces, 0, faces.len().div_ceil(parts)).collect();
    par::gather(pieces, |faces| {
        let mut corners = Corners {
            packing,
            watch: pass.watch(),
            keys: Vec::new(),
            batch: Vec::new(),
            scratch: Vec::new(),
            spares: Vec::new(),
        };
        corners.append(faces, 1).map(|()| corners.keys)
    })
}

/// Sorted corners in the making.
struct Corners<'a, K> {
    packing: Packing<K>,
    watch: Watch<'a>,
    keys: Vec<K>,
    batch: Vec<K>,
    scratch: Vec<K>,
    spares: Vec<Vec<Block<K>>>,
}

impl<K: Key> Corners<'_, K> {
    /// Appends the corners of `faces` on the axes from `first`. The faces are in order on the axis
    /// before and agree on all earlier ones.
    fn append(&mut self, faces: &[Block<K>], first: usize) -> Result<(), Error> {
        let (packing, axes) = (self.packing, self.packing.dims() - first);
        let is_sorted_whole = axes <= SORTED_AXES;
        let len = if is_sorted_whole { BATCH >> axes } else { 1 };
        whole_couplets(packing, faces, first - 1, len).try_for_each(|faces| {
            match faces {
                [only] if axes <= LISTED_AXES => {
                    push_corners(packing, *only, first, &mut self.keys)
                }
                _ if is_sorted_whole => self.append_sorted(faces, first)?,
                _ => self.append_by_sides(faces, first)?,
            }
            self.watch.list(faces.len(), &self.keys)
        })
    }

    fn append_sorted(&mut self, faces: &[Block<K>], first: usize) -> Result<(), Error> {
        let _hold = Hold::items::<K>(faces.len() << (self.packing.dims() - first))?;
        self.batch.clear();
        self.batch.reserve(faces.len() << (self.packing.dims() - first));
        for faces in paced(faces) {
            faces?
                .iter()
                .for_each(|&face| push_corners(self.packing, face, first, &mut self.batch));
        }
        sort::all_axes(&mut self.batch, &mut self.scratch, self.packing)?;
        merge::cancel_pairs(&mut self.batch);
        push_mapped(&mut self.keys, &self.batch, |&key| key)?;
        self.watch.beside = bytes_of(&self.scratch);
        Ok(())
    }

    /// Goes one dimension down, to the two sides of each face. Equal sides cancel before their
    /// corners are listed, and a side that is alone in its plane needs no sorting.
    fn append_by_sides(&mut self, faces: &[Block<K>], axis: usize) -> Result<(), Error> {
        let (along, after) = (self.packing.mask(axis), self.packing.after(axis));
        let _hold = Hold::items::<[Block<K>; 2]>(faces.len())?;
        let mut sides = self.spares.pop().unwrap_or_default();
        sides.clear();
        sides.reserve(2 * faces.len());
        for faces in paced(faces) {
            sides.extend(faces?.iter().flat_map(|&Block { lo, hi }| {
                [lo, lo & !along | hi & along].map(|lo| Block { lo, hi: hi & after })
            }));
        }
        sort::plainly(&mut sides)?;
        merge::cancel_pairs(&mut sides);
        self.watch.expect(sides.len());
        self.append(&sides, axis + 1)?;
        self.spares.push(sides);
        Ok(())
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
