//! From samples in file order to a solid, or to one solid for each label.

use evm_core::internal::{any_of, checkpoint, solid_of_any};
use evm_core::{AnyEvm, CoordType};

use super::cell_format::CellFormat;
use super::labeller::Labeller;
use super::picker::Picker;
use super::sample::Endian;
use crate::base::{Error, Grid, Model, Reading, Result, WarningKind, limits};
use crate::stream::{CHUNK, Source};

enum Sink {
    Picked(Box<Picker>),
    Labels(Box<Labeller>),
}

/// Applies the selection to samples as they come and keeps only the solid.
///
/// When every label is asked for, it keeps those instead and leaves them in the [`Reading`].
pub(crate) struct Raster {
    cell_format: CellFormat,
    sink: Sink,
    /// The samples that each cell has, one after the other.
    layers: usize,
    /// The layers that count. A cell is filled if any of them passes the test.
    heeded: Vec<usize>,
    /// The start of a cell that the last push cut.
    partial: Vec<u8>,
    /// The samples of each heeded layer, where the file's bytes do not serve as they are.
    planes: Vec<Vec<u8>>,
    cells_left: u64,
}

impl Raster {
    /// Checks the format against the limits. Nothing is allocated by its size.
    pub(crate) fn new(cell_format: CellFormat, reading: &Reading) -> Result<Self> {
        Self::layered(cell_format, 1, vec![0], reading)
    }

    /// A raster whose cells have a sample for each of `layers`, of which the `heeded` ones count.
    pub(crate) fn layered(
        cell_format: CellFormat,
        layers: usize,
        heeded: Vec<usize>,
        reading: &Reading,
    ) -> Result<Self> {
        reading.check_dimension(cell_format.shape.len())?;
        let options = reading.options;
        limits::check("cells", cell_format.cells(), options.limits.cells)?;
        let sink = if reading.labels.is_some() {
            Sink::Labels(Box::new(Labeller::new(&cell_format, &heeded, options.limits.labels)?))
        } else {
            Sink::Picked(Box::new(Picker::new(&cell_format, heeded.len(), options)?))
        };
        let (planes, cells_left) = (vec![Vec::new(); heeded.len()], cell_format.cells() as u64);
        Ok(Self { cell_format, sink, layers, heeded, partial: Vec::new(), planes, cells_left })
    }

    /// Reads a raster whose samples are the rest of `source`.
    pub(crate) fn read(
        cell_format: CellFormat,
        mut source: Source,
        grid: Grid,
        reading: &mut Reading,
    ) -> Result<Model> {
        let bytes = cell_format.bytes();
        source.expect(bytes, "the data")?;
        let mut raster = Self::new(cell_format, reading)?;
        raster.push_rest(&mut source, bytes as u64, reading)?;
        raster.finish(grid, reading)
    }

    /// Takes `bytes` from `source`, and warns if it has more.
    pub(crate) fn push_rest(
        &mut self,
        source: &mut Source,
        bytes: u64,
        reading: &mut Reading,
    ) -> Result<()> {
        source.stream(bytes, "the data", |piece| self.push(piece))?;
        let extra = source.finish()?;
        if extra > 0 {
            let message = format!("{extra} bytes follow the data and were not read");
            reading.warn(WarningKind::Lossy, message);
        }
        Ok(())
    }

    /// Takes the next bytes, which may start and end within a sample.
    pub(crate) fn push(&mut self, mut bytes: &[u8]) -> Result<()> {
        let width = self.cell_format.sample.bytes() * self.layers;
        if !self.partial.is_empty() {
            let (end, rest) = bytes.split_at(bytes.len().min(width - self.partial.len()));
            self.partial.extend_from_slice(end);
            if self.partial.len() < width {
                return Ok(());
            }
            let cell = std::mem::take(&mut self.partial);
            self.push_whole(&cell)?;
            bytes = rest;
        }
        let (whole, start) = bytes.split_at(bytes.len() / width * width);
        self.partial.extend_from_slice(start);
        whole.chunks(CHUNK.saturating_mul(width)).try_for_each(|chunk| self.push_whole(chunk))
    }

    /// Takes `count` cells of one little-endian `sample` in constant time. It needs a single layer.
    pub(crate) fn push_run(&mut self, sample: &[u8], count: u64) -> Result<()> {
        debug_assert!(self.layers == 1 && self.partial.is_empty());
        self.count_off(count)?;
        match &mut self.sink {
            _ if count == 0 => {}
            Sink::Picked(picker) => {
                picker.add_run(sample, count);
                picker.check()?;
            }
            Sink::Labels(labeller) => labeller.add_run(sample, count)?,
        }
        Ok(())
    }

    fn count_off(&mut self, cells: u64) -> Result<()> {
        self.cells_left = (self.cells_left.checked_sub(cells))
            .ok_or_else(|| Error::malformed("there are more cells than the header declares"))?;
        Ok(())
    }

    fn push_whole(&mut self, bytes: &[u8]) -> Result<()> {
        checkpoint()?;
        let width = self.cell_format.sample.bytes();
        self.count_off((bytes.len() / (width * self.layers)) as u64)?;
        let swaps = self.cell_format.endian == Endian::Big
            && width > 1
            && !self.cell_format.sample.is_color();
        if self.layers == 1 && !swaps {
            return self.sink.add(&[bytes]);
        }
        for (plane, &layer) in self.planes.iter_mut().zip(&self.heeded) {
            plane.clear();
            let cells = bytes.chunks_exact(width * self.layers);
            match (self.layers, width) {
                (1, _) => plane.extend_from_slice(bytes),
                (_, 1) => plane.extend(cells.map(|cell| cell[layer])),
                _ => plane.extend(cells.flat_map(|cell| &cell[layer * width..][..width])),
            }
            if swaps {
                swap(plane, width);
            }
        }
        self.sink.add(&self.planes.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    /// The solid on `grid`, which gets the raster's extent.
    pub(crate) fn finish(self, grid: Grid, reading: &mut Reading) -> Result<Model> {
        let axes: Vec<_> = (0..self.cell_format.shape.len()).collect();
        self.finish_at(&axes, &vec![0; axes.len()], grid, reading)
    }

    /// [`Self::finish`] for a solid whose axes are the file's `axes`, and whose first cell has
    /// the coordinates `origin`.
    pub(crate) fn finish_at(
        self,
        axes: &[usize],
        origin: &[i64],
        grid: Grid,
        reading: &mut Reading,
    ) -> Result<Model> {
        if self.cells_left > 0 {
            let cause = format!("the data is cut short by {} cells", self.cells_left);
            return Err(Error::malformed(cause));
        }
        let solid = match self.sink {
            Sink::Picked(picker) => moved(picker.finish(reading)?, axes, origin)?,
            Sink::Labels(labeller) => {
                labeller.finish(axes, origin, reading)?;
                any_of(evm_core::internal::RawEvm::empty(origin.len()), CoordType::I64)
            }
        };
        let shape: Vec<_> = axes.iter().map(|&axis| self.cell_format.shape[axis]).collect();
        let mut extent = Grid::from_shape(&shape).extent;
        for (range, start) in extent.iter_mut().flatten().zip(origin) {
            *range = *start..range.end.saturating_add(*start);
        }
        Model::new(solid, Grid { extent, ..grid })
    }
}

impl Sink {
    fn add(&mut self, planes: &[&[u8]]) -> Result<()> {
        match self {
            Self::Picked(picker) => picker.add(planes),
            Self::Labels(labeller) => labeller.add(planes),
        }
    }
}

fn moved(solid: AnyEvm, axes: &[usize], by: &[i64]) -> Result<AnyEvm> {
    let solid = any_of(solid_of_any(&solid).permuted(axes)?, CoordType::I64);
    if solid.is_empty() || by.iter().all(|&step| step == 0) {
        return Ok(solid);
    }
    let shifted = solid_of_any(&solid).map_ordinals(&|axis, at| Ok(at + i128::from(by[axis])))?;
    // Between integer types this only looks at the bounds.
    any_of(shifted, CoordType::I128).cast(CoordType::I64).map_err(|error| {
        Error::if_overflow(error, |_| Error::unsupported("a cell lies beyond 64 bits"))
    })
}

fn swap(bytes: &mut [u8], width: usize) {
    macro_rules! swap_as {
        ($bits:ty) => {
            for sample in bytes.as_chunks_mut().0 {
                *sample = <$bits>::from_be_bytes(*sample).to_le_bytes();
            }
        };
    }
    match width {
        2 => swap_as!(u16),
        4 => swap_as!(u32),
        8 => swap_as!(u64),
        _ => bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse),
    }
}
