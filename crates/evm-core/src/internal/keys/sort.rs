//! Radix sorts by the fields of keys.

use std::ops::Range;

use super::{Block, Key, Packing, merge};
use crate::internal::work::par;
use crate::internal::work::par::STRETCH;

/// How many passes, of how many bits each, sort `len` values up to `span`.
fn digits(len: usize, span: u64) -> (u32, u32) {
    let bits = u64::BITS - span.leading_zeros();
    let passes = bits.div_ceil(len.max(16).ilog2().min(12));
    (passes, bits.div_ceil(passes.max(1)))
}

/// One stable pass of a counting sort. `ends` is zero at first, and then where each digit ends.
#[inline(always)]
fn deal<I: Copy>(items: &[I], out: &mut [I], ends: &mut [usize], digit: impl Fn(&I) -> usize) {
    items.iter().for_each(|item| ends[digit(item)] += 1);
    let mut total = 0;
    for end in ends.iter_mut() {
        total += std::mem::replace(end, total);
    }
    for item in items {
        let slot = &mut ends[digit(item)];
        out[*slot] = *item;
        *slot += 1;
    }
}

/// Sorts `items` stably by `field`, which lies in `min..=max`.
pub fn by_field<I: Copy>(
    items: &mut Vec<I>,
    scratch: &mut Vec<I>,
    (min, max): (u64, u64),
    field: impl Fn(&I) -> u64,
) {
    if items.len() < 48 {
        for next in 1..items.len() {
            let (item, mut place) = (items[next], next);
            while place > 0 && field(&items[place - 1]) > field(&item) {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
        return;
    }
    let (passes, bits) = digits(items.len(), max - min);
    let mut starts = vec![0usize; 1 << bits];
    for pass in 0..passes {
        let digit = |item: &I| ((field(item) - min) >> (pass * bits)) as usize & ((1 << bits) - 1);
        starts.fill(0);
        scratch.resize(items.len(), items[0]);
        deal(items, scratch, &mut starts, digit);
        std::mem::swap(items, scratch);
    }
}

/// Sorts `values`, which lie in `min..=max`.
pub fn numbers(values: &mut Vec<u64>, (min, max): (u64, u64)) {
    if (max - min) >> 40 == 0 {
        by_field(values, &mut Vec::new(), (min, max), |&value| value);
    } else {
        values.sort_unstable();
    }
}

/// Sorts `keys`, which lie within `bounds`. Keys that agree on `axes` must be in order already,
/// and all must agree on the axes before.
#[inline(never)]
pub fn by_axes<K: Key>(
    keys: &mut Vec<K>,
    scratch: &mut Vec<K>,
    packing: Packing<K>,
    bounds: Block<K>,
    axes: Range<usize>,
) {
    let range = |axis| (packing.get(bounds.lo, axis), packing.get(bounds.hi, axis));
    let passes = axes.clone().map(range).map(|(min, max)| digits(keys.len(), max - min).0);
    // A radix pass costs about as much as two levels of a comparison sort.
    if keys.len() < 128 || 2 * passes.sum::<u32>() > keys.len().ilog2() {
        return keys.sort_unstable();
    }
    for axis in axes.rev() {
        by_field(keys, scratch, range(axis), |&key| packing.get(key, axis));
    }
}

/// What `convert` makes of the keys of `source`, sorted as by [`by_axes`] on the first `axes`, on
/// threads: keys are dealt into buckets along axis 0, each of which is then sorted in cache.
///
/// `convert` fills a stretch of zeros with keys within `bounds`, whose field on axis 0 is that of
/// their source on `leading`.
pub fn in_buckets<K: Key>(
    source: &[K],
    (convert, leading): (impl Fn(&[K], &mut [K]) + Sync, usize),
    packing: Packing<K>,
    bounds: Block<K>,
    axes: usize,
) -> Vec<K> {
    const BUCKET: usize = 1 << 12;
    let mut keys = vec![K::ZERO; source.len()];
    if keys.len() < 8 * BUCKET {
        convert(source, &mut keys);
        by_axes(&mut keys, &mut Vec::new(), packing, bounds, 0..axes);
        return keys;
    }
    let (min, max) = (packing.get(bounds.lo, 0), packing.get(bounds.hi, 0));
    let shift =
        u64::BITS - ((max - min) / (keys.len() / BUCKET).min(1 << 10) as u64).leading_zeros();
    let bucket = |key: K, axis| ((packing.get(key, axis) - min) >> shift) as usize;
    let buckets = bucket(bounds.hi, 0) + 1;
    let pieces: Vec<_> =
        source.chunks(keys.len().div_ceil(par::parts(keys.len(), BUCKET))).collect();
    let counts = par::map(pieces.clone(), |piece| {
        let mut counts = vec![0; buckets];
        piece.iter().for_each(|&key| counts[bucket(key, leading)] += 1);
        counts
    });

    let (mut rest, mut shares) = (&mut keys[..], Vec::new());
    shares.resize_with(pieces.len(), Vec::new);
    for index in 0..buckets {
        for (slots, counts) in shares.iter_mut().zip(&counts) {
            slots.extend(rest.split_off_mut(..counts[index]).map(<[K]>::iter_mut));
        }
    }
    par::map(pieces.into_iter().zip(shares).collect(), |(piece, mut slots): (&[K], Vec<_>)| {
        for stretch in piece.chunks(STRETCH) {
            let converted = &mut [K::ZERO; STRETCH][..stretch.len()];
            convert(stretch, converted);
            for &mut key in converted {
                slots[bucket(key, 0)].next().into_iter().for_each(|slot| *slot = key);
            }
        }
    });

    let mut rest = &mut keys[..];
    let places = (0..buckets).filter_map(|index| {
        Some((index, rest.split_off_mut(..counts.iter().map(|counts| counts[index]).sum())?))
    });
    par::map(places.collect(), |(index, place): (usize, &mut [K])| {
        let mut keys = place.to_vec();
        let first = min + ((index as u64) << shift);
        let last = (first + (1 << shift) - 1).min(max);
        let bounds =
            Block { lo: packing.set(bounds.lo, 0, first), hi: packing.set(bounds.hi, 0, last) };
        by_axes(&mut keys, &mut Vec::new(), packing, bounds, 0..axes);
        place.copy_from_slice(&keys);
    });
    keys
}

/// Sorts any `keys` and keeps those that stand an odd number of times.
#[inline(never)]
pub fn cancelled<K: Key>(mut keys: Vec<K>, packing: Packing<K>) -> Vec<K> {
    if par::parts(keys.len(), 1 << 16) > 1 {
        let high = keys.split_off(keys.len() / 2);
        let (low, high) =
            par::join(|| cancelled_here(keys, packing), || cancelled_here(high, packing));
        return merge::xor(&low, &high);
    }
    cancelled_here(keys, packing)
}

fn cancelled_here<K: Key>(mut keys: Vec<K>, packing: Packing<K>) -> Vec<K> {
    all_axes(&mut keys, &mut Vec::new(), packing);
    merge::cancel_pairs(&mut keys);
    keys
}

/// Sorts any `keys`.
#[inline(never)]
pub fn all_axes<K: Key>(keys: &mut Vec<K>, scratch: &mut Vec<K>, packing: Packing<K>) {
    if let Some(bounds) = packing.hull_of(keys, |&key| Block { lo: key, hi: key }) {
        by_axes(keys, scratch, packing, bounds, 0..packing.dims());
    }
}
