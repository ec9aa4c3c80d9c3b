//! Adding up the contents of blocks, exactly.

use crate::coord::ordinals::real_from_ordinal;
use crate::internal::keys::{Block, Chart, Key, Packing, Width};
use crate::quantity::arithmetic;
use crate::{CoordType, Quantity};

/// A running sum of contents.
#[derive(Clone, Debug, Default)]
pub struct ContentSum {
    whole: u128,
    /// What did not fit `whole`.
    excess: Option<Box<Quantity>>,
    real: f64,
    /// What rounding has taken from `real`.
    lost: f64,
}

impl ContentSum {
    #[inline]
    fn add_whole(&mut self, amount: u128) {
        match self.whole.checked_add(amount) {
            Some(sum) => self.whole = sum,
            None => self.add_excess(amount.into()),
        }
    }

    #[cold]
    fn add_excess(&mut self, amount: Quantity) {
        let before = self.excess.take().map_or(0.into(), |excess| *excess);
        self.excess = Some(Box::new(before + amount));
    }

    fn add_real(&mut self, amount: f64) {
        let sum = self.real + amount;
        if sum.is_finite() {
            self.lost += (self.real.max(amount) - sum) + self.real.min(amount);
        }
        self.real = sum;
    }

    /// Adds all of `other`.
    pub fn absorb(&mut self, other: ContentSum) {
        self.add_whole(other.whole);
        other.excess.into_iter().for_each(|excess| self.add_excess(*excess));
        self.add_real(other.real);
        self.lost += other.lost;
    }
}

/// Measures the blocks of one chart.
#[derive(Clone, Copy, Debug)]
pub struct Measurer<'a, K> {
    chart: &'a Chart,
    packing: Packing<K>,
    is_float: bool,
    /// Whether fields are lengths whose product fits 64 bits.
    is_small: bool,
}

impl<'a, K: Key> Measurer<'a, K> {
    /// The measurer for `chart`, whose ordinals are those of `coord_type`.
    pub fn new(chart: &'a Chart, coord_type: CoordType) -> Self {
        let is_float = coord_type.is_float();
        let is_small = !is_float && K::WIDTH == Width::Single && chart.is_uniform();
        Measurer { chart, packing: Packing::new(chart.dims()), is_float, is_small }
    }

    /// Adds the content of `block` on the axes from `first` to `tally`.
    #[inline(always)]
    pub fn add(&self, tally: &mut ContentSum, block: Block<K>, first: usize) {
        if self.is_small {
            let side = |axis| self.packing.get(block.hi, axis) - self.packing.get(block.lo, axis);
            tally.add_whole((first..self.packing.dims()).map(side).product::<u64>().into());
        } else {
            self.add_by_ordinals(tally, block, first..self.packing.dims());
        }
    }

    /// Adds the content of `block` on all axes but `across` to `tally`.
    pub fn add_facet(&self, tally: &mut ContentSum, block: Block<K>, across: usize) {
        self.add_by_ordinals(tally, block, (0..self.packing.dims()).filter(|&axis| axis != across));
    }

    fn add_by_ordinals(
        &self,
        tally: &mut ContentSum,
        block: Block<K>,
        axes: impl Iterator<Item = usize> + Clone,
    ) {
        let ends = axes.map(|axis| {
            [block.lo, block.hi]
                .map(|key| self.chart.scale(axis).ordinal(self.packing.get(key, axis)))
        });
        if self.is_float {
            let sides = ends.map(|[lo, hi]| real_from_ordinal(hi) - real_from_ordinal(lo));
            // A product that has underflowed must not turn an infinite side into NaN.
            return tally.add_real(sides.fold(1.0, |all: f64, side| (all * side).max(0.0)));
        }
        let sides = ends.map(|[lo, hi]| hi.abs_diff(lo));
        match sides.clone().try_fold(1, u128::checked_mul) {
            Some(content) => tally.add_whole(content),
            None => tally.add_excess(
                sides.fold(1.into(), |all, side| arithmetic::product(&all, &side.into())),
            ),
        }
    }

    /// What `tally` has come to.
    pub fn total(&self, tally: ContentSum) -> Quantity {
        match tally.excess {
            _ if self.is_float => arithmetic::real(tally.real + tally.lost),
            Some(excess) => *excess + Quantity::from(tally.whole),
            None => tally.whole.into(),
        }
    }
}
