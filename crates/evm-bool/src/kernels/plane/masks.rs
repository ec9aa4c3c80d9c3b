//! A section as one bit for each gap between the coordinates in use. Chosen where a span covers few
//! words of those, as on layouts: it is then a mask, and the result flips on the other operand's
//! section under it.
//!
//! Ranking spans, masking and listing vertices take turns in batches, so that none waits on the
//! cache misses or the mispredicted branches of another.

use evm_core::internal::{Attempt, Hold, Key, Lattice, Packing, Slab, bytes_of, with_bit_tricks};

use super::ranks::{Ranked, Ranks};
use crate::Operation;

/// The spans that are ranked, and the words of the result that are listed, at a time.
const BATCH: usize = 256;
/// The most gaps in an average span. Trees are quicker from there.
const GAPS_PER_SPAN: u64 = 128;

/// The result within one stretch of axis 0, unless the spans are too long.
pub fn sweep<K: Key>(
    lattice: &Lattice<K>,
    slabs: &[Slab<'_, K>; 2],
    operation: Operation,
) -> Attempt<Vec<K>> {
    let ranks = with_bit_tricks!(K, Ranks::new(lattice, slabs));
    let mut spans = slabs.each_ref().map(|slab| slab.keys.as_chunks::<2>().0);
    let count = spans[0].len() + spans[1].len();
    if ranks.estimate_gaps(spans, 16 * GAPS_PER_SPAN) > GAPS_PER_SPAN * count as u64 {
        return Err(None);
    }
    let mut offsets = with_bit_tricks!(K, ranks.offsets());
    let mut masks = Masks::new(&offsets, slabs, operation, BATCH.min(count));
    // The lowest bit of an empty word is said to be the 64th.
    offsets.resize(offsets.len() + 64, 0);
    let origin = lattice.origin() & lattice.packing().after(0);
    let (_hold, mut watch) =
        (Hold::new(bytes_of(&offsets) + bytes_of(&masks.words))?, slabs[0].pass.watch());
    let mut out = watch.reserved(2 * count)?;
    let list = |words: &[Word<K>], out: &mut Vec<K>| {
        with_bit_tricks!(K, list_vertices(lattice.packing(), origin, &offsets, words, out));
    };

    // The estimate overlooks a few very long spans, so the work is counted too.
    let mut gaps_left = 4 * GAPS_PER_SPAN * count as u64;
    let mut batch = vec![Ranked::default(); BATCH.min(count)];
    for done in (0..count).step_by(BATCH) {
        batch.truncate(count - done);
        with_bit_tricks!(K, ranks.take_in_order(&mut spans, &mut batch));
        let gaps = batch.iter().map(|span| u64::from(span.to - span.from)).sum();
        gaps_left = gaps_left.checked_sub(gaps).ok_or(None)?;
        let mut rest = &batch[..];
        while !rest.is_empty() {
            rest = with_bit_tricks!(K, masks.flip_until_full(rest));
            if !rest.is_empty() {
                masks.drain(|words| list(words, &mut out));
            }
        }
        watch.list(2 * batch.len(), &out)?;
    }
    masks.drain(|words| list(words, &mut out));
    Ok(out)
}

/// 64 gaps of a couplet of the result.
#[derive(Clone, Copy, Default)]
struct Word<K> {
    /// The key of its position on axis 0, with the number of the word on axis 1.
    place: K,
    flips: u64,
}

struct Masks<K> {
    /// The words of both sections, side by side. One is held inverted if the operation keeps what
    /// only the other operand has, so that the result flips wherever its bit is set.
    sections: Vec<[u64; 2]>,
    /// The words of the result that spans have `touched`, in order, and then blanks.
    words: Vec<Word<K>>,
    touched: usize,
    /// The place after the last touched word.
    frontier: K,
}

impl<K: Key> Masks<K> {
    /// The sections before `slabs`, with room for a whole couplet beyond `room` words.
    fn new(offsets: &[u32], slabs: &[Slab<'_, K>; 2], operation: Operation, room: usize) -> Self {
        let [keeps_a, keeps_b] = operation.keeps().map(|keeps| u64::MAX * u64::from(keeps));
        let mut sections = vec![[keeps_b, keeps_a]; offsets.len().div_ceil(64)];
        for (operand, slab) in slabs.iter().enumerate() {
            if slab.before.iter().any(|&word| word != 0) {
                let mut inside = 0;
                for (gap, &at) in offsets.iter().enumerate() {
                    inside ^= slab.before[at as usize / 64] >> (at % 64) & 1;
                    sections[gap / 64][operand] ^= inside << (gap % 64);
                }
            }
        }
        let words = vec![Word::default(); room + sections.len()];
        Masks { sections, words, touched: 0, frontier: K::ZERO }
    }

    /// Flips `spans` until the words have to be drained, and gives those that are left.
    #[inline(always)]
    fn flip_until_full<'a>(&mut self, mut spans: &'a [Ranked<K>]) -> &'a [Ranked<K>] {
        let (sections, words, one) = (&mut self.sections[..], &mut self.words[..], K::from_u64(1));
        let (mut touched, mut frontier) = (self.touched, self.frontier);
        let room = words.len() - sections.len();
        while let Some((&Ranked { couplet, from, to }, rest)) = spans.split_first() {
            let (first, last) = (from as usize / 64, to as usize / 64);
            let mut place = couplet & !one | K::from_u64(first as u64);
            // Spans come in order, so one can only share the words that were touched last.
            let mut slot = touched - frontier.max(place).minus(place).low_u64() as usize;
            if slot >= room && slot == touched {
                break;
            }
            let operand = couplet.low_u64() as usize % 2;
            let mut flip = |index: usize, slot: usize, place: K, mask: u64| {
                let (section, word) = (&mut sections[index], &mut words[slot]);
                section[operand] ^= mask;
                *word = Word { place, flips: word.flips ^ section[1 - operand] & mask };
            };
            let mut mask = u64::MAX << (from % 64);
            for index in first..last {
                flip(index, slot, place, mask);
                (slot, place, mask) = (slot + 1, place.plus(one), u64::MAX);
            }
            flip(last, slot, place, mask & !(u64::MAX << (to % 64)));
            (touched, frontier, spans) =
                (touched.max(slot + 1), frontier.max(place.plus(one)), rest);
        }
        (self.touched, self.frontier) = (touched, frontier);
        spans
    }

    fn drain(&mut self, take: impl FnOnce(&[Word<K>])) {
        let words = &mut self.words[..std::mem::take(&mut self.touched)];
        take(words);
        words.fill(Word::default());
    }
}

/// Appends the ends of the runs of `words`. A run that reaches the end of one has the next with it.
#[inline(always)]
fn list_vertices<K: Key>(
    packing: Packing<K>,
    origin: K,
    offsets: &[u32],
    words: &[Word<K>],
    out: &mut Vec<K>,
) {
    // Keys are staged four at a time, wanted or not, which spares most mispredicted loop ends.
    const STAGE: usize = 256;
    let (mut stage, mut len, mut carry) = ([K::ZERO; STAGE + 64], 0, 0);
    let along = packing.mask(0);
    for &Word { place, flips } in words {
        let mut ends = flips ^ (flips << 1 | carry);
        carry = flips >> 63;
        let (base, end) = (place & along | origin, len + ends.count_ones() as usize);
        let offsets = &offsets[64 * packing.last(place) as usize..][..65];
        loop {
            for key in &mut stage[len..len + 4] {
                *key = base.plus(K::from_u64(offsets[ends.trailing_zeros() as usize].into()));
                ends &= ends.wrapping_sub(1);
            }
            len += 4;
            if len >= end {
                break;
            }
        }
        len = end;
        if len >= STAGE {
            out.extend_from_slice(&stage[..std::mem::take(&mut len)]);
        }
    }
    out.extend_from_slice(&stage[..len]);
}
