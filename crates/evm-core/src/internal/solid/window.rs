//! The part of a solid inside a box, as a solid or as runs of cells.

use std::ops::Range;

use super::{RawEvm, with_keys};
use crate::Error;
use crate::internal::bits::for_each_run;
use crate::internal::boxes::clipped_keys;
use crate::internal::keys::{Block, Key};

impl RawEvm {
    /// The part inside `window`, a block of this chart.
    pub fn clipped_to_block<K: Key>(&self, window: Block<K>) -> Result<RawEvm, Error> {
        let (packing, bounds) = (self.packing(), self.bounds());
        if packing.contains(window, bounds) {
            return Ok(self.clone());
        }
        Ok(self.with_keys(clipped_keys(self.keys(), packing, bounds, window)?))
    }

    /// The part between two corners of ordinals.
    pub fn clipped(&self, min: &[i128], max: &[i128]) -> Result<RawEvm, Error> {
        let misses = |axis: usize| {
            let (lo, hi) = self.range(axis);
            max[axis] <= lo.max(min[axis]) || hi <= min[axis]
        };
        if self.is_empty() || (0..self.dims()).any(misses) {
            return Ok(RawEvm::empty(self.dims()));
        }
        // The window may fall between ranks: clip to the fields around it, then move those in.
        let outer = with_keys!(self, |_, packing| {
            let field_below =
                |axis| self.chart().scale(axis).field_above(min[axis]).saturating_sub(1);
            let field_from = |axis| self.chart().scale(axis).field_from(max[axis]);
            self.clipped_to_block(Block {
                lo: packing.pack(|axis| field_below(axis).max(self.field_range(axis).0)),
                hi: packing.pack(|axis| field_from(axis).min(self.field_range(axis).1)),
            })?
        });
        if self.chart().is_uniform() {
            return Ok(outer);
        }
        outer.map_ordinals(&|axis, ordinal| Ok(ordinal.clamp(min[axis], max[axis])))
    }

    /// Gives `run`, in order, each stretch of filled cells within one row of the row-major grid of
    /// `shape` whose first cell is at `origin`. Ordinals must be integers, and the grid must have
    /// fewer than 2^64 cells.
    ///
    /// # Errors
    ///
    /// The first error of `run`, or that of the context.
    pub fn for_each_run<E: From<Error>>(
        &self,
        origin: &[i128],
        shape: &[u64],
        run: &mut dyn FnMut(Range<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        let far = origin.iter().zip(shape).map(|(min, &len)| min.saturating_add(len.into()));
        let inside = self.clipped(origin, &far.collect::<Vec<_>>())?;
        let index =
            |axis: usize, field| (inside.chart().scale(axis).ordinal(field) - origin[axis]) as u64;
        with_keys!(&inside, |keys, packing| for_each_run(keys, packing, shape, &index, run))
    }
}
