//! Growing labels into empty cells, of which each goes to the nearest label.
//!
//! A cell's *bid* is the square of its distance to a label, with the label's index in the lowest
//! bits. The least bid wins, and since squares add up over the axes, it is found an axis at a time.

use std::ops::Range;

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::Error;
use evm_core::internal::{
    CellBox, Hold, Metric, Pass, bytes_of, checkpoint, invalid_argument, par, sort, with_vectors,
};

use crate::parts::{Parts, for_each};
use crate::runs::{Run, Runs};

/// Above every bid, with room to add another.
const NO_BID: i64 = i64::MAX / 2;

/// Beyond these, growing would take hours, or over 16 GB for each thread.
const MOST_CELLS: u64 = 1 << 37;
const MOST_IN_SECTION: u64 = 1 << 30;

/// How far labels grow.
#[derive(Clone, Debug)]
pub enum Reach {
    /// By so many cells along each axis.
    Box(Vec<u64>),
    /// By this distance.
    Ball(f64),
}

impl Parts {
    /// Solids of integers, grown by `reach`. Of two that are equally near, the first takes a cell.
    /// `metric` and `reach` have the axes in this [`order`](Self::order).
    ///
    /// # Errors
    ///
    /// Those of [`Labels::grow`](crate::Labels::grow); also if the cells are sheared.
    pub fn grown(&self, reach: &Reach, metric: &Metric) -> Result<Self, Error> {
        let (order, bids) = (self.order(), Bids::new(reach, metric, self.count())?);
        self.prepare()?;
        let solids = for_each("building labels", self.count(), |at| self.solid_in(at, &order))?;
        let Some(cells) = CellBox::around(&solids, &bids.reach)? else { return Ok(self.clone()) };
        if cells.cells() > MOST_CELLS || section(&cells) > MOST_IN_SECTION {
            return Err(invalid_argument(format!(
                "labels grow cell by cell, and the {} cells around these are too many",
                cells.cells()
            )));
        }
        let mut runs = par::joined(for_each("listing runs", solids.len(), |label| {
            let mut runs = Vec::new();
            let own = cells.runs(&solids[label])?;
            own.0.iter().for_each(|&run| Run::push(&mut runs, run, label as u32));
            par::held(runs)
        })?)?;
        drop(solids);
        let _hold = Hold::list(&runs)?;
        sort::by_key(&mut runs, |run| run.start)?;
        let grown = Runs::new(cells.clone(), order, self.count(), bids.winners(&runs, &cells)?)?;
        let grown = Parts::of_runs(self.coord_type(), grown);
        if runs.is_sorted_by(|a, b| a.end() <= b.start) {
            return Ok(grown);
        }
        // Of the cells that several had, only the first has kept any.
        grown.prepare()?;
        let whole = |at| combine(&self.solid(at)?, &grown.solid(at)?, Operation::Union, ANY);
        let solids = for_each("uniting", self.count(), whole)?;
        Ok(Parts::of_solids(self.dims(), self.coord_type(), solids))
    }
}

struct Bids {
    /// The bits that the index of a label takes.
    label_bits: u32,
    /// The bid of one step along each axis.
    steps: Vec<i64>,
    /// The most steps along each.
    reach: Vec<u64>,
    /// The least bid that is too far off.
    end: i64,
}

impl Bids {
    fn new(reach: &Reach, metric: &Metric, labels: usize) -> Result<Self, Error> {
        if metric.is_sheared() {
            let reason = "labels cannot grow by a physical length on sheared axes; count in cells";
            return Err(invalid_argument(reason));
        }
        let (whole, scale) = whole_squares(metric.weights());
        let (reach, most): (Vec<_>, f64) = match reach {
            Reach::Box(cells) => {
                let squares = cells.iter().zip(&whole).map(|(&r, step)| step * (r as f64).powi(2));
                (cells.clone(), squares.sum())
            }
            Reach::Ball(radius) => {
                let most = (metric.square_within(*radius)? * scale).floor();
                (whole.iter().map(|step| (most / step).sqrt() as u64).collect(), most)
            }
        };
        let label_bits = labels.next_power_of_two().ilog2();
        let limit = ((NO_BID / 64) >> label_bits) as f64;
        if most >= limit {
            return Err(invalid_argument("the labels cannot grow that far"));
        }
        let steps = whole.iter().map(|step| (step.min(limit) as i64) << label_bits).collect();
        Ok(Bids { label_bits, steps, reach, end: (most as i64 + 1) << label_bits })
    }

    /// The runs of the winning labels. `runs` start in order, and each lies within a row.
    fn winners(&self, runs: &[Run], cells: &CellBox) -> Result<Vec<Run>, Error> {
        let (first, area) = (usize::from(cells.shape().len() > 1), section(cells));
        let (count, near) = (cells.cells() / area, first as u64 * self.reach[0]);
        let share = count.div_ceil(4 * par::parts(cells.cells() as usize, 1 << 16) as u64);
        let pass = Pass::new("growing labels", count);
        par::gather((0..count).step_by(share as usize).collect(), |from| {
            let (_planes, mut hold) = (Hold::items::<[i64; 2]>(area as usize)?, Hold::default());
            let [mut bids, mut spare] = [(); 2].map(|()| vec![NO_BID; area as usize]);
            let mut won = Vec::new();
            for at in from..count.min(from + share) {
                let mut used = area as usize..0;
                for other in at.saturating_sub(near)..=at + near {
                    let before = |at| runs.partition_point(|run| run.start < at * area);
                    let runs = &runs[before(other)..before(other + 1)];
                    let bid = self.steps[0] * other.abs_diff(at).pow(2) as i64;
                    with_vectors!(u64, paint(runs, other * area, bid, &mut bids, &mut used));
                    checkpoint()?;
                }
                if !used.is_empty() {
                    for axis in first..self.reach.len() {
                        let stride = cells.stride(axis) as usize;
                        let more = self.reach[axis] as usize * stride;
                        used = used.start - more..used.end + more;
                        with_vectors!(u64, self.spread(axis, stride, &bids, &mut spare, &used))?;
                        std::mem::swap(&mut bids, &mut spare);
                    }
                    self.list(&bids[used.clone()], at * area + used.start as u64, &mut won);
                    bids[used.clone()].fill(NO_BID);
                    spare[used].fill(NO_BID);
                }
                hold.grow_to(bytes_of(&won))?;
                pass.advance(1)?;
            }
            Ok(won)
        })
    }

    /// Gives the cells that are `used` the best of the bids along `axis`. The margins are still
    /// empty on that axis, so nothing comes from another row.
    #[inline(always)]
    fn spread(
        &self,
        axis: usize,
        stride: usize,
        bids: &[i64],
        out: &mut [i64],
        used: &Range<usize>,
    ) -> Result<(), Error> {
        const STRETCH: usize = 512;
        for (index, out) in out[used.clone()].chunks_mut(STRETCH).enumerate() {
            let first = used.start + index * STRETCH;
            out.copy_from_slice(&bids[first..first + out.len()]);
            for steps in 1..=self.reach[axis] as usize {
                let (more, by) = (self.steps[axis] * (steps * steps) as i64, steps * stride);
                let (above, below) = (bids.len().min(first + by), first.saturating_sub(by));
                let skipped = out.len().min(by.saturating_sub(first));
                for (skipped, from) in [(0, above), (skipped, below)] {
                    let pairs = out[skipped..].iter_mut().zip(&bids[from..]);
                    pairs.for_each(|(out, bid)| *out = (*out).min(bid + more));
                }
            }
            checkpoint()?;
        }
        Ok(())
    }

    fn list(&self, bids: &[i64], mut start: u64, won: &mut Vec<Run>) {
        let label = |&bid: &i64| (bid < self.end).then_some(bid & !(-1 << self.label_bits));
        for run in bids.chunk_by(|a, b| label(a) == label(b)) {
            let end = start + run.len() as u64;
            label(&run[0]).into_iter().for_each(|label| Run::push(won, [start, end], label as u32));
            start = end;
        }
    }
}

/// The cells of a section across axis 0. A line is a single section.
fn section(cells: &CellBox) -> u64 {
    if cells.shape().len() > 1 { cells.stride(0) } else { cells.cells() }
}

/// Lowers the `bids` of a section, whose first cell is number `first`, to `bid` for each of `runs`.
#[inline(always)]
fn paint(runs: &[Run], first: u64, bid: i64, bids: &mut [i64], used: &mut Range<usize>) {
    for run in runs {
        let (start, end) = ((run.start - first) as usize, (run.end() - first) as usize);
        let bid = bid | i64::from(run.label);
        bids[start..end].iter_mut().for_each(|best| *best = bid.min(*best));
        *used = used.start.min(start)..used.end.max(end);
    }
}

/// The squares of `weights` as whole numbers, and what they were multiplied by for that. Sums of
/// them are exact, so equal distances tie however a header has rounded the spacing.
fn whole_squares(weights: &[f64]) -> (Vec<f64>, f64) {
    let scaled = |scale: f64| weights.iter().map(move |weight| weight * weight * scale);
    let is_whole = |square: f64| (square - square.round()).abs() <= 5e-7 * square;
    let simple = (1..=400).map(f64::from).find(|&scale| scaled(scale).all(is_whole));
    let scale = simple.unwrap_or(f64::from(1 << 24));
    (scaled(scale).map(f64::round).collect(), scale)
}
