//! From a solid to the cells of a raster.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use evm_core::internal::{ContentSum, Measurer, RawEvm, solid_of_any, with_key_type};
use evm_core::{AnyEvm, CoordType, Order, Quantity};

use super::painting::Painting;
use super::sample::{Endian, Sample};
use crate::base::label_values::recurrence;
use crate::base::{
    Affine, Error, Grid, Hint, LabelBoxes, Model, Progress, Result, WarningKind, Writing, limits,
};
use crate::stream::CHUNK;

/// What holds labels that overlap or share a value.
const LAYERED: &str = "write .seg.nrrd or .evm";

/// A solid on the grid that its raster will have.
pub(crate) struct Canvas<'a> {
    solid: RawEvm,
    /// The cells of a label raster, whose `solid` is only their bounds.
    labels: Option<Arc<LabelBoxes>>,
    /// Likewise for labels that keep their values.
    painting: Option<Painting<'a>>,
    /// The solid's coordinates of the raster's first cell.
    origin: Vec<i128>,
    shape: Vec<u64>,
    progress: Progress,
}

impl<'a> Canvas<'a> {
    /// Settles the extent, by `fit` too, and warns of cells outside it.
    pub(crate) fn new(model: &Model, writing: &mut Writing<'a>) -> Result<Self> {
        match recurrence(writing.atlas.unwrap_or_default())? {
            Some(cause) => Err(Error::unsupported(cause).with_advice(LAYERED)),
            None => Self::layered(model, writing),
        }
    }

    /// [`Self::new`] for a format whose labels may share a value.
    pub(crate) fn layered(model: &Model, writing: &mut Writing<'a>) -> Result<Self> {
        let painting = writing.atlas.map(Painting::new).transpose()?;
        let solid = solid_of_any(&whole_coordinates(model.solid())?).clone();
        let labels = writing.labels.clone();
        let window = window(&solid, model.grid(), writing.options.fit);
        let (origin, end): (Vec<_>, Vec<_>) =
            window.iter().map(|range| (range.start, range.end)).unzip();
        let shape: Vec<_> = window.iter().map(|range| (range.end - range.start) as u64).collect();
        let cells =
            shape.iter().fold(1_u128, |cells, &side| cells.saturating_mul(side.max(1).into()));
        limits::check("cells", cells, writing.options.limits.cells)?;

        let sticks_out = |solid: &&RawEvm| {
            let is_out =
                |axis| solid.range(axis).0 < origin[axis] || solid.range(axis).1 > end[axis];
            !solid.is_empty() && (0..solid.dims()).any(is_out)
        };
        if sticks_out(&&solid) {
            let outside = |solid: &RawEvm| content(&solid.xor(&solid.clipped(&origin, &end)?)?);
            let lost = match (&labels, &painting) {
                (Some(labels), _) => labels.content_outside(&sides(&origin, &shape)).into(),
                (_, Some(all)) => {
                    all.solids().filter(sticks_out).map(outside).sum::<Result<_>>()?
                }
                _ => outside(&solid)?,
            };
            let message = format!("{lost} cells lie outside the grid and are left out");
            writing.warn_with(WarningKind::Lossy, message, Hint::Fit);
        }
        Ok(Self {
            solid,
            labels,
            painting,
            origin,
            shape,
            progress: writing.options.progress.clone(),
        })
    }

    pub(crate) fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// The type of the cells that [`Self::write_cells`] writes, little-endian.
    pub(crate) fn sample(&self) -> Sample {
        match self.label_count() {
            _ if let Some(painting) = &self.painting => painting.sample,
            None | Some(..=0xff) => Sample::U8,
            Some(..=0xffff) => Sample::U16,
            Some(_) => Sample::U32,
        }
    }

    /// Whether the cells hold labels, and not just whether they are filled.
    pub(crate) fn has_labels(&self) -> bool {
        self.labels.is_some() || self.painting.is_some()
    }

    /// The number of labels, if they are numbered from 1.
    pub(crate) fn label_count(&self) -> Option<u32> {
        self.labels.as_ref().map(|labels| labels.count())
    }

    /// The solid's coordinates of the raster's first cell. An affine must move by as much.
    pub(crate) fn origin(&self) -> &[i128] {
        &self.origin
    }

    /// `grid` with the raster's first cell as index 0, at the same place in the world.
    pub(crate) fn grid(&self, grid: &Grid, writing: &mut Writing) -> Grid {
        let mut grid = Grid { extent: Grid::from_shape(&self.shape).extent, ..grid.clone() };
        if self.origin.iter().all(|&start| start == 0) {
            return if grid.affine.is_some() { grid.in_one_unit().in_named_world() } else { grid };
        }
        let message =
            format!("cell {:?} becomes index 0, and the affine says where it lies", self.origin);
        writing.warn(WarningKind::Assumed, message);
        grid = grid.in_one_unit();
        let spacing = grid.spacing.get_or_insert_with(|| vec![1.0; self.shape.len()]);
        let affine = grid.affine.get_or_insert_with(|| Affine::scaling([0.0; 3], spacing));
        let centre: Vec<_> = self.origin.iter().map(|&start| start as f64 + 0.5).collect();
        affine.origin = affine.apply(&centre);
        grid.in_named_world()
    }

    pub(crate) fn need_cells(&self, format: &str) -> Result<()> {
        if self.shape.contains(&0) {
            let error = Error::unsupported(format!("{format} cannot hold a grid without cells"));
            return Err(error.with_hint(Hint::Fit));
        }
        Ok(())
    }

    pub(crate) fn need_numbers(&self, format: &str) -> Result<()> {
        if self.sample().is_color() {
            let error =
                Error::unsupported(format!("the labels are colours, and {format} holds numbers"));
            return Err(error.with_advice("write .png, .tiff, .nii.gz or .evm"));
        }
        Ok(())
    }

    pub(crate) fn need_three_axes(&self, format: &str) -> Result<()> {
        match self.shape.len() {
            3 => Ok(()),
            axes => Err(Error::unsupported(format!(
                "{format} holds 3D solids, and this one is {axes}D"
            ))
            .with_advice("write .nrrd, .npy or .evm")),
        }
    }

    /// For formats that cannot say where their first cell lies.
    pub(crate) fn warn_if_moved(&self, writing: &mut Writing) {
        if self.origin().iter().any(|&start| start != 0) {
            let message =
                format!("the format has no origin, so cell {:?} becomes index 0", self.origin);
            writing.warn(WarningKind::Lossy, message);
        }
    }

    /// Gives `run`, in order, each stretch of filled cells within a row, as positions in the file,
    /// with the bits of its label's sample. Those of a plain solid are 1. `axes` go from the slowest
    /// to the fastest.
    pub(crate) fn for_each_run(
        &self,
        axes: &[usize],
        mut run: impl FnMut(Range<u64>, u64) -> Result<()>,
    ) -> Result<()> {
        if self.shape.contains(&0) {
            return Ok(());
        }
        if let Some(labels) = &self.labels {
            let window = sides(&self.origin, &self.shape);
            return labels
                .for_each_run(&window, axes, &mut |cells, label| run(cells, label.into()));
        }
        if let Some(painting) = &self.painting {
            let (mut end, mut last) = (0, 0);
            return self.for_each_label_run(0..painting.labels.len(), axes, &mut |cells, index| {
                if cells.start < end {
                    let [a, b] = [last, index].map(|index| painting.labels[index].described());
                    let cause =
                        format!("the labels {a} and {b} overlap, and a cell holds only one");
                    return Err(Error::unsupported(cause).with_advice(LAYERED));
                }
                (end, last) = (cells.end, index);
                run(cells, painting.bits(index))
            });
        }
        let (origin, shape): (Vec<_>, Vec<_>) =
            axes.iter().map(|&axis| (self.origin[axis], self.shape[axis])).unzip();
        self.solid.permuted(axes)?.for_each_run(&origin, &shape, &mut |cells| run(cells, 1))
    }

    /// [`Self::for_each_run`] for the labels at the indices `chosen`, whose runs come by their
    /// starts and may overlap. `run` gets the index. The grid must have cells.
    pub(crate) fn for_each_label_run(
        &self,
        chosen: impl Iterator<Item = usize>,
        axes: &[usize],
        run: &mut dyn FnMut(Range<u64>, usize) -> Result<()>,
    ) -> Result<()> {
        let Some(painting) = &self.painting else { return Ok(()) };
        painting.for_each_run(chosen, &sides(&self.origin, &self.shape), axes, run)
    }

    /// Writes a [`Self::sample`] for each cell: 0 if it is empty, and else its label or `filled`.
    pub(crate) fn write_cells(&self, order: Order, filled: u8, out: &mut dyn Write) -> Result<()> {
        let write = match self.sample().bytes() {
            1 => Self::write_as::<1>,
            2 => Self::write_as::<2>,
            3 => Self::write_as::<3>,
            4 => Self::write_as::<4>,
            _ => Self::write_as::<8>,
        };
        write(self, order, (!self.has_labels()).then_some(filled.into()), out)
    }

    fn write_as<const W: usize>(
        &self,
        order: Order,
        filled: Option<u64>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let encode = |bits: u64| Endian::Little.field(&filled.unwrap_or(bits).to_le_bytes(), 0);
        let cells = self.shape.iter().product();
        let mut buffer = Vec::with_capacity(CHUNK);
        let mut position = 0;
        let mut fill_to = |end: u64, sample: [u8; W]| -> Result<()> {
            while position < end {
                let count = (end - position).min((CHUNK - buffer.len()) as u64);
                buffer.resize(buffer.len() + count as usize, sample);
                position += count;
                if buffer.len() == CHUNK || position == cells {
                    out.write_all(buffer.as_flattened())?;
                    buffer.clear();
                    self.progress.report("writing", position, Some(cells))?;
                }
            }
            Ok(())
        };
        let mut axes: Vec<_> = (0..self.shape.len()).collect();
        if order == Order::ColumnMajor {
            axes.reverse();
        }
        self.for_each_run(&axes, |run, label| {
            fill_to(run.start, [0; W]).and_then(|()| fill_to(run.end, encode(label)))
        })?;
        fill_to(cells, [0; W])
    }
}

pub(crate) fn whole_coordinates(solid: &AnyEvm) -> Result<AnyEvm> {
    solid.cast(CoordType::I64).map_err(|error| {
        Error::if_overflow(error, |_| {
            Error::unsupported("a raster needs whole coordinates within 64 bits")
                .with_advice("write .evm or a box table")
        })
    })
}

fn sides(origin: &[i128], shape: &[u64]) -> Vec<(i128, u64)> {
    origin.iter().copied().zip(shape.iter().copied()).collect()
}

/// The grid's extent. Without one it holds the solid and 0, so that cells keep their indices
/// unless some are negative.
fn window(solid: &RawEvm, grid: &Grid, fit: bool) -> Vec<Range<i128>> {
    let on_axis = |axis: usize| {
        let bounds = (!solid.is_empty()).then(|| solid.range(axis));
        let (start, end) = match &grid.extent {
            Some(extent) => (extent[axis].start.into(), extent[axis].end.into()),
            None => (0, bounds.map_or(1, |(_, max)| max.max(0))),
        };
        bounds
            .filter(|_| fit || grid.extent.is_none())
            .map_or(start..end, |(min, max)| start.min(min)..end.max(max))
    };
    (0..solid.dims()).map(on_axis).collect()
}

fn content(solid: &RawEvm) -> Result<Quantity> {
    with_key_type!(solid.chart().width(), K => {
        let (measurer, mut tally) = (Measurer::<K>::new(solid.chart(), CoordType::I64), ContentSum::default());
        solid.blocks::<K>()?.into_iter().for_each(|block| measurer.add(&mut tally, block, 0));
        Ok(measurer.total(tally))
    })
}
