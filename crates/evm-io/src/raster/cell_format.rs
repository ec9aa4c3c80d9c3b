//! How a file stores its cells.

use evm_core::{GridBuilder, Order};

use super::sample::{Endian, Sample, Scaling};
use crate::base::Result;

#[derive(Clone, Debug)]
pub(crate) struct CellFormat {
    pub(crate) shape: Vec<u64>,
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    pub(crate) endian: Endian,
    pub(crate) scaling: Scaling,
}

impl CellFormat {
    /// Little-endian samples without scaling.
    pub(crate) fn new(shape: Vec<u64>, order: Order, sample: Sample) -> Self {
        Self { shape, order, sample, endian: Endian::Little, scaling: Scaling::NONE }
    }

    pub(crate) fn cells(&self) -> u128 {
        self.shape.iter().fold(1, |cells, &side| cells.saturating_mul(side.into()))
    }

    pub(crate) fn bytes(&self) -> u128 {
        self.cells().saturating_mul(self.sample.bytes() as u128)
    }

    pub(super) fn builder(&self) -> Result<GridBuilder> {
        Ok(GridBuilder::new(&self.shape, self.order)?)
    }
}
