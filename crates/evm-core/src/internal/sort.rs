//! Radix sorts by the fields of keys.

use std::ops::Range;

use super::{Block, Key, Layout, merge, par};

/// How many passes, of how many bits each, sort `len` values up to `span`.
fn digits(len: usize, span: u64) -> (u32, u32) {
    let bits = u64::BITS - span.leading_zeros();
    let passes = bits.div_ceil(len.max(16).ilog2().min(12));
    (passes, bits.div_ceil(passes.max(1)))
}

/// Sorts `items` stably by `field`, which lies in `min..=max`.
pub fn by_field<I: Copy>(
    items: &mut Vec<I>,
    scratch: &mut Vec<I>,
    (min, max): (u64, u64),
    field: impl Fn(&I) -> u64,
) {
    if items.len() < 48 {
        return items.sort_by_key(field);
    }
    let (passes, bits) = digits(items.len(), max - min);
    let mut starts = vec![0usize; 1 << bits];
    for pass in 0..passes {
        let digit = |item: &I| ((field(item) - min) >> (pass * bits)) as usize & ((1 << bits) - 1);
        starts.fill(0);
        items.iter().for_each(|item| starts[digit(item)] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        scratch.resize(items.len(), items[0]);
        for item in items.iter() {
            let slot = &mut starts[digit(item)];
            scratch[*slot] = *item;
            *slot += 1;
        }
        std::mem::swap(items, scratch);
    }
}

/// Sorts `keys`, which lie within `bounds`. Keys that agree on `axes` must be in order already,
/// and all must agree on the axes before.
pub fn by_axes<K: Key>(
    keys: &mut Vec<K>,
    scratch: &mut Vec<K>,
    layout: Layout<K>,
    bounds: Block<K>,
    axes: Range<usize>,
) {
    let range = |axis| (layout.get(bounds.lo, axis), layout.get(bounds.hi, axis));
    let passes = axes.clone().map(range).map(|(min, max)| digits(keys.len(), max - min).0);
    // A radix pass costs about as much as two levels of a comparison sort.
    if keys.len() < 128 || 2 * passes.sum::<u32>() > keys.len().ilog2() {
        return keys.sort_unstable();
    }
    for axis in axes.rev() {
        by_field(keys, scratch, range(axis), |&key| layout.get(key, axis));
    }
}

/// Sorts any `keys` and keeps those that stand an odd number of times.
pub fn cancelled<K: Key>(mut keys: Vec<K>, layout: Layout<K>) -> Vec<K> {
    if par::parts(keys.len(), 1 << 16) > 1 {
        let high = keys.split_off(keys.len() / 2);
        let (low, high) =
            par::join(|| cancelled_here(keys, layout), || cancelled_here(high, layout));
        return merge::xor(&low, &high);
    }
    cancelled_here(keys, layout)
}

fn cancelled_here<K: Key>(mut keys: Vec<K>, layout: Layout<K>) -> Vec<K> {
    all_axes(&mut keys, &mut Vec::new(), layout);
    merge::cancel_pairs(&mut keys);
    keys
}

/// Sorts any `keys`.
pub fn all_axes<K: Key>(keys: &mut Vec<K>, scratch: &mut Vec<K>, layout: Layout<K>) {
    if let Some(bounds) = layout.hull_of(keys, |&key| Block { lo: key, hi: key }) {
        by_axes(keys, scratch, layout, bounds, 0..layout.dims());
    }
}
