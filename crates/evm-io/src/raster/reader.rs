//! From samples in file order to a solid.

use evm_core::{GridBuilder, Order};

use super::census::{Census, census};
use super::sample::{Endian, Sample, Scaling};
use super::select::{Kernel, kernel};
use crate::read::Reading;
use crate::source::{CHUNK, Source};
use crate::{Error, Grid, Keep, Model, Result, Value, WarningKind, limits};

/// How a file stores its cells.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) shape: Vec<u64>,
    pub(crate) order: Order,
    pub(crate) sample: Sample,
    pub(crate) endian: Endian,
    pub(crate) scaling: Scaling,
}

impl Layout {
    /// Little-endian samples without scaling.
    pub(crate) fn new(shape: Vec<u64>, order: Order, sample: Sample) -> Self {
        Self { shape, order, sample, endian: Endian::Little, scaling: Scaling::NONE }
    }

    fn cells(&self) -> u128 {
        self.shape.iter().fold(1, |cells, &side| cells.saturating_mul(side.into()))
    }

    fn bytes(&self) -> u128 {
        self.cells().saturating_mul(self.sample.bytes() as u128)
    }
}

/// Applies the selection to samples as they come and keeps only the solid.
pub(crate) struct Raster {
    layout: Layout,
    builder: GridBuilder,
    kernel: Kernel,
    invert: bool,
    /// Dropped at the first sample that passes the test, since no warning is due then.
    census: Option<Box<dyn Census>>,
    /// The start of a sample that the last push cut.
    partial: Vec<u8>,
    swapped: Vec<u8>,
    words: Vec<u64>,
    cells_left: u64,
}

impl Raster {
    /// Checks the layout against the limits. Nothing is allocated by its size.
    pub(crate) fn new(layout: Layout, reading: &Reading) -> Result<Self> {
        reading.check_dimension(layout.shape.len())?;
        limits::check("cells", layout.cells(), reading.options.limits.cells)?;
        let selection = &reading.options.selection;
        let by_color = matches!(selection.keep, Some(Keep::Label(Value::Color(_))));
        Ok(Self {
            builder: GridBuilder::new(&layout.shape, layout.order)?,
            kernel: kernel(layout.sample, layout.scaling, selection.keep)?,
            invert: selection.inverts(),
            census: Some(census(layout.sample, by_color)),
            partial: Vec::new(),
            swapped: Vec::new(),
            words: Vec::new(),
            cells_left: layout.cells() as u64,
            layout,
        })
    }

    /// Reads a raster whose samples are the rest of `source`.
    pub(crate) fn read(
        layout: Layout,
        mut source: Source,
        grid: Grid,
        reading: &mut Reading,
    ) -> Result<Model> {
        let bytes = layout.bytes();
        source.expect(bytes, "the data")?;
        let mut raster = Self::new(layout, reading)?;
        source.stream(bytes as u64, "the data", |piece| raster.push(piece))?;
        let extra = source.finish()?;
        if extra > 0 {
            reading.warn(
                WarningKind::Lossy,
                format!("{extra} bytes follow the data and were not read"),
            );
        }
        raster.finish(grid, reading)
    }

    /// Takes the next bytes, which may start and end within a sample.
    pub(crate) fn push(&mut self, mut bytes: &[u8]) -> Result<()> {
        let width = self.layout.sample.bytes();
        if !self.partial.is_empty() {
            let (end, rest) = bytes.split_at(bytes.len().min(width - self.partial.len()));
            self.partial.extend_from_slice(end);
            if self.partial.len() < width {
                return Ok(());
            }
            let sample = std::mem::take(&mut self.partial);
            self.push_whole(&sample)?;
            bytes = rest;
        }
        let (whole, start) = bytes.split_at(bytes.len() / width * width);
        self.partial.extend_from_slice(start);
        whole.chunks(CHUNK * width).try_for_each(|chunk| self.push_whole(chunk))
    }

    fn push_whole(&mut self, bytes: &[u8]) -> Result<()> {
        let width = self.layout.sample.bytes();
        let count = bytes.len() / width;
        self.cells_left = (self.cells_left.checked_sub(count as u64))
            .ok_or_else(|| Error::malformed("there are more cells than the header declares"))?;
        let bytes =
            if self.layout.endian == Endian::Big && width > 1 && !self.layout.sample.is_color() {
                swap(bytes, width, &mut self.swapped);
                &self.swapped
            } else {
                bytes
            };
        self.words.clear();
        (self.kernel)(bytes, &mut self.words);
        if let (Some(last), spare @ 1..) = (self.words.last_mut(), count.wrapping_neg() % 64) {
            *last &= u64::MAX >> spare;
        }
        if let Some(census) = &mut self.census {
            if self.words.iter().all(|&word| word == 0) {
                census.add(bytes);
            } else {
                self.census = None;
            }
        }
        if self.invert {
            self.words.iter_mut().for_each(|word| *word = !*word);
        }
        self.builder.push_bits(&self.words, count);
        Ok(())
    }

    /// The solid on `grid`, which gets the raster's extent.
    pub(crate) fn finish(self, grid: Grid, reading: &mut Reading) -> Result<Model> {
        if self.cells_left > 0 {
            let cause = format!("the data is cut short by {} cells", self.cells_left);
            return Err(Error::malformed(cause));
        }
        if let Some(census) = self.census {
            let test = match reading.options.selection.keep {
                None => "is other than zero".to_owned(),
                Some(Keep::Threshold(value)) => format!("reaches the threshold {value}"),
                Some(Keep::Label(value)) => format!("has the label {value}"),
            };
            let held = census.describe(self.layout.scaling);
            reading.warn(
                WarningKind::NothingSelected,
                format!("no cell {test}; the file holds {held}"),
            );
        }
        let extent = Grid::from_shape(&self.layout.shape).extent;
        Model::new(self.builder.finish()?, Grid { extent, ..grid })
    }
}

fn swap(bytes: &[u8], width: usize, swapped: &mut Vec<u8>) {
    swapped.clear();
    swapped.extend_from_slice(bytes);
    macro_rules! swap_as {
        ($bits:ty) => {
            for sample in swapped.as_chunks_mut().0 {
                *sample = <$bits>::from_be_bytes(*sample).to_le_bytes();
            }
        };
    }
    match width {
        2 => swap_as!(u16),
        4 => swap_as!(u32),
        8 => swap_as!(u64),
        _ => swapped.chunks_exact_mut(width).for_each(<[u8]>::reverse),
    }
}
