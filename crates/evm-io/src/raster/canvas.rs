//! From a solid to the cells of a raster.

use std::io::Write;
use std::ops::Range;

use evm_core::internal::{Gauge, Solid, Tally, solid_of_any, with_key_type};
use evm_core::{CoordType, Order, Quantity};

use crate::source::CHUNK;
use crate::write::Writing;
use crate::{Error, Grid, Model, Progress, Result, WarningKind, limits};

/// A solid on the grid that its raster will have.
pub(crate) struct Canvas {
    solid: Solid,
    /// The solid's coordinates of the raster's first cell.
    origin: Vec<i128>,
    shape: Vec<u64>,
    progress: Progress,
}

impl Canvas {
    /// Settles the extent, by `--fit` too, and warns of cells outside it.
    pub(crate) fn new(model: &Model, writing: &mut Writing) -> Result<Self> {
        let whole = model.solid().cast(CoordType::I64).map_err(|_| {
            Error::unsupported("a raster needs whole coordinates within 64 bits")
                .with_hint("write .evm or a box table")
        })?;
        let solid = solid_of_any(&whole).clone();
        let window = window(&solid, model.grid(), writing.options.fit);
        let (origin, end): (Vec<_>, Vec<_>) =
            window.iter().map(|range| (range.start, range.end)).unzip();
        let shape: Vec<_> = window.iter().map(|range| (range.end - range.start) as u64).collect();
        let cells =
            shape.iter().fold(1_u128, |cells, &side| cells.saturating_mul(side.max(1).into()));
        limits::check("cells", cells, writing.options.limits.cells)?;

        let sticks_out =
            |axis: usize| solid.range(axis).0 < origin[axis] || solid.range(axis).1 > end[axis];
        if !solid.is_empty() && (0..solid.dims()).any(sticks_out) {
            let lost = if shape.contains(&0) {
                content(&solid)
            } else {
                content(&solid.xor(&solid.clipped(&origin, &end)))
            };
            let message =
                format!("{lost} cells lie outside the grid and are left out; --fit grows the grid");
            writing.warn(WarningKind::Lossy, message);
        }
        Ok(Self { solid, origin, shape, progress: writing.options.progress.clone() })
    }

    pub(crate) fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// The type of the cells that [`Self::write_cells`] writes: unsigned and little-endian.
    pub(crate) fn sample(&self) -> super::Sample {
        super::Sample::U8
    }

    /// The solid's coordinates of the raster's first cell. An affine must move by as much.
    pub(crate) fn origin(&self) -> &[i128] {
        &self.origin
    }

    /// For formats that cannot say where their first cell lies.
    pub(crate) fn warn_if_moved(&self, writing: &mut Writing) {
        if self.origin().iter().any(|&start| start != 0) {
            let message =
                format!("the format has no origin, so cell {:?} becomes index 0", self.origin);
            writing.warn(WarningKind::Lossy, message);
        }
    }

    /// Gives `run`, in order, each stretch of filled cells within a row, as positions in the file.
    pub(crate) fn for_each_run(
        &self,
        order: Order,
        mut run: impl FnMut(Range<u64>) -> Result<()>,
    ) -> Result<()> {
        if self.shape.contains(&0) {
            return Ok(());
        }
        let mut axes: Vec<_> = (0..self.shape.len()).collect();
        if order == Order::ColumnMajor {
            axes.reverse();
        }
        let (origin, shape): (Vec<_>, Vec<_>) =
            axes.iter().map(|&axis| (self.origin[axis], self.shape[axis])).unzip();
        self.solid.permuted(&axes).for_each_run(&origin, &shape, &mut run)
    }

    /// Writes one byte for each cell: `filled` or 0.
    pub(crate) fn write_cells(&self, order: Order, filled: u8, out: &mut dyn Write) -> Result<()> {
        let cells = self.shape.iter().product();
        let mut buffer = Vec::with_capacity(CHUNK);
        let mut position = 0;
        let mut fill_to = |end: u64, byte: u8| -> Result<()> {
            while position < end {
                let count = (end - position).min((CHUNK - buffer.len()) as u64);
                buffer.resize(buffer.len() + count as usize, byte);
                position += count;
                if buffer.len() == CHUNK || position == cells {
                    out.write_all(&buffer)?;
                    buffer.clear();
                    self.progress.report(position, Some(cells));
                }
            }
            Ok(())
        };
        self.for_each_run(order, |run| {
            fill_to(run.start, 0).and_then(|()| fill_to(run.end, filled))
        })?;
        fill_to(cells, 0)
    }
}

/// The grid's extent. Without one, cells keep their indices: it runs from 0 to the upper bounds.
fn window(solid: &Solid, grid: &Grid, fit: bool) -> Vec<Range<i128>> {
    let on_axis = |axis: usize| {
        let bounds = (!solid.is_empty()).then(|| solid.range(axis));
        let (start, end) = match &grid.extent {
            Some(extent) => (extent[axis].start.into(), extent[axis].end.into()),
            None => (0, bounds.map_or(1, |(_, max)| max.max(0))),
        };
        bounds.filter(|_| fit).map_or(start..end, |(min, max)| start.min(min)..end.max(max))
    };
    (0..solid.dims()).map(on_axis).collect()
}

fn content(solid: &Solid) -> Quantity {
    with_key_type!(solid.frame().width(), K => {
        let (gauge, mut tally) = (Gauge::<K>::new(solid.frame(), CoordType::I64), Tally::default());
        solid.blocks::<K>().into_iter().for_each(|block| gauge.add(&mut tally, block, 0));
        gauge.total(tally)
    })
}
