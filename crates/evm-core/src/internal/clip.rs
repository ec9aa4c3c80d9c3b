//! The part of a solid inside a box.

use super::{Block, Key, Layout, Solid, merge, sort, with_keys, with_vectors};

impl Solid {
    /// The part inside `window`, a block of this frame.
    pub fn clipped_to_block<K: Key>(&self, window: Block<K>) -> Solid {
        let (layout, bounds) = (self.layout(), self.bounds());
        if layout.contains(window, bounds) {
            return self.clone();
        }
        self.with_keys(clipped_keys(self.keys(), layout, bounds, window))
    }

    /// The part between two corners of ordinals.
    pub fn clipped(&self, min: &[i128], max: &[i128]) -> Solid {
        let misses = |axis: usize| {
            let (lo, hi) = self.range(axis);
            max[axis] <= lo.max(min[axis]) || hi <= min[axis]
        };
        if self.is_empty() || (0..self.dims()).any(misses) {
            return Solid::empty(self.dims());
        }
        // The window may fall between ranks: clip to the fields around it, then move those in.
        let outer = with_keys!(self, |_, layout| {
            let field_below =
                |axis| self.frame().scale(axis).field_above(min[axis]).saturating_sub(1);
            let field_from = |axis| self.frame().scale(axis).field_from(max[axis]);
            self.clipped_to_block(Block {
                lo: layout.pack(|axis| field_below(axis).max(self.field_range(axis).0)),
                hi: layout.pack(|axis| field_from(axis).min(self.field_range(axis).1)),
            })
        });
        if self.frame().is_uniform() {
            return outer;
        }
        let clamp = |axis: usize, ordinal: i128| Some(ordinal.clamp(min[axis], max[axis]));
        outer.map_ordinals(&clamp).unwrap_or(outer)
    }
}

/// The part inside `window` of the solid of `keys`, which lie within `bounds`.
///
/// A solid is the XOR of one orthant for each vertex, so inside the window a vertex below it acts
/// as if it stood on its low side, and a vertex beyond it does not act at all.
#[inline(never)]
pub fn clipped_keys<K: Key>(
    keys: &[K],
    layout: Layout<K>,
    bounds: Block<K>,
    window: Block<K>,
) -> Vec<K> {
    let last = layout.dims() - 1;
    let end = match last {
        0 => keys.len(),
        _ => keys.partition_point(|&key| key < window.hi & layout.mask(0)),
    };
    let inside = with_vectors!(K, clamped(keys[..end].as_chunks().0, layout, window));
    let mut inside = sort::cancelled(inside, layout);
    // Close the solid where it runs out of the window.
    for axis in (0..last).rev() {
        let side = layout.get(window.hi, axis);
        if side <= layout.get(bounds.hi, axis) {
            let lid = inside.iter().map(|&key| layout.set(key, axis, side));
            inside = merge::xor(&inside, &sort::cancelled(lid.collect(), layout));
        }
    }
    inside
}

/// The ends of the `brinks` that act within `window`, moved into it.
#[inline(always)]
fn clamped<K: Key>(brinks: &[[K; 2]], layout: Layout<K>, window: Block<K>) -> Vec<K> {
    let acts = |&[lo, hi]: &[K; 2]| {
        (layout.last(hi) > layout.last(window.lo)) & (layout.at_least(lo, window.hi) == K::ZERO)
    };
    let mut inside = Vec::new();
    for brinks in brinks.chunks(64) {
        let mut acting = 0u64;
        for (index, brink) in brinks.iter().enumerate() {
            acting |= u64::from(acts(brink)) << (index % 64);
        }
        while acting != 0 {
            let [lo, hi] = brinks[acting.trailing_zeros() as usize];
            acting &= acting - 1;
            inside.extend([
                layout.max(lo, window.lo),
                layout.min(layout.max(hi, window.lo), window.hi),
            ]);
        }
    }
    inside
}
