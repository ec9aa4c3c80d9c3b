//! Rectangles, and their union.

use evm_bool::internal::{union_all, union_of_boxes};
use evm_core::internal::{Hold, PointList, RawEvm, hyperbox_of, with_key_type};

use crate::base::Result;
use crate::base::work::Held;

/// The low and the high corner.
pub(crate) type Rectangle = [[i64; 2]; 2];

/// The rectangle between two opposite corners.
#[inline]
pub(crate) fn rectangle(a: [i64; 2], b: [i64; 2]) -> Rectangle {
    [[a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])]]
}

/// The most rectangles that wait to be merged, so that memory follows the result.
const BATCH: usize = 1 << 22;

/// The rectangles between two checkpoints.
const STRIDE: usize = 1 << 12;

/// A growing union of rectangles.
pub(crate) struct Union {
    corners: PointList,
    waiting: usize,
    hold: Hold,
    /// The unions of the earlier batches.
    merged: Vec<RawEvm>,
    max_vertices: usize,
}

impl Union {
    pub(crate) fn new(max_vertices: usize) -> Self {
        let (corners, hold) = (PointList::new(2), Hold::default());
        Self { corners, waiting: 0, hold, merged: Vec::new(), max_vertices }
    }

    #[inline]
    pub(crate) fn add(&mut self, [low, high]: Rectangle) -> Result<()> {
        self.corners.push(&[low[0].into(), low[1].into()]);
        self.corners.push(&[high[0].into(), high[1].into()]);
        self.waiting += 1;
        if self.waiting.is_multiple_of(STRIDE) { self.pause() } else { Ok(()) }
    }

    #[cold]
    fn pause(&mut self) -> Result<()> {
        if self.waiting == BATCH {
            return self.merge();
        }
        // A list that is about to double counts as if it had.
        Ok(self.hold.resize(self.corners.bytes() << usize::from(self.waiting.is_power_of_two()))?)
    }

    fn merge(&mut self) -> Result<()> {
        let corners = std::mem::replace(&mut self.corners, PointList::new(2));
        (self.waiting, self.hold) = (0, Hold::default());
        self.merged.push(union_of_boxes(corners, self.max_vertices)?);
        if self.merged.iter().map(RawEvm::len).sum::<usize>() > self.max_vertices {
            self.merged = vec![union_all(2, std::mem::take(&mut self.merged), self.max_vertices)?];
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<RawEvm> {
        self.merge()?;
        Ok(union_all(2, self.merged, self.max_vertices)?)
    }
}

/// Disjoint rectangles that make up a solid whose ordinals lie within 64 bits.
pub(crate) fn rectangles(solid: &RawEvm) -> Result<Held<Rectangle>> {
    with_key_type!(solid.chart().width(), K => {
        let blocks = Held::taken(solid.sorted_blocks::<K>()?);
        let _hold = Hold::items::<Rectangle>(blocks.len())?;
        let all = blocks.iter().map(|&block| {
            let part = hyperbox_of::<K, i64, 2>(solid.chart(), block);
            [part.min(), part.max()]
        });
        // A layout may keep many short lists, which must count too.
        Ok(Held::taken(all.collect()))
    })
}
