//! Uniting rectangles by a sweep that counts, for each cell of the section, how many cover it.
//! Chosen in 2D when a side spans few words of cells and rectangles lie at most 255 deep, as in
//! layouts: each side then costs a few word operations, and the vertices come out in order.

use evm_core::internal::{
    Attempt, Block, Hold, Key, Packing, Pass, RankIndex, WORDS_PER_SIDE, Watch, checkpoint, cut,
    distinct, paced, par, sort, with_bit_tricks,
};

use crate::counters::Counters;

const LEAST_BOXES: usize = 256;
/// The sides that are sorted at a time, few enough to stay in cache.
const BUCKET: usize = 1 << 12;

/// A side is one word. From the top: its position within its bucket, its first cell, its length,
/// and whether it ends its rectangle. A longer side is cut into several.
const LENGTH_BITS: u32 = 12;
const LONGEST: usize = (1 << LENGTH_BITS) - 1;

/// How rectangles lie, judged by samples.
pub struct Spread<K> {
    bounds: Block<K>,
    /// The average length of a side.
    side: f64,
    /// The cells in such a side, if all coordinates are as distinct as they can be.
    pub cells_per_side: f64,
    /// How many of the average width fit side by side.
    pub widths: f64,
}

impl<K: Key> Spread<K> {
    /// `None` unless `boxes` are rectangles, and enough for a sweep.
    pub fn of(packing: Packing<K>, boxes: &[[K; 2]]) -> Option<Self> {
        const SAMPLES: usize = 64;
        if packing.dims() != 2 || boxes.len() < LEAST_BOXES {
            return None;
        }
        let hulls = par::map(pieces(boxes), |piece| packing.hull_of_pairs(piece));
        let bounds = packing.hull_of(&hulls, |&hull| hull)?;
        let length = |[lo, hi]: [K; 2], axis| packing.get(hi.minus(lo), axis) as f64;
        let [width, side] = [0, 1].map(|axis| {
            let sampled = |index| length(boxes[cut::scattered(index, SAMPLES, boxes.len())], axis);
            (0..SAMPLES).map(sampled).sum::<f64>() / SAMPLES as f64
        });
        let whole = |axis| length([bounds.lo, bounds.hi], axis);
        let cells_per_side = side * (2.0 * boxes.len() as f64 / whole(1)).min(1.0);
        Some(Spread { bounds, side, cells_per_side, widths: whole(0) / width.max(1.0) })
    }
}

/// A share of `boxes` for each thread.
fn pieces<K>(boxes: &[[K; 2]]) -> Vec<&[[K; 2]]> {
    boxes.chunks(boxes.len().div_ceil(par::parts(boxes.len(), 1 << 12))).collect()
}

pub fn union<K: Key>(packing: Packing<K>, boxes: &[[K; 2]], spread: &Spread<K>) -> Attempt<Vec<K>> {
    let (plan, pieces) = (Plan::new(packing, spread, boxes)?, pieces(boxes));
    let parts = pieces.len();
    let _hold = Hold::items::<u64>(
        2 * boxes.len() + 3 * plan.ranks.as_ref().map_or(0, |_| plan.lines) / 2,
    )?;
    let each = par::try_map(pieces, |piece| with_bit_tricks!(K, sides(&plan, piece)))?;

    let mut stretches: Vec<Vec<(usize, Vec<Vec<u64>>)>> = vec![Vec::new(); parts];
    let total: usize = each.iter().flatten().map(Vec::len).sum();
    let (mut each, mut before) = (each.into_iter().map(Vec::into_iter).collect::<Vec<_>>(), 0);
    for index in 0..plan.buckets {
        let bucket: Vec<_> = each.iter_mut().filter_map(Iterator::next).collect();
        let stretch = before * parts / (total + 1);
        before += bucket.iter().map(Vec::len).sum::<usize>();
        stretches[stretch].push((index, bucket));
    }
    stretches.retain(|stretch| !stretch.is_empty());
    let pass = Pass::new("uniting rectangles", total as u64);
    par::gather(stretches, |stretch| {
        with_bit_tricks!(K, sweep(&plan, boxes, stretch, pass.watch()))
    })
}

/// How rectangles become sides.
struct Plan<K> {
    packing: Packing<K>,
    origin: K,
    /// The fields between which the cells lie, unless those are all the fields.
    ranks: Option<RankIndex>,
    lines: usize,
    buckets: usize,
    /// The bits of a position within its bucket, and where in a side they start.
    bucket_bits: u32,
    position_shift: u32,
}

impl<K: Key> Plan<K> {
    fn new(packing: Packing<K>, spread: &Spread<K>, boxes: &[[K; 2]]) -> Attempt<Self> {
        let (bounds, span) = (spread.bounds, spread.bounds.hi.minus(spread.bounds.lo));
        let (width, height) = (packing.get(span, 0), packing.last(span));
        let ranks = if spread.side <= 128.0 && height <= 16 * boxes.len() as u64 {
            None
        } else if spread.cells_per_side <= (4 * 64 * WORDS_PER_SIDE) as f64 {
            let ends = boxes.as_flattened();
            let fields = distinct(
                ends,
                |&key| packing.last(key),
                (packing.last(bounds.lo), packing.last(bounds.hi)),
            )?;
            Some(RankIndex::new(fields, ends.len()))
        } else {
            return Err(None);
        };
        let lines = ranks.as_ref().map_or(height as usize + 1, |ranks| ranks.values().len());
        let bits = |value: u64| u64::BITS - value.leading_zeros();
        let bucket_bits =
            bits(width).saturating_sub(bits((2 * boxes.len() / BUCKET) as u64).min(11));
        let position_shift = 1 + LENGTH_BITS + bits(lines as u64);
        let buckets = (width >> bucket_bits) as usize + 1;
        let plan =
            Plan { packing, origin: bounds.lo, ranks, lines, buckets, bucket_bits, position_shift };
        (position_shift + bucket_bits <= u64::BITS).then_some(plan).ok_or(None)
    }

    #[inline(always)]
    fn position(&self, key: K) -> u64 {
        self.packing.get(key.minus(self.origin), 0)
    }

    #[inline(always)]
    fn line(&self, key: K) -> usize {
        match &self.ranks {
            Some(ranks) => ranks.rank(self.packing.last(key)),
            None => self.packing.last(key.minus(self.origin)) as usize,
        }
    }
}

/// The sides of `boxes` by bucket, unless they are too long.
#[inline(always)]
fn sides<K: Key>(plan: &Plan<K>, boxes: &[[K; 2]]) -> Attempt<Vec<Vec<u64>>> {
    let room = 2 * boxes.len() / plan.buckets;
    let mut buckets: Vec<Vec<u64>> =
        (0..plan.buckets).map(|_| Vec::with_capacity(room + room / 8)).collect();
    let mut cells_left = 64 * WORDS_PER_SIDE * boxes.len();
    for boxes in paced(boxes) {
        for &[lo, hi] in boxes? {
            let (mut from, to, positions) =
                (plan.line(lo), plan.line(hi), [plan.position(lo), plan.position(hi)]);
            cells_left = cells_left.checked_sub(to - from).ok_or(None)?;
            while from < to && positions[0] < positions[1] {
                let length = (to - from).min(LONGEST);
                let span = ((from as u64) << LENGTH_BITS | length as u64) << 1;
                for (position, ends) in positions.into_iter().zip(0..) {
                    let within = position & !(u64::MAX << plan.bucket_bits);
                    buckets[(position >> plan.bucket_bits) as usize]
                        .push(within << plan.position_shift | span | ends);
                }
                from += length;
            }
        }
    }
    Ok(buckets)
}

/// The vertices within consecutive buckets, each given in pieces, unless a counter overflows.
#[inline(always)]
fn sweep<K: Key>(
    plan: &Plan<K>,
    boxes: &[[K; 2]],
    buckets: Vec<(usize, Vec<Vec<u64>>)>,
    mut watch: Watch<'_>,
) -> Attempt<Vec<K>> {
    let _hold = Hold::new(plan.lines)?;
    let mut section = Counters::new(plan.lines);
    let start = (buckets[0].0 as u64) << plan.bucket_bits;
    for &[lo, hi] in if start == 0 { &[] } else { boxes } {
        if start.wrapping_sub(plan.position(lo) + 1) < plan.position(hi) - plan.position(lo) {
            section.count(plan.line(lo), plan.line(hi), false);
            checkpoint()?;
        }
    }
    section.take_vertices(|_| {});

    let count: usize = buckets.iter().flat_map(|bucket| &bucket.1).map(Vec::len).sum();
    let mut out = watch.reserved(2 * count)?;
    let (mut sides, mut scratch) = (Vec::new(), Vec::new());
    let (first_field, fields) =
        (plan.packing.last(plan.origin), plan.ranks.as_ref().map(RankIndex::values));
    for (index, pieces) in buckets {
        sides.clear();
        pieces.into_iter().for_each(|piece| sides.extend_from_slice(&piece));
        let position = |side: &u64| side >> plan.position_shift;
        sort::by_field(&mut sides, &mut scratch, (0, !(u64::MAX << plan.bucket_bits)), position)?;
        let base = plan.packing.get(plan.origin, 0) + ((index as u64) << plan.bucket_bits);
        for (next, &side) in (1..).zip(&sides) {
            let span = (side & !(u64::MAX << plan.position_shift)) as usize >> 1;
            let from = span >> LENGTH_BITS;
            section.count(from, from + (span & LONGEST), side & 1 == 1);
            if sides.get(next).map(position) != Some(position(&side)) {
                let row = plan.packing.put(0, base + position(&side));
                section.take_vertices(|line| {
                    out.push(
                        row | K::from_u64(
                            fields.map_or(first_field + line as u64, |fields| fields[line]),
                        ),
                    );
                });
                if section.has_overflowed() {
                    return Err(None);
                }
                watch.list(0, &out)?;
            }
        }
        watch.list(sides.len(), &out)?;
    }
    Ok(out)
}
