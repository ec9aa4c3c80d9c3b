//! Labelled boxes, and the runs of cells that they make.

use std::collections::BinaryHeap;
use std::ops::Range;

use evm_core::internal::{Hold, bytes_of, checkpoint, sort};

use super::error::{Error, Result};
use super::work::{Held, every};

/// Hears a stretch of cells within a row, as positions in the file, and their label.
pub(crate) type RunFn<'a> = &'a mut dyn FnMut(Range<u64>, u32) -> Result<()>;

#[derive(Clone, Debug)]
pub(crate) struct LabelBoxes {
    dims: usize,
    /// The low and then the high corner of each box.
    corners: Vec<i64>,
    labels: Vec<u32>,
    count: u32,
}

impl LabelBoxes {
    pub(crate) fn new(dims: usize) -> Self {
        Self { dims, corners: Vec::new(), labels: Vec::new(), count: 0 }
    }

    pub(crate) fn dims(&self) -> usize {
        self.dims
    }

    /// The number of labels.
    pub(crate) fn count(&self) -> u32 {
        self.count
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.corners) + bytes_of(&self.labels)
    }

    /// Gives the next label to the boxes whose corners `fill` appends. It must not unwind.
    pub(crate) fn add_label(
        &mut self,
        fill: impl FnOnce(&mut Held<i64>) -> Result<()>,
    ) -> Result<u32> {
        let label = (self.count.checked_add(1))
            .ok_or_else(|| Error::unsupported("a raster holds fewer than 2^32 labels"))?;
        let before = self.corners.len();
        let mut corners = Held::taken(std::mem::take(&mut self.corners));
        let outcome = checkpoint().map_err(Error::from).and_then(|()| fill(&mut corners));
        self.corners = corners.into_inner();
        outcome.inspect_err(|_| self.corners.truncate(before))?;
        self.labels.resize(self.corners.len() / (2 * self.dims), label);
        self.count = label;
        Ok(label)
    }

    /// The boxes that are not flat, each with its index.
    fn boxes(&self) -> impl Iterator<Item = (usize, (&[i64], &[i64]))> {
        let boxes = self.corners.chunks_exact(2 * self.dims).map(|ends| ends.split_at(self.dims));
        boxes.enumerate().filter(|(_, (min, max))| min.iter().zip(*max).all(|(lo, hi)| lo < hi))
    }

    pub(crate) fn bounds(&self) -> Option<[Vec<i128>; 2]> {
        let [mut low, mut high] = [i128::MAX, i128::MIN].map(|end| vec![end; self.dims]);
        for (_, (min, max)) in self.boxes() {
            low.iter_mut().zip(min).for_each(|(low, &at)| *low = (*low).min(at.into()));
            high.iter_mut().zip(max).for_each(|(high, &at)| *high = (*high).max(at.into()));
        }
        (low[0] < high[0]).then_some([low, high])
    }

    /// The part of box `index` within `window` along `axis`, counted from the window's start.
    fn span(&self, index: usize, axis: usize, (origin, side): (i128, u64)) -> Range<u64> {
        let at = |offset: usize| {
            let corner = self.corners[2 * self.dims * index + offset + axis];
            (i128::from(corner) - origin).clamp(0, side.into()) as u64
        };
        at(0)..at(self.dims)
    }

    /// The cells of the boxes that lie outside the window.
    pub(crate) fn content_outside(&self, window: &[(i128, u64)]) -> u128 {
        let outside = self.boxes().map(|(index, (min, max))| {
            let sides = min.iter().zip(max).map(|(lo, hi)| u128::from(hi.abs_diff(*lo)));
            let spans = (0..self.dims).map(|axis| self.span(index, axis, window[axis]));
            let inside = spans.map(|span| u128::from(span.end - span.start));
            sides.fold(1, u128::saturating_mul) - inside.fold(1, u128::saturating_mul)
        });
        outside.fold(0, u128::saturating_add)
    }

    /// Gives `run` the runs of `window` in order, with `axes` from the slowest to the fastest.
    pub(crate) fn for_each_run(
        &self,
        window: &[(i128, u64)],
        axes: &[usize],
        run: RunFn,
    ) -> Result<()> {
        let shows = |&index: &usize| {
            (0..self.dims).all(|axis| !self.span(index, axis, window[axis]).is_empty())
        };
        // A list of all boxes, and two for each axis that mostly hold few.
        let _hold = Hold::new(self.bytes() + 3 * size_of::<Span>() * self.labels.len())?;
        let shown = self.boxes().map(|(index, _)| index).filter(shows);
        let mut all = Vec::new();
        for index in shown {
            every(1 << 12, all.len())?;
            all.push(Span { start: 0, end: 0, index });
        }
        let mut scratch = vec![Default::default(); axes.len()];
        RunWalk { labelled: self, window, run, work: 0 }.visit(&all, axes, 0, &mut scratch)
    }
}

/// A box along one axis.
#[derive(Clone, Copy)]
struct Span {
    start: u64,
    end: u64,
    index: usize,
}

struct RunWalk<'a> {
    labelled: &'a LabelBoxes,
    window: &'a [(i128, u64)],
    run: RunFn<'a>,
    /// The boxes visited since the last checkpoint.
    work: usize,
}

impl RunWalk<'_> {
    /// Visits the boxes of one section, which is number `outer` among those before `axes`.
    fn visit(
        &mut self,
        boxes: &[Span],
        axes: &[usize],
        outer: u64,
        scratch: &mut [[Vec<Span>; 2]],
    ) -> Result<()> {
        let ([axis, inner @ ..], [[spans, open], scratch @ ..]) = (axes, scratch) else {
            return Ok(());
        };
        spans.clear();
        spans.extend(boxes.iter().map(|&Span { index, .. }| {
            let Range { start, end } = self.labelled.span(index, *axis, self.window[*axis]);
            Span { start, end, index }
        }));
        sort::by_key(spans, |span| span.start)?;
        let first = outer * self.window[*axis].1;
        if inner.is_empty() {
            return self.row(spans, first);
        }
        let (mut waiting, mut at) = (spans.iter().peekable(), 0);
        open.clear();
        loop {
            if open.is_empty() {
                let Some(next) = waiting.peek() else { return Ok(()) };
                at = next.start;
            }
            open.extend(std::iter::from_fn(|| waiting.next_if(|span| span.start <= at)));
            self.work += open.len();
            if self.work > 1 << 14 {
                self.work = 0;
                checkpoint()?;
            }
            self.visit(open, inner, first + at, scratch)?;
            at += 1;
            open.retain(|span| span.end > at);
        }
    }

    fn row(&mut self, spans: &[Span], first: u64) -> Result<()> {
        let label = |span: &Span| self.labelled.labels[span.index];
        if spans.is_sorted_by(|a, b| a.end <= b.start) {
            let mut spans = spans.iter();
            return spans.try_for_each(|span| {
                (self.run)(first + span.start..first + span.end, label(span))
            });
        }
        // The highest label that is open shows, until it ends or another starts.
        let (mut waiting, mut open, mut at) = (spans.iter().peekable(), BinaryHeap::new(), 0);
        loop {
            while let Some(span) = waiting.next_if(|span| span.start <= at) {
                open.push((label(span), span.end));
            }
            let next = waiting.peek().map(|span| span.start);
            match (open.peek(), next) {
                (Some(&(_, end)), _) if end <= at => drop(open.pop()),
                (Some(&(label, end)), _) => {
                    let stop = next.map_or(end, |next| next.min(end));
                    (self.run)(first + at..first + stop, label)?;
                    at = stop;
                }
                (None, Some(next)) => at = next,
                (None, None) => return Ok(()),
            }
        }
    }
}
