//! Choosing the plane that splits a crowd of blocks into two tiles.

use std::ops::Range;

use crate::Error;
pub use crate::internal::keys::sort::scattered;
use crate::internal::keys::{Block, Key, Packing};
use crate::internal::work::{Hold, paced};

const SAMPLES: usize = 15;

/// A plane across one axis.
#[derive(Clone, Copy, Debug)]
pub struct Cut<K> {
    mask: K,
    at: K,
    /// The least high side of a block that counts as above.
    above_from: K,
}

/// Whether blocks that only touch have to meet in some tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    /// Only overlapping interiors matter.
    Ignored,
    /// A block that ends on the plane goes to both sides.
    Kept,
}

impl<K: Key> Cut<K> {
    /// The plane across one of `axes` that leaves the fewest pairs of a block of `a` and a block of
    /// `b` on a common side, judged by samples. `None` if none saves much.
    ///
    /// The choice rests on comparisons alone, so it does not depend on the chart.
    pub fn choose<I>(
        packing: Packing<K>,
        axes: Range<usize>,
        contact: Contact,
        [a, b]: [&[I]; 2],
        block: impl Fn(&I) -> Block<K>,
    ) -> Option<Self> {
        let sample = |items: &[I]| -> [Block<K>; SAMPLES] {
            std::array::from_fn(|index| block(&items[scattered(index, SAMPLES, items.len())]))
        };
        Self::among(packing, axes, contact, &[sample(a), sample(b)], std::ptr::eq(a, b))
    }

    /// [`Self::choose`] for the samples of two lists, which may be the `same`.
    #[inline(never)]
    fn among(
        packing: Packing<K>,
        axes: Range<usize>,
        contact: Contact,
        samples: &[[Block<K>; SAMPLES]; 2],
        same: bool,
    ) -> Option<Self> {
        let mut best = (SAMPLES * SAMPLES * 15 / 16, None);
        for axis in axes {
            let mask = packing.mask(axis);
            let median = |mut sides: [K; SAMPLES]| *sides.select_nth_unstable(SAMPLES / 2).1;
            let low_sides = median(samples[0].map(|block| block.lo & mask));
            let other =
                median(samples[1].map(|block| if same { block.hi } else { block.lo } & mask));
            for at in [low_sides, other] {
                let slack = packing.put(axis, u64::from(contact == Contact::Ignored));
                let cut = Cut { mask, at, above_from: at.plus(slack) };
                let [(a_below, a_above), (b_below, b_above)] = samples.each_ref().map(|sample| {
                    let below = sample.iter().filter(|&&block| cut.is_below(block)).count();
                    (below, sample.iter().filter(|&&block| cut.is_above(block)).count())
                });
                let pairs = a_below * b_below + a_above * b_above;
                if pairs < best.0 {
                    best = (pairs, Some(cut));
                }
            }
        }
        best.1
    }

    /// Whether some of `block` is below the plane.
    #[inline(always)]
    pub fn is_below(&self, block: Block<K>) -> bool {
        block.lo & self.mask < self.at
    }

    /// Whether some of `block` is above the plane.
    #[inline(always)]
    pub fn is_above(&self, block: Block<K>) -> bool {
        block.hi & self.mask >= self.above_from
    }

    /// The parts of `blocks` below and above the plane, each in their order.
    #[inline(never)]
    pub fn split(&self, blocks: &[Block<K>]) -> Result<[Vec<Block<K>>; 2], Error> {
        self.distribute(
            blocks,
            |&block| block,
            |Block { lo, hi }| {
                let clipped_hi = hi & !self.mask | (hi & self.mask).min(self.at);
                let clipped_lo = lo & !self.mask | (lo & self.mask).max(self.at);
                [Block { lo, hi: clipped_hi }, Block { lo: clipped_lo, hi }]
            },
        )
    }

    /// Sends what `halves` makes of each item to the sides that its `block` reaches.
    #[inline(always)]
    pub fn distribute<I: Copy + Default>(
        &self,
        items: &[I],
        block: impl Fn(&I) -> Block<K>,
        halves: impl Fn(I) -> [I; 2],
    ) -> Result<[Vec<I>; 2], Error> {
        // Staging lets every item be written to both sides, with no branch to mispredict.
        const STAGE: usize = 64;
        let room = items.len() * 5 / 8 + 16;
        let _hold = Hold::items::<[I; 2]>(room)?;
        let mut sides = [Vec::with_capacity(room), Vec::with_capacity(room)];
        let (mut below, mut above) = ([I::default(); STAGE], [I::default(); STAGE]);
        for stretch in paced(items) {
            for chunk in stretch?.chunks(STAGE) {
                let (mut belows, mut aboves) = (0, 0);
                for item in chunk {
                    [below[belows % STAGE], above[aboves % STAGE]] = halves(*item);
                    belows += usize::from(self.is_below(block(item)));
                    aboves += usize::from(self.is_above(block(item)));
                }
                sides[0].extend_from_slice(&below[..belows]);
                sides[1].extend_from_slice(&above[..aboves]);
            }
        }
        Ok(sides)
    }
}

/// Whether `len` blocks of `axes` axes became these `halves` with so few of them cut that tiles
/// are quicker than a tree of hulls.
///
/// With many axes, one border on each already multiplies the pieces, and each has many corners.
pub fn is_sparing<I>([low, high]: &[Vec<I>; 2], len: usize, axes: usize) -> bool {
    let cut = low.len() + high.len() - len;
    cut <= 4 + len / if axes > 4 { 8 } else { 3 }
}
