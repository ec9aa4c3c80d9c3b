//! A box of numbered cells, in which a solid is a list of runs.

use super::RawEvm;
use crate::grid::cell_count;
use crate::internal::work::{Hold, bytes_of};
use crate::{CoordType, Error, GridBuilder, Order};

/// Fewer than 2^63 unit cells of integer ordinals, numbered in row-major order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellBox {
    origin: Vec<i128>,
    shape: Vec<u64>,
}

impl CellBox {
    /// The box of `shape` whose first cell is at `origin`.
    pub fn new(origin: Vec<i128>, shape: Vec<u64>) -> Result<Self, Error> {
        match cell_count(&shape) {
            Some(..0x8000_0000_0000_0000) => Ok(CellBox { origin, shape }),
            _ => Err(Error::UnsupportedGrid { shape: shape.into_iter().map(u128::from).collect() }),
        }
    }

    /// The bounds of `solids` with so many cells more on both sides of each axis, unless all are
    /// empty.
    pub fn around(solids: &[RawEvm], margins: &[u64]) -> Result<Option<Self>, Error> {
        let (mut origin, mut shape) = (Vec::new(), Vec::new());
        for (axis, &margin) in margins.iter().enumerate() {
            let ranges = solids.iter().filter(|of| !of.is_empty()).map(|of| of.range(axis));
            let Some((min, max)) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
                return Ok(None);
            };
            let ends = min.checked_sub(margin.into()).zip(max.checked_add(margin.into()));
            let (min, max) =
                ends.ok_or(Error::CoordinateOverflow { axis, coord_type: CoordType::I128 })?;
            origin.push(min);
            shape.push(max.abs_diff(min));
        }
        match shape.iter().map(|&side| side.try_into()).collect() {
            Ok(shape) => Self::new(origin, shape).map(Some),
            Err(_) => Err(Error::UnsupportedGrid { shape }),
        }
    }

    /// The ordinals of the first cell.
    pub fn origin(&self) -> &[i128] {
        &self.origin
    }

    /// The cells along each axis.
    pub fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// The number of cells.
    pub fn cells(&self) -> u64 {
        self.shape.iter().product()
    }

    /// By how much a cell's number grows with a step along `axis`.
    pub fn stride(&self, axis: usize) -> u64 {
        self.shape[axis + 1..].iter().product()
    }

    /// Where each run of `solid` within a row starts and ends, in order.
    pub fn runs(&self, solid: &RawEvm) -> Result<(Vec<[u64; 2]>, Hold), Error> {
        let (mut runs, mut hold) = (Vec::new(), Hold::default());
        solid.for_each_run(&self.origin, &self.shape, &mut |run| {
            runs.push([run.start, run.end]);
            hold.grow_to(bytes_of(&runs))
        })?;
        Ok((runs, hold))
    }

    /// The solid of `runs`, which are in order and may span rows.
    pub fn solid(&self, runs: impl Iterator<Item = [u64; 2]>) -> Result<RawEvm, Error> {
        self.built(|builder| {
            let mut done = 0;
            for [start, end] in runs {
                builder.push_run(false, start - done);
                builder.push_run(true, end - start);
                done = end;
            }
            builder.push_run(false, self.cells() - done);
        })
    }

    /// The solid of the cells that `push` gives.
    pub fn built(&self, push: impl FnOnce(&mut GridBuilder)) -> Result<RawEvm, Error> {
        let mut builder = GridBuilder::new(&self.shape, Order::RowMajor)?;
        push(&mut builder);
        let solid = builder.finish()?.solid;
        if self.origin.iter().all(|&start| start == 0) {
            return Ok(solid);
        }
        solid.map_ordinals(&|axis, at| Ok(at + self.origin[axis]))
    }
}
