//! The distinct values of an axis, and the position of each among them.

use super::sort;

/// The distinct `values`, all within `min..=max`, in increasing order.
pub(super) fn distinct(
    values: impl ExactSizeIterator<Item = u64>,
    (min, max): (u64, u64),
) -> Vec<u64> {
    if (max - min) / 64 > values.len() as u64 {
        let mut sorted = Vec::with_capacity(values.len());
        values.for_each(|value| {
            if sorted.last() != Some(&value) {
                sorted.push(value);
            }
        });
        if (max - min) >> 40 == 0 {
            sort::by_field(&mut sorted, &mut Vec::new(), (min, max), |&value| value);
        } else {
            sorted.sort_unstable();
        }
        sorted.dedup();
        return sorted;
    }
    let mut seen = vec![0u64; ((max - min) / 64 + 1) as usize];
    values.for_each(|value| seen[((value - min) / 64) as usize] |= 1 << ((value - min) % 64));
    let mut sorted = Vec::new();
    for (index, mut word) in seen.into_iter().enumerate() {
        while word != 0 {
            sorted.push(min + index as u64 * 64 + u64::from(word.trailing_zeros()));
            word &= word - 1;
        }
    }
    sorted
}

/// Finds the position of a value in an increasing list, in constant time where the values are
/// evenly spread and in logarithmic time at worst.
#[derive(Debug)]
pub struct RankIndex {
    values: Vec<u64>,
    /// Where each bucket of `2^shift` consecutive numbers starts in `values`.
    starts: Vec<u32>,
    shift: u32,
}

impl RankIndex {
    /// Indexes `values`, of which there must be some, for about `lookups` look-ups.
    pub fn new(values: Vec<u64>, lookups: usize) -> Self {
        let (first, span) = (values[0], values[values.len() - 1] - values[0]);
        let buckets = (2 * values.len()).max(lookups / 2) as u64;
        let shift = u64::BITS - (span / buckets).leading_zeros();
        let mut starts = vec![0u32; (span >> shift) as usize + 2];
        values.iter().for_each(|value| starts[((value - first) >> shift) as usize + 1] += 1);
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        RankIndex { values, starts, shift }
    }

    /// The position of `value`, which must be in the list.
    #[inline]
    pub fn rank(&self, value: u64) -> usize {
        let bucket = ((value - self.values[0]) >> self.shift) as usize;
        let start = self.starts[bucket] as usize;
        if self.shift == 0 {
            return start;
        }
        let candidates = &self.values[start..self.starts[bucket + 1] as usize];
        start + candidates.partition_point(|&entry| entry < value)
    }
}
