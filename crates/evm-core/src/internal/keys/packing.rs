//! Reading the fields of keys, and comparing all of them at once.

use super::{Block, Key, merge, with_vectors};
use crate::Error;
use crate::internal::work::paced;

/// Where the fields of a key lie.
///
/// Fields are equally wide, and the top bit of each is a *guard* that keys leave clear. Setting
/// the guards and subtracting compares every field in one operation: a guard survives exactly
/// where no borrow was needed.
#[derive(Clone, Copy, Debug)]
pub struct Packing<K> {
    dims: usize,
    bits: u32,
    values: u64,
    guards: K,
}

impl<K: Key> Packing<K> {
    /// The packing of `dims` fields.
    #[inline]
    pub fn new(dims: usize) -> Self {
        let bits = K::WIDTH.field_bits(dims);
        let guard = 1u64 << (bits - 1);
        let guards =
            (0..dims as u32).fold(K::ZERO, |all, field| all | K::from_u64(guard) << (field * bits));
        Packing { dims, bits, values: guard - 1, guards }
    }

    /// The number of axes.
    #[inline(always)]
    pub fn dims(&self) -> usize {
        self.dims
    }

    /// The position of the lowest bit of `axis`.
    #[inline(always)]
    pub fn shift(&self, axis: usize) -> u32 {
        (self.dims - 1 - axis) as u32 * self.bits
    }

    /// The field of `key` on `axis`.
    #[inline(always)]
    pub fn get(&self, key: K, axis: usize) -> u64 {
        (key >> self.shift(axis)).low_u64() & self.values
    }

    /// The field of `key` on the last axis.
    #[inline(always)]
    pub fn last(&self, key: K) -> u64 {
        key.low_u64() & self.values
    }

    /// The key with `value` on `axis` and zero elsewhere.
    #[inline(always)]
    pub fn put(&self, axis: usize, value: u64) -> K {
        K::from_u64(value) << self.shift(axis)
    }

    /// `key` with its field on `axis` replaced by `value`.
    #[inline(always)]
    pub fn set(&self, key: K, axis: usize, value: u64) -> K {
        key & !self.mask(axis) | self.put(axis, value)
    }

    /// The key whose field on each axis is `field(axis)`.
    #[inline(always)]
    pub fn pack(&self, mut field: impl FnMut(usize) -> u64) -> K {
        (0..self.dims).fold(K::ZERO, |key, axis| key | self.put(axis, field(axis)))
    }

    /// The value bits of `axis`.
    #[inline(always)]
    pub fn mask(&self, axis: usize) -> K {
        self.put(axis, self.values)
    }

    /// All bits of the axes after `axis`.
    #[inline(always)]
    pub fn after(&self, axis: usize) -> K {
        self.put(axis, 1).minus(K::from_u64(1))
    }

    /// The guard bits of all axes.
    #[inline(always)]
    pub fn guards(&self) -> K {
        self.guards
    }

    /// The guard bits of the axes from `first`.
    #[inline(always)]
    pub fn guards_from(&self, first: usize) -> K {
        self.guards & (self.after(first) | self.put(first, self.values + 1))
    }

    /// The guards of the axes on which `a >= b`.
    #[inline(always)]
    pub fn at_least(&self, a: K, b: K) -> K {
        (a | self.guards).minus(b) & self.guards
    }

    /// The bits in which `a` and `b` differ, on the axes where `a >= b`.
    #[inline(always)]
    fn swap_bits(&self, a: K, b: K) -> K {
        let guards = self.at_least(a, b);
        (a ^ b) & guards.minus(guards >> (self.bits - 1))
    }

    /// The larger field on each axis.
    #[inline(always)]
    pub fn max(&self, a: K, b: K) -> K {
        b ^ self.swap_bits(a, b)
    }

    /// The smaller field on each axis.
    #[inline(always)]
    pub fn min(&self, a: K, b: K) -> K {
        a ^ self.swap_bits(a, b)
    }

    /// The guards of the axes on which the interiors of `a` and `b` are apart.
    #[inline(always)]
    pub fn apart(&self, a: Block<K>, b: Block<K>) -> K {
        self.at_least(a.lo, b.hi) | self.at_least(b.lo, a.hi)
    }

    /// Whether the interiors of `a` and `b` meet.
    #[inline(always)]
    pub fn overlap(&self, a: Block<K>, b: Block<K>) -> bool {
        self.apart(a, b) == K::ZERO
    }

    /// Whether `a` and `b` share a point, their boundaries included.
    #[inline(always)]
    pub fn touch(&self, a: Block<K>, b: Block<K>) -> bool {
        self.at_least(a.hi, b.lo) & self.at_least(b.hi, a.lo) == self.guards
    }

    /// Whether `inner` lies within `outer`.
    #[inline(always)]
    pub fn contains(&self, outer: Block<K>, inner: Block<K>) -> bool {
        self.at_least(inner.lo, outer.lo) & self.at_least(outer.hi, inner.hi) == self.guards
    }

    /// The common part of two blocks that touch.
    #[inline(always)]
    pub fn common(&self, a: Block<K>, b: Block<K>) -> Block<K> {
        Block { lo: self.max(a.lo, b.lo), hi: self.min(a.hi, b.hi) }
    }

    /// The smallest block around both.
    #[inline(always)]
    pub fn hull(&self, a: Block<K>, b: Block<K>) -> Block<K> {
        Block { lo: self.min(a.lo, b.lo), hi: self.max(a.hi, b.hi) }
    }

    /// The smallest block around `items`, or `None` without any.
    #[inline(always)]
    pub fn hull_of<I>(&self, items: &[I], block: impl Fn(&I) -> Block<K>) -> Option<Block<K>> {
        // Independent lanes let the compiler use vectors.
        const LANES: usize = 8;
        let mut hull = block(items.first()?);
        let (groups, rest) = items.as_chunks::<LANES>();
        if !groups.is_empty() {
            let (mut lo, mut hi) = ([hull.lo; LANES], [hull.hi; LANES]);
            for group in groups {
                for lane in 0..LANES {
                    let next = block(&group[lane]);
                    lo[lane] = self.min(lo[lane], next.lo);
                    hi[lane] = self.max(hi[lane], next.hi);
                }
            }
            for (lo, hi) in lo.into_iter().zip(hi) {
                hull = self.hull(hull, Block { lo, hi });
            }
        }
        Some(rest.iter().fold(hull, |hull, item| self.hull(hull, block(item))))
    }

    /// [`hull_of`](Self::hull_of) with checkpoints.
    #[inline(always)]
    pub fn hull_of_many<I>(
        &self,
        items: &[I],
        block: impl Fn(&I) -> Block<K>,
    ) -> Result<Option<Block<K>>, Error> {
        let mut all = None;
        for stretch in paced(items) {
            all = self.hull_of(stretch?, &block).map(|hull| self.hull(all.unwrap_or(hull), hull));
        }
        Ok(all)
    }

    /// The smallest block around pairs of a low and a high key, all zero without any.
    #[inline(never)]
    pub fn hull_of_pairs(&self, pairs: &[[K; 2]]) -> Block<K> {
        with_vectors!(K, hull_of_pairs(*self, pairs))
    }

    /// The number of leading `keys`, which are sorted, that agree with the first up to `axis`.
    #[inline(always)]
    pub fn couplet_len(&self, keys: &[K], axis: usize) -> usize {
        keys.first().map_or(0, |&first| {
            let last = first | self.after(axis);
            merge::gallop(keys, |&key| key <= last)
        })
    }

    /// Sorted `keys`, in groups that agree up to `axis`.
    #[inline(always)]
    pub fn couplets(self, mut keys: &[K], axis: usize) -> impl Iterator<Item = &[K]> {
        std::iter::from_fn(move || {
            let couplet = keys.split_off(..self.couplet_len(keys, axis))?;
            (!couplet.is_empty()).then_some(couplet)
        })
    }
}

#[inline(always)]
fn hull_of_pairs<K: Key>(packing: Packing<K>, pairs: &[[K; 2]]) -> Block<K> {
    packing.hull_of(pairs, |&[lo, hi]| Block { lo, hi }).unwrap_or_default()
}
