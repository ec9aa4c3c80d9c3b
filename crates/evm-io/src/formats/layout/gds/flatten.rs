//! Flattens the axis-aligned shapes that exact references place.
//!
//! A cell that is placed more than once is merged once, and only the few rectangles of the result
//! are copied. Rows of standard cells and memory arrays shrink to a fraction in this way.

use evm_bool::internal::{union_all, union_of_boxes};
use evm_core::Evm;
use evm_core::internal::{PointList, Solid, evm_of};

use super::fill::fill;
use super::hierarchy::Hierarchy;
use super::library::{Rectangle, rectangle};
use super::placement::Placement;
use crate::Progress;

/// The most rectangles that wait to be merged, so that memory follows the result.
const BATCH: usize = 1 << 22;

/// A growing union of rectangles.
pub(super) struct Union {
    corners: PointList,
    waiting: usize,
    merged: Vec<Solid>,
}

impl Union {
    pub(super) fn new() -> Self {
        Self { corners: PointList::new(2), waiting: 0, merged: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, [low, high]: Rectangle) {
        self.corners.push(&[low[0].into(), low[1].into()]);
        self.corners.push(&[high[0].into(), high[1].into()]);
        self.waiting += 1;
        if self.waiting == BATCH {
            self.merge();
        }
    }

    fn merge(&mut self) {
        self.merged.push(union_of_boxes(std::mem::replace(&mut self.corners, PointList::new(2))));
        self.waiting = 0;
    }

    pub(super) fn finish(mut self) -> Solid {
        self.merge();
        union_all(2, self.merged)
    }
}

pub(super) fn add(hierarchy: &Hierarchy, union: &mut Union, progress: &Progress) {
    let mut placed = vec![0; hierarchy.summaries.len()];
    for &cell in hierarchy.order.iter().rev() {
        if cell == hierarchy.top || placed[cell] > 0 {
            for reference in hierarchy.references(cell).filter(|reference| reference.is_exact()) {
                placed[reference.cell] += reference.count();
            }
        }
    }
    let mut merged = vec![None; placed.len()];
    for &cell in hierarchy.order.iter().filter(|&&cell| placed[cell] > 1) {
        let mut own = Union::new();
        add_cell(hierarchy, cell, &merged, &mut own, progress);
        let solid: Evm<i64, 2> = evm_of(own.finish());
        merged[cell] = Some(solid.boxes().map(|part| [part.min(), part.max()]).collect());
    }
    add_cell(hierarchy, hierarchy.top, &merged, union, progress);
}

/// Adds `root` in its own coordinates. Each cell below it is `merged`, or else placed only once.
fn add_cell(
    hierarchy: &Hierarchy,
    root: usize,
    merged: &[Option<Vec<Rectangle>>],
    union: &mut Union,
    progress: &Progress,
) {
    let (mut done, mut reported) = (0, 0);
    let mut due = vec![(root, Placement::<i64>::identity())];
    while let Some((cell, outer)) = due.pop() {
        if let Some(shapes) = hierarchy.shapes(cell) {
            let mut add = |part| union.add(place(&outer, part));
            shapes.rectangles.iter().copied().for_each(&mut add);
            let rings = shapes.aligned.iter().flat_map(|outline| &outline.0);
            rings.for_each(|ring| fill(ring, 1, &mut add));
            done += shapes.len() as u64;
        }
        for reference in hierarchy.references(cell).filter(|reference| reference.is_exact()) {
            for inner in reference.placements() {
                let placement = outer.after(&inner.to_whole());
                let Some(parts) = &merged[reference.cell] else {
                    due.push((reference.cell, placement));
                    continue;
                };
                parts.iter().for_each(|&part| union.add(place(&placement, part)));
                done += hierarchy.summaries[reference.cell].shapes;
                if union.merged.len() > reported {
                    reported = union.merged.len();
                    progress.report(done, Some(hierarchy.summaries[root].shapes));
                }
            }
        }
    }
}

#[inline]
fn place(placement: &Placement<i64>, [low, high]: Rectangle) -> Rectangle {
    rectangle(placement.apply(low), placement.apply(high))
}
