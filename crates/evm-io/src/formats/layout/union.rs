//! Rectangles, and their union.

use evm_bool::internal::{union_all, union_of_boxes};
use evm_core::internal::{PointList, Solid};

/// The low and the high corner.
pub(crate) type Rectangle = [[i64; 2]; 2];

/// The rectangle between two opposite corners.
#[inline]
pub(crate) fn rectangle(a: [i64; 2], b: [i64; 2]) -> Rectangle {
    [[a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])]]
}

/// The most rectangles that wait to be merged, so that memory follows the result.
const BATCH: usize = 1 << 22;

/// A growing union of rectangles.
pub(crate) struct Union {
    corners: PointList,
    waiting: usize,
    merged: Vec<Solid>,
}

impl Union {
    pub(crate) fn new() -> Self {
        Self { corners: PointList::new(2), waiting: 0, merged: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, [low, high]: Rectangle) {
        self.corners.push(&[low[0].into(), low[1].into()]);
        self.corners.push(&[high[0].into(), high[1].into()]);
        self.waiting += 1;
        if self.waiting == BATCH {
            self.merge();
        }
    }

    /// How many times the waiting rectangles have been merged.
    pub(crate) fn batches(&self) -> usize {
        self.merged.len()
    }

    fn merge(&mut self) {
        self.merged.push(union_of_boxes(std::mem::replace(&mut self.corners, PointList::new(2))));
        self.waiting = 0;
    }

    pub(crate) fn finish(mut self) -> Solid {
        self.merge();
        union_all(2, self.merged)
    }
}
