//! The distinct values of an axis, and the position of each among them.

use super::{merge, sort};
use crate::Error;
use crate::internal::work::{Hold, bytes_of, paced, paced_indices, par};

/// The distinct `value`s of `items`, all within `min..=max`, in increasing order.
pub fn distinct<I: Sync>(
    items: &[I],
    value: impl Fn(&I) -> u64 + Sync,
    (min, max): (u64, u64),
) -> Result<Vec<u64>, Error> {
    let pieces: Vec<_> =
        items.chunks(items.len().div_ceil(par::parts(items.len(), 1 << 15)).max(1)).collect();
    if (max - min) / 64 > items.len() as u64 {
        let values = par::gather(pieces, |piece: &[I]| {
            let _hold = Hold::items::<u64>(piece.len())?;
            let mut values = without_recent_repeats(piece, &value)?;
            sort::numbers(&mut values, (min, max))?;
            values.dedup();
            Ok::<_, Error>(values)
        })?;
        let _hold = Hold::list(&values)?;
        return sort::set_of_runs(values);
    }
    let words = ((max - min) / 64 + 1) as usize;
    let _hold = Hold::items::<u64>(pieces.len() * words)?;
    let marks = par::try_map(pieces, |piece: &[I]| {
        let mut marks = vec![0u64; words];
        for stretch in paced(piece) {
            let offsets = stretch?.iter().map(|item| value(item) - min);
            offsets.for_each(|offset| marks[(offset / 64) as usize] |= 1 << (offset % 64));
        }
        Ok::<_, Error>(marks)
    })?;
    let (mut values, mut hold) = (Vec::new(), Hold::default());
    for stretch in paced_indices(marks.first().map_or(0, Vec::len)) {
        for index in stretch? {
            let mut word = marks.iter().fold(0, |word, marks| word | marks[index]);
            while word != 0 {
                values.push(min + index as u64 * 64 + u64::from(word.trailing_zeros()));
                word &= word - 1;
            }
        }
        hold.grow_to(bytes_of(&values))?;
    }
    Ok(values)
}

/// The `value`s of `items` without most of those that came shortly before. A sweep meets the same
/// coordinates again for as long as an edge runs along them, so this leaves little to sort.
fn without_recent_repeats<I>(items: &[I], value: impl Fn(&I) -> u64) -> Result<Vec<u64>, Error> {
    let bits = items.len().clamp(2, 1 << 14).ilog2();
    let Some(first) = items.first().map(&value) else { return Ok(Vec::new()) };
    let (mut recent, mut kept, mut len) = (vec![first; 1 << bits], vec![0; items.len() + 1], 1);
    kept[0] = first;
    for stretch in paced(items) {
        for value in stretch?.iter().map(&value) {
            let hash = value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits);
            kept[len] = value;
            len += usize::from(std::mem::replace(&mut recent[hash as usize], value) != value);
        }
    }
    kept.truncate(len);
    Ok(kept)
}

/// Finds the position of a value in an increasing list, in constant time where the values are
/// evenly spread and in logarithmic time at worst.
#[derive(Debug)]
pub struct RankIndex {
    values: Vec<u64>,
    first: u64,
    table: Table,
}

#[derive(Debug)]
enum Table {
    /// The rank of every number in the range.
    Direct(Vec<u32>),
    /// For every 32 numbers, the rank of the first and which of them are values.
    Marks(Vec<[u32; 2]>),
    /// The rank at which each bucket of `2^shift` numbers starts.
    Buckets(Vec<u32>, u32),
}

impl RankIndex {
    /// Indexes `values`, of which there must be some, for about `lookups` look-ups.
    pub fn new(values: Vec<u64>, lookups: usize) -> Self {
        let (first, span) = (values[0], values[values.len() - 1] - values[0]);
        let offsets = || values.iter().map(|value| value - first).zip(0u32..);
        let table = if span <= (2 * values.len()).max(lookups.min(1 << 17)) as u64 {
            let mut ranks = vec![0; span as usize + 1];
            offsets().for_each(|(offset, rank)| ranks[offset as usize] = rank);
            Table::Direct(ranks)
        } else if span / 32 <= values.len().max(lookups / 4) as u64 {
            let mut marks = vec![[0u32; 2]; (span / 32) as usize + 1];
            for (offset, rank) in offsets() {
                let [start, bits] = &mut marks[(offset / 32) as usize];
                (*start, *bits) = (rank - bits.count_ones(), *bits | 1 << (offset % 32));
            }
            Table::Marks(marks)
        } else {
            let shift = u64::BITS - (span / (2 * values.len()) as u64).leading_zeros();
            let mut starts = vec![0u32; (span >> shift) as usize + 2];
            offsets().for_each(|(offset, _)| starts[(offset >> shift) as usize + 1] += 1);
            (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
            Table::Buckets(starts, shift)
        };
        RankIndex { values, first, table }
    }

    /// The list.
    #[inline]
    pub fn values(&self) -> &[u64] {
        &self.values
    }

    /// Writes the position of each of `values` to `ranks`.
    #[inline(always)]
    pub fn rank_all(&self, values: impl Iterator<Item = u64> + Clone, ranks: &mut [u32]) {
        let slots = ranks.iter_mut().zip(values.clone());
        match &self.table {
            Table::Direct(table) => {
                slots.for_each(|(rank, value)| *rank = table[(value - self.first) as usize])
            }
            Table::Marks(_) => slots.for_each(|(rank, value)| *rank = self.rank(value) as u32),
            // In passes of their own, the loads that miss the cache wait side by side.
            Table::Buckets(starts, shift) => {
                slots.for_each(|(rank, value)| {
                    *rank = starts[((value - self.first) >> shift) as usize]
                });
                let slots = ranks.iter_mut().zip(values);
                slots
                    .for_each(|(rank, value)| *rank = self.rank_from(*rank as usize, value) as u32);
            }
        }
    }

    /// The position of `value`, which must be in the list.
    #[inline(always)]
    pub fn rank(&self, value: u64) -> usize {
        let offset = value - self.first;
        match &self.table {
            Table::Direct(ranks) => ranks[offset as usize] as usize,
            Table::Marks(marks) => {
                let [start, bits] = marks[(offset / 32) as usize];
                (start + (bits & !(u32::MAX << (offset % 32))).count_ones()) as usize
            }
            Table::Buckets(starts, shift) => {
                self.rank_from(starts[(offset >> shift) as usize] as usize, value)
            }
        }
    }

    /// The position of `value`, which is at or soon after `start`.
    #[inline(always)]
    fn rank_from(&self, start: usize, value: u64) -> usize {
        // Few buckets hold more than three, and counting needs no branch on what is loaded.
        let last = self.values.len() - 1;
        let below = |step: usize| usize::from(self.values[last.min(start + step)] < value);
        if below(2) == 0 {
            return start + below(0) + below(1);
        }
        start + merge::gallop(&self.values[start..], |&entry| entry < value)
    }
}
