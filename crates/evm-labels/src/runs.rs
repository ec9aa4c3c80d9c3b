//! Labels that do not overlap, as the runs of a raster in the order of its file.
//!
//! Runs take a fraction of the memory of the vertices, and one pass over them finds every pair of
//! labels that touch or overlap. A label becomes a solid only when it is asked for.

use std::sync::OnceLock;

use evm_core::Error;
use evm_core::internal::{
    CellBox, Hold, Kernel, Pass, RawEvm, Watch, paced, par, ran, too_many_pieces,
};
use hashbrown::HashMap;

use crate::share::Share;

/// Cells of one label that follow each other, in one row or in several.
#[derive(Clone, Copy, Debug, Default)]
pub struct Run {
    /// The number of the first.
    pub start: u64,
    /// How many they are.
    pub len: u32,
    /// The index of the label.
    pub label: u32,
}

impl Run {
    /// Appends the cells from `start` to `end`, as several runs if they are too many for one.
    #[inline]
    pub fn push(runs: &mut Vec<Run>, [mut start, end]: [u64; 2], label: u32) {
        while start < end {
            let len = u32::try_from(end - start).unwrap_or(u32::MAX);
            runs.push(Run { start, len, label });
            start += u64::from(len);
        }
    }

    #[inline]
    pub(crate) fn end(&self) -> u64 {
        self.start + u64::from(self.len)
    }
}

/// The runs of all labels.
#[derive(Debug)]
pub struct Runs {
    pub(crate) cells: CellBox,
    /// Axis k of `cells` is this axis of the solids.
    pub(crate) order: Vec<usize>,
    pub(crate) labels: usize,
    runs: Vec<Run>,
    _hold: Hold,
    by_label: OnceLock<Index>,
}

/// The places of the runs, label by label, and where each label's begin.
#[derive(Debug)]
struct Index {
    places: Vec<u32>,
    starts: Vec<u32>,
    _hold: Hold,
}

#[allow(clippy::missing_errors_doc, reason = "they are those of the context")]
impl Runs {
    /// `runs` of so many `labels`, in order and apart. Axis k of `cells` is `order[k]` of the solids.
    pub fn new(
        cells: CellBox,
        order: Vec<usize>,
        labels: usize,
        mut runs: Vec<Run>,
    ) -> Result<Self, Error> {
        u32::try_from(runs.len()).map_err(|_| too_many_pieces())?;
        runs.shrink_to_fit();
        let (runs, _hold) = par::held(runs)?;
        Ok(Runs { cells, order, labels, runs, _hold, by_label: OnceLock::new() })
    }

    /// Groups the runs by label, once. Threads that ask together would each do it.
    pub(crate) fn prepare(&self) -> Result<(), Error> {
        self.index().map(drop)
    }

    fn index(&self) -> Result<&Index, Error> {
        if let Some(index) = self.by_label.get() {
            return Ok(index);
        }
        let _hold = Hold::items::<u32>(self.runs.len() + self.labels)?;
        // Until a label is full, the entry after its own is where its next run goes.
        let (mut starts, mut places) = (vec![0_u32; self.labels + 1], vec![0; self.runs.len()]);
        for runs in paced(&self.runs) {
            runs?.iter().for_each(|run| starts[run.label as usize + 1] += 1);
        }
        let (mut before, mut next) = (0, 0..);
        starts.iter_mut().for_each(|start| before += std::mem::replace(start, before));
        for runs in paced(&self.runs) {
            for (run, place) in runs?.iter().zip(&mut next) {
                let slot = &mut starts[run.label as usize + 1];
                places[*slot as usize] = place;
                *slot += 1;
            }
        }
        Ok(self.by_label.get_or_init(|| Index { places, starts, _hold }))
    }

    /// The runs of one label, in order.
    pub(crate) fn of_label(
        &self,
        label: usize,
    ) -> Result<impl ExactSizeIterator<Item = Run>, Error> {
        let Index { places, starts, .. } = self.index()?;
        let places = &places[starts[label] as usize..starts[label + 1] as usize];
        Ok(places.iter().map(|&place| self.runs[place as usize]))
    }

    /// One label, with the axes of `cells`.
    pub(crate) fn solid(&self, label: usize) -> Result<RawEvm, Error> {
        // A loop of its own lets the reads, which lie far apart, wait side by side.
        let (runs, _hold) = par::held(self.of_label(label)?.collect())?;
        self.cells.solid(runs.iter().map(|run| [run.start, run.end()]))
    }

    /// All labels as one solid, with the axes of `cells`.
    pub(crate) fn union(&self) -> Result<RawEvm, Error> {
        self.cells.solid(self.runs.iter().map(|run| [run.start, run.end()]))
    }

    /// The cells of each label.
    pub(crate) fn contents(&self) -> Result<Vec<u64>, Error> {
        let mut contents = vec![0; self.labels];
        for runs in paced(&self.runs) {
            runs?.iter().for_each(|run| contents[run.label as usize] += u64::from(run.len));
        }
        Ok(contents)
    }

    /// Only the labels that `is_kept`, numbered anew.
    pub(crate) fn select(&self, is_kept: &[bool]) -> Result<Self, Error> {
        let mut count = 0;
        let number = |&is_kept: &bool| {
            count += u32::from(is_kept);
            is_kept.then(|| count - 1)
        };
        let (numbers, mut kept): (Vec<_>, _) = (is_kept.iter().map(number).collect(), Vec::new());
        for runs in paced(&self.runs) {
            let renamed = |run: &Run| Some(Run { label: numbers[run.label as usize]?, ..*run });
            kept.extend(runs?.iter().filter_map(renamed));
        }
        Runs::new(self.cells.clone(), self.order.clone(), count as usize, kept)
    }

    /// The facets between every two labels: the runs, laid on themselves a step further on.
    pub(crate) fn contacts(&self) -> Result<Vec<Share>, Error> {
        ran(Kernel::Runs);
        let pass = Pass::new("finding contacts", (self.runs.len() * self.order.len()) as u64);
        par::try_map(self.order.iter().enumerate().collect(), |(stored, &axis)| {
            let step = self.cells.stride(stored);
            let (block, mut tally) = (step * self.cells.shape()[stored], Tally::default());
            let (mut block_end, mut watch) = (0, pass.watch());
            // The last cells along the axis have no neighbour, only a next number.
            if step == 1 {
                for (run, next) in self.runs.iter().zip(self.runs.iter().skip(1)) {
                    if run.end() == next.start && run.label != next.label && next.start % block != 0
                    {
                        tally.add(run.label.min(next.label), run.label.max(next.label), 1);
                    }
                    tally.turn(1, &mut watch)?;
                }
                return Ok(tally.into_shares(axis));
            }
            let inner = |at: u64| at / block * (block - step) + (at % block).min(block - step);
            meet(&self.runs, &self.runs, step, true, |done, meetings| {
                for &Meeting { a, b, start, end } in meetings {
                    if start >= block_end {
                        block_end = start - start % block + block;
                    }
                    let is_inner = end + step <= block_end;
                    tally.add(
                        a.min(b),
                        a.max(b),
                        if is_inner { end - start } else { inner(end) - inner(start) },
                    );
                }
                tally.turn(done, &mut watch)
            })?;
            Ok(tally.into_shares(axis))
        })
        .map(|lists| lists.into_iter().flatten().collect())
    }

    /// The cells that each label shares with each of `other`, which has the same cells.
    pub(crate) fn overlaps(&self, other: &Self) -> Result<Vec<Share>, Error> {
        ran(Kernel::Runs);
        let (pass, mut tally) =
            (Pass::new("finding overlaps", self.runs.len() as u64), Tally::default());
        let mut watch = pass.watch();
        meet(&self.runs, &other.runs, 0, false, |done, meetings| {
            meetings.iter().for_each(|of| tally.add(of.a, of.b, of.end - of.start));
            tally.turn(done, &mut watch)
        })?;
        Ok(tally.into_shares(0))
    }
}

/// Cells of label `a`, for each of which label `b` has the cell some steps further on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Meeting {
    pub a: u32,
    pub b: u32,
    pub start: u64,
    pub end: u64,
}

/// Finds, in order, where `runs` meet `others` a `step` further on, and if `differing` only where
/// the labels differ. `visit` gets them a few at a time, after the number of runs that they took.
#[inline(always)]
pub(crate) fn meet(
    runs: &[Run],
    others: &[Run],
    step: u64,
    differing: bool,
    mut visit: impl FnMut(usize, &[Meeting]) -> Result<(), Error>,
) -> Result<(), Error> {
    const BATCH: usize = 64;
    let (mut meetings, mut at, mut next) = ([Meeting::default(); BATCH], 0, 0);
    while at < runs.len() && next < others.len() {
        let (first, mut found) = (at, 0);
        // Each is written, wanted or not: no branch here could be predicted.
        for _ in 0..BATCH {
            let (Some(run), Some(other)) = (runs.get(at), others.get(next)) else { break };
            let (start, end) = (run.start + step, run.end() + step);
            let (from, to) = (start.max(other.start), end.min(other.end()));
            let [a, b] = [run.label, other.label];
            meetings[found % BATCH] =
                Meeting { a, b, start: from - step, end: to.wrapping_sub(step) };
            found += usize::from((from < to) & !(differing & (a == b)));
            (at, next) =
                (at + usize::from(end <= other.end()), next + usize::from(other.end() <= end));
        }
        visit(at - first, &meetings[..found])?;
    }
    Ok(())
}

/// A count for each pair of labels.
#[derive(Default)]
struct Tally {
    counts: HashMap<u64, u64>,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, a: u32, b: u32, count: u64) {
        *self.counts.entry(u64::from(a) << 32 | u64::from(b)).or_default() += count;
    }

    /// Tells `watch` of so many more runs, and of the memory that the counts and their list take.
    #[inline(always)]
    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        watch.turn(done, 0, || self.counts.len() * (32 + size_of::<Share>()))
    }

    fn into_shares(self, axis: usize) -> Vec<Share> {
        let share = |(pair, count): (u64, u64)| {
            let (a, b, content) = ((pair >> 32) as u32, pair as u32, u128::from(count).into());
            Share { a, b, axis: axis as u32, content }
        };
        self.counts.into_iter().filter(|&(_, count)| count > 0).map(share).collect()
    }
}
