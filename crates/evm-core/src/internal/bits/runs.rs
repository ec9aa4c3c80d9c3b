//! From a solid to the runs of filled cells of a grid.

use std::ops::Range;

use crate::Error;
use crate::internal::keys::{Key, Packing, merge};
use crate::internal::work::{Hold, bytes_of, checkpoint, paced, push_mapped};

/// Gives `run`, in order, each stretch of cells that the solid of `keys` fills within one row of the
/// row-major grid of `shape`. `index` says where in the grid a field of an axis lies.
///
/// # Errors
///
/// The first error of `run`, or that of the context.
pub fn for_each_run<K: Key, E: From<Error>>(
    keys: &[K],
    packing: Packing<K>,
    shape: &[u64],
    index: &dyn Fn(usize, u64) -> u64,
    run: &mut dyn FnMut(Range<u64>) -> Result<(), E>,
) -> Result<(), E> {
    Rows { packing, shape, index, run }.visit(keys, 0, 0)
}

/// Sets `bits` of `row`, which must have a bit after them.
#[inline(always)]
pub fn set_bits(row: &mut [u64], bits: Range<usize>) {
    let (first, last) = (bits.start / 64, bits.end / 64);
    let (from_start, to_end) = (u64::MAX << (bits.start % 64), !(u64::MAX << (bits.end % 64)));
    if first == last {
        row[first] |= from_start & to_end;
    } else {
        row[first] |= from_start;
        row[first + 1..last].fill(u64::MAX);
        row[last] |= to_end;
    }
}

struct Rows<'a, K, E> {
    packing: Packing<K>,
    shape: &'a [u64],
    index: &'a dyn Fn(usize, u64) -> u64,
    run: &'a mut dyn FnMut(Range<u64>) -> Result<(), E>,
}

impl<K: Key, E: From<Error>> Rows<'_, K, E> {
    /// Visits the section `keys`, which is number `outer` among those of the axes before `axis`.
    fn visit(&mut self, keys: &[K], axis: usize, outer: u64) -> Result<(), E> {
        let (packing, index, first) = (self.packing, self.index, outer * self.shape[axis]);
        let position = |key: K| first + index(axis, packing.get(key, axis));
        checkpoint()?;
        if axis + 1 == packing.dims() {
            return paced(keys).try_for_each(|keys| {
                let mut brinks = keys?.as_chunks::<2>().0.iter();
                brinks.try_for_each(|&[lo, hi]| (self.run)(position(lo)..position(hi)))
            });
        }
        let (mut section, mut next, mut change) = (Vec::new(), Vec::new(), Vec::new());
        let (mut from, mut hold) = (0, Hold::default());
        for couplet in packing.couplets(keys, axis) {
            let to = position(couplet[0]);
            if !section.is_empty() {
                (from..to).try_for_each(|at| self.visit(&section, axis + 1, at))?;
            }
            change.clear();
            push_mapped(&mut change, couplet, |&key| key & packing.after(axis))?;
            next.clear();
            merge::xor_onto(&section, &change, &mut next)?;
            hold.grow_to(bytes_of(&section) + bytes_of(&change) + bytes_of(&next))?;
            std::mem::swap(&mut section, &mut next);
            from = to;
        }
        Ok(())
    }
}
