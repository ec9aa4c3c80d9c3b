//! Rectangles, and their union.

use evm_bool::Budget;
use evm_bool::internal::{union_all_within, union_of_boxes_within};
use evm_core::internal::{PointList, RawEvm};

use crate::base::Result;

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
    /// The unions of the earlier batches, unless one was over the budget.
    merged: Result<Vec<RawEvm>>,
    budget: Budget,
}

impl Union {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { corners: PointList::new(2), waiting: 0, merged: Ok(Vec::new()), budget }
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
        self.merged.as_ref().map_or(0, Vec::len)
    }

    fn merge(&mut self) {
        let corners = std::mem::replace(&mut self.corners, PointList::new(2));
        self.waiting = 0;
        let Ok(merged) = &mut self.merged else { return };
        if let Err(error) = add_batch(merged, corners, self.budget) {
            self.merged = Err(error);
        }
    }

    pub(crate) fn finish(mut self) -> Result<RawEvm> {
        self.merge();
        Ok(union_all_within(2, self.merged?, self.budget)?)
    }
}

fn add_batch(merged: &mut Vec<RawEvm>, corners: PointList, budget: Budget) -> Result<()> {
    merged.push(union_of_boxes_within(corners, budget)?);
    if merged.iter().map(RawEvm::len).sum::<usize>() > budget.vertices() {
        *merged = vec![union_all_within(2, std::mem::take(merged), budget)?];
    }
    Ok(())
}
