//! A section as a tree over its vertices, which finds those within a span however long it is.
//! Chosen where spans pass many of the coordinates in use, as long wires on distinct ones do.

use evm_core::Error;
use evm_core::internal::{Key, Lattice, Packing, Slab, Staged, merge};

use super::Spans;
use crate::Operation;
use crate::point_tree::PointTree;

/// The fewest spans that are merged at a time, so that solids that are much alike pay little for it.
const TANGLE: usize = 8;

/// The result within one stretch of axis 0.
#[inline(always)]
pub fn sweep<K: Key>(
    lattice: &Lattice<K>,
    slabs: [Slab<'_, K>; 2],
    operation: Operation,
) -> Result<Vec<K>, Error> {
    let mut watch = slabs[0].pass.watch();
    let mut spans = slabs.each_ref().map(|slab| slab.keys.as_chunks::<2>().0);
    let mut sweep = BitTrees {
        packing: lattice.packing(),
        origin: lattice.packing().last(lattice.origin()),
        keeps: operation.keeps(),
        out: Staged::new(watch.reserved(2 * (spans[0].len() + spans[1].len()))?),
        sections: slabs.map(|slab| PointTree::new(slab.before)),
    };
    let mut tangled = Vec::new();
    loop {
        watch.list(2, sweep.out.listed())?;
        let (operand, [lo, hi], other_lo) = first_span(spans);
        if hi < other_lo {
            spans[operand] = &spans[operand][1..];
            sweep.flip(operand, lo, hi);
            continue;
        }
        if lo == !K::ZERO {
            break;
        }
        // Spans of both operands meet, so what they flip has to be merged. Their order matters
        // between couplets, but not within one.
        let (mut rest, mut end, mut count) = (spans, hi, 0);
        while let (operand, [lo, hi], _) = first_span(rest)
            && (lo <= end || (count < TANGLE && lo <= end | sweep.packing.after(0)))
        {
            (rest[operand], end, count) = (&rest[operand][1..], end.max(hi), count + 1);
        }
        let mut starts = [0; 2];
        for operand in 0..2 {
            starts[operand] = sweep.out.flushed().len();
            for &[lo, hi] in &spans[operand][..spans[operand].len() - rest[operand].len()] {
                sweep.flip(operand, lo, hi);
            }
        }
        let out = sweep.out.flushed();
        tangled.clear();
        tangled.extend(out.drain(starts[0]..));
        let (from_a, from_b) = tangled.split_at(starts[1] - starts[0]);
        merge::xor_into(from_a, from_b, out);
        watch.list(2 * count - 2, out)?;
        spans = rest;
    }
    Ok(std::mem::take(sweep.out.flushed()))
}

/// The operand whose next span starts first, that span, and where the other's starts. A span that
/// is not there lies after all keys.
#[inline(always)]
fn first_span<K: Key>(spans: Spans<'_, K>) -> (usize, [K; 2], K) {
    let next = spans.map(|spans| spans.first().copied().unwrap_or([!K::ZERO; 2]));
    let operand = usize::from(next[1][0] < next[0][0]);
    (operand, next[operand], next[1 - operand][0])
}

struct BitTrees<K> {
    packing: Packing<K>,
    origin: u64,
    keeps: [bool; 2],
    sections: [PointTree; 2],
    out: Staged<K>,
}

impl<K: Key> BitTrees<K> {
    /// Flips a span of one operand. The result flips with it inside the other, or outside it if the
    /// operation keeps what only this one has.
    #[inline(always)]
    fn flip(&mut self, operand: usize, lo: K, hi: K) {
        let from = (self.packing.last(lo) - self.origin) as usize;
        let len = hi.minus(lo).low_u64() as usize;
        self.sections[operand].flip(from, from + len);
        let (other, out) = (&mut self.sections[1 - operand], &mut self.out);
        let mut flips = other.is_inside(from) != self.keeps[operand];
        out.push_if(flips, lo);
        if len <= 128 {
            let mut points = other.window(from) & u128::MAX >> (128 - len) & !1;
            flips ^= points.count_ones() % 2 == 1;
            // Two points, there or not, cost less than guessing how many there are.
            loop {
                for _ in 0..2 {
                    out.push_if(points != 0, lo.plus(K::from_u64(points.trailing_zeros().into())));
                    points &= points.wrapping_sub(1);
                }
                if points == 0 {
                    break;
                }
            }
        } else if !other.is_clear(from, from + len) {
            other.for_each_within(from + 1, from + len - 1, |point| {
                out.push_if(true, lo.plus(K::from_u64((point - from) as u64)));
                out.make_room();
                flips = !flips;
            });
        }
        out.push_if(flips, hi);
        out.make_room();
    }
}
