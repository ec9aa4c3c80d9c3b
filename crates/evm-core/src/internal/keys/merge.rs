//! MergeXor on sorted keys.

use super::{Key, sort};
use crate::Error;
use crate::internal::work::{Hold, checkpoint, paced, par};

/// The number of leading `items` that `holds` is true of, in time logarithmic in that number.
#[inline(always)]
pub fn gallop<I>(items: &[I], holds: impl Fn(&I) -> bool) -> usize {
    let (mut known, mut step) = (0, 2);
    while known + step <= items.len() && holds(&items[known + step - 1]) {
        known += step;
        step *= 2;
    }
    let end = (known + step - 1).min(items.len());
    known + items[known..end].partition_point(holds)
}

/// The keys that stand in exactly one of two strictly increasing lists.
#[inline(never)]
pub fn xor<K: Key>(a: &[K], b: &[K]) -> Result<Vec<K>, Error> {
    if a.len() + b.len() < 1 << 10 {
        // Asking the allocator for zeroed memory takes longer than a short merge.
        let mut out = Vec::with_capacity(a.len() + b.len());
        xor_into(a, b, &mut out);
        return Ok(out);
    }
    let _hold = Hold::items::<K>(a.len() + b.len())?;
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.len() < long.len() / 64 {
        return toggled(long, short);
    }
    let mut out = vec![K::ZERO; a.len() + b.len()];
    let len = xor_in_parts(a, b, &mut out, par::parts(a.len() + b.len(), 1 << 15))?;
    out.truncate(len);
    Ok(out)
}

/// [`xor`] with `few` keys, which is one copy of the `many`.
fn toggled<K: Key>(many: &[K], mut few: &[K]) -> Result<Vec<K>, Error> {
    let mut out = Vec::with_capacity(many.len() + few.len());
    for stretch in paced(many) {
        let mut many = stretch?;
        let (within, later) = few.split_at(gallop(few, |&key| key <= many[many.len() - 1]));
        for &toggle in within {
            let (before, rest) = many.split_at(gallop(many, |&key| key < toggle));
            out.extend_from_slice(before);
            many = rest.strip_prefix(&[toggle]).unwrap_or_else(|| {
                out.push(toggle);
                rest
            });
        }
        out.extend_from_slice(many);
        few = later;
    }
    out.extend_from_slice(few);
    Ok(out)
}

/// Appends [`xor`] to `out`, on this thread.
#[inline(never)]
pub fn xor_into<K: Key>(a: &[K], b: &[K], out: &mut Vec<K>) {
    let start = out.len();
    out.resize(start + a.len() + b.len(), K::ZERO);
    let len = xor_slices(a, b, &mut out[start..]);
    out.truncate(start + len);
}

/// [`xor_into`] within the limits.
#[inline]
pub fn xor_onto<K: Key>(a: &[K], b: &[K], out: &mut Vec<K>) -> Result<(), Error> {
    let (start, most) = (out.len(), a.len() + b.len());
    if most < 1 << 12 {
        xor_into(a, b, out);
        return Ok(());
    }
    let _hold = Hold::growth(out, most)?;
    sort::resize(out, start + most, K::ZERO)?;
    xor_in_parts(a, b, &mut out[start..], 1).map(|len| out.truncate(start + len))
}

fn xor_in_parts<K: Key>(a: &[K], b: &[K], out: &mut [K], parts: usize) -> Result<usize, Error> {
    /// The most keys that are merged between two checkpoints.
    const UNCHECKED: usize = 1 << 20;
    let longer = if a.len() > b.len() { a } else { b };
    if longer.is_empty() || parts < 2 && longer.len() <= UNCHECKED {
        return checkpoint().map(|()| xor_slices(a, b, out));
    }
    let pivot = longer[longer.len() / parts.max(2) * (parts / 2).max(1)];
    let (a_low, a_high) = a.split_at(a.partition_point(|&key| key < pivot));
    let (b_low, b_high) = b.split_at(b.partition_point(|&key| key < pivot));
    if parts < 2 {
        let low = xor_in_parts(a_low, b_low, out, 1)?;
        return Ok(low + xor_in_parts(a_high, b_high, &mut out[low..], 1)?);
    }
    let middle = a_low.len() + b_low.len();
    let (out_low, out_high) = out.split_at_mut(middle);
    let (low, high) = par::join(
        || xor_in_parts(a_low, b_low, out_low, parts / 2),
        || xor_in_parts(a_high, b_high, out_high, parts - parts / 2),
    );
    let (low, high) = (low?, high?);
    if low < middle {
        out.copy_within(middle..middle + high, low);
    }
    Ok(low + high)
}

fn xor_slices<'a, K: Key>(mut a: &'a [K], mut b: &'a [K], out: &mut [K]) -> usize {
    /// Keys merged without a branch before looking again for a stretch to copy.
    const STRIDE: usize = 16;
    let mut len = 0;
    while !a.is_empty() && !b.is_empty() {
        if b[0] < a[0] {
            (a, b) = (b, a);
        }
        if a.len() >= STRIDE && a[STRIDE - 1] < b[0] {
            let stretch = gallop(a, |&key| key < b[0]);
            out[len..len + stretch].copy_from_slice(&a[..stretch]);
            (len, a) = (len + stretch, &a[stretch..]);
            continue;
        }
        let (mut i, mut j) = (0, 0);
        let (a_next, b_next) = (&a[..a.len().min(4 * STRIDE)], &b[..b.len().min(4 * STRIDE)]);
        while i < a_next.len() && j < b_next.len() {
            let (from_a, from_b) = (a_next[i], b_next[j]);
            out[len] = from_a.min(from_b);
            len += usize::from(from_a != from_b);
            i += usize::from(from_a <= from_b);
            j += usize::from(from_b <= from_a);
        }
        (a, b) = (&a[i..], &b[j..]);
    }
    let rest = if a.is_empty() { b } else { a };
    out[len..len + rest.len()].copy_from_slice(rest);
    len + rest.len()
}

/// Removes equal neighbours two at a time, so that sorted keys become a set.
pub fn cancel_pairs<K: Copy + Eq>(keys: &mut Vec<K>) {
    let Some(&first) = keys.first() else { return };
    let (mut len, mut current, mut odd) = (0, first, true);
    for index in 1..keys.len() {
        let next = keys[index];
        let same = next == current;
        keys[len] = current;
        len += usize::from(odd & !same);
        odd = !(odd & same);
        current = next;
    }
    keys[len] = current;
    keys.truncate(len + usize::from(odd));
}
