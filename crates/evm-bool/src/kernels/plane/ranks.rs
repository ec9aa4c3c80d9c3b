//! Numbering the coordinates that are in use on axis 1, so that a span covers few gaps between them.

use evm_core::internal::{Key, Lattice, Packing, Slab, cut};

use super::Spans;

/// A span over the gaps `from..to`.
#[derive(Clone, Copy, Default)]
pub struct Ranked<K> {
    /// The key of its position on axis 0, with the number of its operand in the lowest bit.
    pub couplet: K,
    pub from: u32,
    pub to: u32,
}

pub struct Ranks<K> {
    packing: Packing<K>,
    origin: u64,
    /// A bit for each coordinate from the origin, set if it is in use.
    used: Vec<u64>,
    /// The coordinates in use before each of those words.
    before: Vec<u32>,
    len: usize,
}

impl<K: Key> Ranks<K> {
    #[inline(always)]
    pub fn new(lattice: &Lattice<K>, slabs: &[Slab<'_, K>; 2]) -> Self {
        let (packing, origin) = (lattice.packing(), lattice.packing().last(lattice.origin()));
        let mut used: Vec<_> =
            slabs[0].before.iter().zip(&slabs[1].before).map(|(a, b)| a | b).collect();
        for slab in slabs {
            for &key in slab.keys {
                let at = (packing.last(key) - origin) as usize;
                used[at / 64] |= 1 << (at % 64);
            }
        }
        let (mut before, mut len) = (vec![0; used.len()], 0);
        for (before, used) in before.iter_mut().zip(&used) {
            (*before, len) = (len, len + used.count_ones());
        }
        Ranks { packing, origin, used, before, len: len as usize }
    }

    /// A function from a key to its rank, which holds what it needs in registers.
    #[inline(always)]
    fn lookup(&self) -> impl Fn(K) -> u32 {
        let (packing, origin, used) = (self.packing, self.origin, &self.used[..]);
        let before = &self.before[..used.len()];
        #[inline(always)]
        move |key| {
            let at = (packing.last(key) - origin) as usize;
            before[at / 64] + (used[at / 64] & !(u64::MAX << (at % 64))).count_ones()
        }
    }

    /// The coordinates in use, in order, less the origin.
    #[inline(always)]
    pub fn offsets(&self) -> Vec<u32> {
        let mut offsets = vec![0; self.len + 2];
        for (index, (&used, &before)) in self.used.iter().zip(&self.before).enumerate() {
            let (mut rest, mut place) = (used, before as usize);
            // Two, there or not, cost less than guessing how many there are.
            loop {
                for offset in &mut offsets[place..place + 2] {
                    *offset = 64 * index as u32 + rest.trailing_zeros();
                    rest &= rest.wrapping_sub(1);
                }
                place += 2;
                if rest == 0 {
                    break;
                }
            }
        }
        offsets.truncate(self.len);
        offsets
    }

    /// The gaps that all `spans` cover, judged by samples that each count as at `most` so many.
    pub fn estimate_gaps(&self, spans: Spans<'_, K>, most: u64) -> u64 {
        let (rank, mut gaps) = (self.lookup(), 0);
        for spans in spans {
            let samples = (spans.len() / 8).min(64);
            for sample in 0..samples {
                let [lo, hi] = spans[cut::scattered(sample, samples, spans.len())];
                gaps += u64::from(rank(hi) - rank(lo)).min(most) * (spans.len() / samples) as u64;
            }
        }
        gaps
    }

    /// Fills `batch` with those of `spans` that start first. There must be enough.
    #[inline(always)]
    pub fn take_in_order(&self, spans: &mut Spans<'_, K>, mut batch: &mut [Ranked<K>]) {
        let (rank, along) = (self.lookup(), self.packing.mask(0));
        let ([mut ours, mut theirs], mut operand) = (*spans, K::ZERO);
        while !batch.is_empty() {
            let (limit, mut taken) = (theirs.first().map_or(!K::ZERO, |span| span[0]), 0);
            for (span, &[lo, hi]) in batch.iter_mut().zip(ours) {
                if lo > limit {
                    break;
                }
                *span = Ranked { couplet: lo & along | operand, from: rank(lo), to: rank(hi) };
                taken += 1;
            }
            batch = &mut batch[taken..];
            (ours, theirs, operand) = (theirs, &ours[taken..], operand ^ K::from_u64(1));
        }
        *spans = if operand == K::ZERO { [ours, theirs] } else { [theirs, ours] };
    }
}
