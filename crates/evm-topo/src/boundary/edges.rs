//! The edges of a polygon across its first axis, with its section held as a row of bits.

use evm_core::Error;
use evm_core::internal::{Block, Kernel, Key, Packing, Task, ran};

use crate::Direction;

/// Gives `edge`, in order, the edges of the polygon that sorted `keys` form on the last two axes.
/// If they are too long for that to pay, does nothing and says so with `false`.
#[inline]
pub fn for_each<K: Key>(
    packing: Packing<K>,
    keys: &[K],
    section: &mut Vec<u64>,
    mut edge: impl FnMut(Direction, Block<K>) -> Result<(), Error>,
) -> Result<bool, Error> {
    let brinks = keys.as_chunks::<2>().0;
    let (mut min, mut max, mut words) = (u64::MAX, 0, 0u64);
    for [lo, hi] in brinks.iter().map(|brink| brink.map(|key| packing.last(key))) {
        (min, max, words) = (min.min(lo), max.max(hi), words.saturating_add((hi - lo) / 64));
    }
    let len = (max - min) / 64 + 1;
    if len > keys.len() as u64 * 4 || words > (keys.len() * Task::Edges.words_per_vertex(2)) as u64
    {
        return Ok(false);
    }
    ran(Kernel::BitRow);
    // A polygon's last section is empty, so the row is left as it was found: all zero.
    section.resize(section.len().max(len as usize), 0);

    for &[lo, hi] in brinks {
        let (mut at, end) = (packing.last(lo) - min, packing.last(hi) - min);
        let mut from = lo;
        while at < end {
            let was_filled = section[at as usize / 64] >> (at % 64) & 1;
            at = flip_run(section, at, end, was_filled.wrapping_neg());
            let to = hi.minus(K::from_u64(end - at));
            edge(Direction::BOTH[was_filled as usize], Block { lo: from, hi: to })?;
            from = to;
        }
    }
    Ok(true)
}

/// Flips the bits from `at` that equal those of `fill`, up to `end`, and says where they stopped.
#[inline(always)]
fn flip_run(section: &mut [u64], mut at: u64, end: u64, fill: u64) -> u64 {
    loop {
        let (word, bit) = (&mut section[at as usize / 64], at % 64);
        let run = u64::from(((*word ^ fill) >> bit).trailing_zeros()).min(64 - bit).min(end - at);
        if run == 0 {
            return at;
        }
        *word ^= u64::MAX >> (64 - run) << bit;
        at += run;
        if !at.is_multiple_of(64) || at == end {
            return at;
        }
    }
}
