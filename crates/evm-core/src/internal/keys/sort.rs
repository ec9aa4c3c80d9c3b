//! Sorts that can be cancelled, most of them radix sorts by the fields of keys.

use std::ops::Range;

use super::{Block, Key, Packing, merge};
use crate::Error;
use crate::internal::work::par::{self, STRETCH};
use crate::internal::work::{Hold, Pass, checkpoint, mapped, paced, paced_indices};

/// The most items that are compared between two checkpoints.
const UNCHECKED: usize = 1 << 19;

/// How many passes, of how many bits each, sort `len` values up to `span`.
fn digits(len: usize, span: u64) -> (u32, u32) {
    let bits = u64::BITS - span.leading_zeros();
    let passes = bits.div_ceil(len.max(16).ilog2().min(12));
    (passes, bits.div_ceil(passes.max(1)))
}

/// One stable pass of a counting sort. `ends` is zero at first, and then where each digit ends.
#[inline(always)]
fn deal<I: Copy>(
    items: &[I],
    out: &mut [I],
    ends: &mut [usize],
    digit: impl Fn(&I) -> usize,
) -> Result<(), Error> {
    for stretch in paced(items) {
        stretch?.iter().for_each(|item| ends[digit(item)] += 1);
    }
    let mut total = 0;
    for end in ends.iter_mut() {
        total += std::mem::replace(end, total);
    }
    for stretch in paced(items) {
        for item in stretch? {
            let slot = &mut ends[digit(item)];
            out[*slot] = *item;
            *slot += 1;
        }
    }
    Ok(())
}

/// Sorts `items` by `key`, in any order where those are equal.
#[inline]
pub fn by_key<I, O: Ord>(items: &mut [I], key: impl Fn(&I) -> O) -> Result<(), Error> {
    in_stretches(items, &key, |items| items.sort_unstable_by_key(&key))
}

/// Sorts `items`.
#[inline]
pub fn plainly<I: Ord + Copy>(items: &mut [I]) -> Result<(), Error> {
    in_stretches(items, &|&item| item, <[I]>::sort_unstable)
}

/// Parts `items` by `key`, as a quicksort does, into stretches that `sort` is soon done with.
#[inline]
fn in_stretches<I, O: Ord>(
    items: &mut [I],
    key: &impl Fn(&I) -> O,
    sort: impl Fn(&mut [I]) + Copy,
) -> Result<(), Error> {
    if items.len() <= UNCHECKED {
        sort(items);
        return Ok(());
    }
    let mut pending = vec![items];
    while let Some(items) = pending.pop() {
        checkpoint()?;
        if items.len() <= UNCHECKED {
            sort(items);
        } else if let Some(middle) = parted(items, key, sort)? {
            pending.extend(<[_; 2]>::from(items.split_at_mut(middle)));
        }
    }
    Ok(())
}

/// Puts the item at `place` that sorting by `key` would, with none greater before it or less after.
#[inline]
pub fn select<I, O: Ord>(
    mut items: &mut [I],
    mut place: usize,
    key: impl Fn(&I) -> O,
) -> Result<(), Error> {
    let select = |items: &mut [I], place| _ = items.select_nth_unstable_by_key(place, &key);
    while items.len() > UNCHECKED {
        let Some(middle) = parted(items, &key, |sample| select(sample, sample.len() / 2))? else {
            return Ok(());
        };
        let (low, high) = items.split_at_mut(middle);
        (items, place) = if place < middle { (low, place) } else { (high, place - middle) };
    }
    select(items, place);
    Ok(())
}

/// One step of a quicksort, and where it parts `items`, unless they are sorted. `centre` puts the
/// median of a sample in its middle.
#[inline]
fn parted<I, O: Ord>(
    items: &mut [I],
    key: &impl Fn(&I) -> O,
    centre: impl Fn(&mut [I]),
) -> Result<Option<usize>, Error> {
    const SAMPLES: usize = 63;
    if is_sorted(items, key)? {
        return Ok(None);
    }
    let len = items.len();
    (0..SAMPLES).for_each(|index| items.swap(index, scattered(index, SAMPLES, len)));
    centre(&mut items[..SAMPLES]);
    let pivot = key(&items[SAMPLES / 2]);
    Ok(Some(match partition(items, |item| key(item) < pivot)? {
        0 => partition(items, |item| key(item) <= pivot)?,
        middle => middle,
    }))
}

/// Whether `items` are sorted by `key`.
#[inline]
pub fn is_sorted<I, O: Ord>(items: &[I], key: impl Fn(&I) -> O) -> Result<bool, Error> {
    for stretch in paced_indices(items.len().saturating_sub(1)) {
        let Range { start, end } = stretch?;
        if !items[start..=end].is_sorted_by_key(&key) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Sorts `values`, which come as a few monotone runs, and drops repeats.
pub fn set_of_runs<I: Ord + Copy>(mut values: Vec<I>) -> Result<Vec<I>, Error> {
    // Merging the runs is quicker, but cannot be stopped.
    if values.len() <= 8 * UNCHECKED {
        let _hold = Hold::items::<I>(values.len())?;
        values.sort();
    } else {
        plainly(&mut values)?;
    }
    values.dedup();
    Ok(values)
}

/// Moves the items that `is_low` holds of to the front, and says how many they are.
#[inline(always)]
fn partition<I>(items: &mut [I], is_low: impl Fn(&I) -> bool) -> Result<usize, Error> {
    let mut low = 0;
    for stretch in paced_indices(items.len()) {
        for index in stretch? {
            let step = usize::from(is_low(&items[index]));
            items.swap(low, index);
            low += step;
        }
    }
    Ok(low)
}

/// The position of sample `index` of `samples` among `len` items: one in each equal stretch, at a
/// place that no period in the items lines up with.
#[inline]
pub fn scattered(index: usize, samples: usize, len: usize) -> usize {
    let noise = ((index + len) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
    ((((index as u64) << 16 | noise) * len as u64 / samples as u64) >> 16) as usize
}

/// Sorts `items` stably by `field`, which lies in `min..=max`.
pub fn by_field<I: Copy>(
    items: &mut Vec<I>,
    scratch: &mut Vec<I>,
    (min, max): (u64, u64),
    field: impl Fn(&I) -> u64,
) -> Result<(), Error> {
    if items.len() < 48 {
        for next in 1..items.len() {
            let (item, mut place) = (items[next], next);
            while place > 0 && field(&items[place - 1]) > field(&item) {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
        return Ok(());
    }
    let (passes, bits) = digits(items.len(), max - min);
    let _hold = Hold::items::<I>(if passes > 0 { items.len() } else { 0 })?;
    let mut starts = vec![0usize; 1 << bits];
    for pass in 0..passes {
        let digit = |item: &I| ((field(item) - min) >> (pass * bits)) as usize & ((1 << bits) - 1);
        starts.fill(0);
        resize(scratch, items.len(), items[0])?;
        deal(items, scratch, &mut starts, digit)?;
        std::mem::swap(items, scratch);
    }
    Ok(())
}

/// `Vec::resize` with checkpoints, since touching new pages is slow.
#[inline]
pub fn resize<I: Copy>(list: &mut Vec<I>, len: usize, filler: I) -> Result<(), Error> {
    list.reserve(len.saturating_sub(list.len()));
    while list.len() + UNCHECKED < len {
        list.resize(list.len() + UNCHECKED, filler);
        checkpoint()?;
    }
    list.resize(len, filler);
    Ok(())
}

/// Sorts `values`, which lie in `min..=max`.
pub fn numbers(values: &mut Vec<u64>, (min, max): (u64, u64)) -> Result<(), Error> {
    if (max - min) >> 40 == 0 {
        by_field(values, &mut Vec::new(), (min, max), |&value| value)
    } else {
        plainly(values)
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
) -> Result<(), Error> {
    let range = |axis| (packing.get(bounds.lo, axis), packing.get(bounds.hi, axis));
    let passes = axes.clone().map(range).map(|(min, max)| digits(keys.len(), max - min).0);
    // A radix pass costs about as much as two levels of a comparison sort.
    if keys.len() < 128 || 2 * passes.sum::<u32>() > keys.len().ilog2() {
        return plainly(keys);
    }
    for axis in axes.rev() {
        by_field(keys, scratch, range(axis), |&key| packing.get(key, axis))?;
    }
    Ok(())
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
) -> Result<Vec<K>, Error> {
    const BUCKET: usize = 1 << 12;
    let _hold = Hold::items::<K>(source.len())?;
    let mut keys = vec![K::ZERO; source.len()];
    if keys.len() < 8 * BUCKET {
        convert(source, &mut keys);
        by_axes(&mut keys, &mut Vec::new(), packing, bounds, 0..axes)?;
        return Ok(keys);
    }
    let (min, max) = (packing.get(bounds.lo, 0), packing.get(bounds.hi, 0));
    let shift =
        u64::BITS - ((max - min) / (keys.len() / BUCKET).min(1 << 10) as u64).leading_zeros();
    let bucket = |key: K, axis| ((packing.get(key, axis) - min) >> shift) as usize;
    let buckets = bucket(bounds.hi, 0) + 1;
    let pieces: Vec<_> =
        source.chunks(keys.len().div_ceil(par::parts(keys.len(), BUCKET))).collect();
    let counts = par::try_map(pieces.clone(), |piece| {
        let mut counts = vec![0; buckets];
        for stretch in paced(piece) {
            stretch?.iter().for_each(|&key| counts[bucket(key, leading)] += 1);
        }
        Ok::<_, Error>(counts)
    })?;

    let (mut rest, mut shares) = (&mut keys[..], Vec::new());
    shares.resize_with(pieces.len(), Vec::new);
    for index in 0..buckets {
        for (slots, counts) in shares.iter_mut().zip(&counts) {
            slots.extend(rest.split_off_mut(..counts[index]).map(<[K]>::iter_mut));
        }
    }
    par::try_map(
        pieces.into_iter().zip(shares).collect(),
        |(piece, mut slots): (&[K], Vec<_>)| {
            for stretch in piece.chunks(STRETCH) {
                let converted = &mut [K::ZERO; STRETCH][..stretch.len()];
                convert(stretch, converted);
                for &mut key in converted {
                    slots[bucket(key, 0)].next().into_iter().for_each(|slot| *slot = key);
                }
                checkpoint()?;
            }
            Ok(())
        },
    )?;

    let (mut rest, pass) = (&mut keys[..], Pass::new("sorting", source.len() as u64));
    let places = (0..buckets).filter_map(|index| {
        Some((index, rest.split_off_mut(..counts.iter().map(|counts| counts[index]).sum())?))
    });
    par::try_map(places.collect(), |(index, place): (usize, &mut [K])| {
        let (mut keys, _hold) = par::held(mapped(place, |&key| key)?)?;
        let first = min + ((index as u64) << shift);
        let last = (first + (1 << shift) - 1).min(max);
        let bounds =
            Block { lo: packing.set(bounds.lo, 0, first), hi: packing.set(bounds.hi, 0, last) };
        by_axes(&mut keys, &mut Vec::new(), packing, bounds, 0..axes)?;
        place.copy_from_slice(&keys);
        pass.advance(keys.len() as u64)
    })?;
    Ok(keys)
}

/// Sorts any `keys` and keeps those that stand an odd number of times.
#[inline(never)]
pub fn cancelled<K: Key>(mut keys: Vec<K>, packing: Packing<K>) -> Result<Vec<K>, Error> {
    let _hold = Hold::list(&keys)?;
    if par::parts(keys.len(), 1 << 16) > 1 {
        let (high, _hold) = par::held(mapped(&keys[keys.len() / 2..], |&key| key)?)?;
        keys.truncate(keys.len() / 2);
        let (low, high) =
            par::join(|| cancelled_here(keys, packing), || cancelled_here(high, packing));
        return merge::xor(&low?, &high?);
    }
    cancelled_here(keys, packing)
}

fn cancelled_here<K: Key>(mut keys: Vec<K>, packing: Packing<K>) -> Result<Vec<K>, Error> {
    all_axes(&mut keys, &mut Vec::new(), packing)?;
    merge::cancel_pairs(&mut keys);
    Ok(keys)
}

/// Sorts any `keys`.
#[inline(never)]
pub fn all_axes<K: Key>(
    keys: &mut Vec<K>,
    scratch: &mut Vec<K>,
    packing: Packing<K>,
) -> Result<(), Error> {
    match packing.hull_of_many(keys, |&key| Block { lo: key, hi: key })? {
        Some(bounds) => by_axes(keys, scratch, packing, bounds, 0..packing.dims()),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use evm_testkit::Rng;

    #[test]
    fn long_lists_are_sorted_and_parted_however_many_items_are_equal() {
        for kinds in [2, 1000, 1 << 40] {
            let rng = &mut Rng::new(kinds as u64);
            let mut items: Vec<_> = (0..1_200_000).map(|_| rng.below(kinds)).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            for place in [0, 700_000, 1_199_999] {
                let mut items = items.clone();
                super::select(&mut items, place, |&item| item).unwrap();
                assert_eq!(items[..=place].iter().max(), Some(&expected[place]));
                assert_eq!(items[place..].iter().min(), Some(&expected[place]));
                assert_eq!(items[place], expected[place]);
            }
            super::plainly(&mut items).unwrap();
            assert!(items == expected);
        }
    }
}
