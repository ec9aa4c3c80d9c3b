//! Many solids in one raster, numbered from 1.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use evm_core::internal::{Hold, MAX_DIMENSION, RawEvm, any_of, solid_of_any, with_key_type};
use evm_core::{AnyEvm, CoordType, Hyperbox, Integer};

use super::write::encode;
use crate::base::work::{caught, every};
use crate::base::{
    Error, ErrorKind, Grid, LabelBoxes, Model, Result, Warning, WriteOptions, Writing,
};
use crate::formats::Format;
use crate::raster::whole_coordinates;
use crate::stream::AtomicFile;

/// Solids on one grid, to be written as a raster in which the first has the value 1, the second
/// 2, and so on. Where they overlap, the later one shows.
///
/// Cells have 8 bits for up to 255 labels, 16 for up to 65,535 and else 32. Only boxes are kept,
/// at 16 bytes an axis: the cells are never all in memory.
///
/// ```
/// # #[cfg(feature = "npy")] {
/// use evm_core::Hyperbox;
/// use evm_io::{Grid, LabelRaster, WriteOptions};
///
/// let mut labels = LabelRaster::new(1, Grid::from_shape(&[5]))?;
/// labels.push_boxes([Hyperbox::new([3], [5])?])?;
/// labels.push_boxes([Hyperbox::new([0], [1])?])?;
/// let mut file = Vec::new();
/// labels.write_to(&mut file, "labels.npy", &WriteOptions::default())?;
/// assert!(file.ends_with(&[2, 0, 0, 1, 1]));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LabelRaster {
    grid: Grid,
    labelled: Arc<LabelBoxes>,
}

impl LabelRaster {
    /// No labels yet, on a grid of `dimension` axes. O(1).
    ///
    /// # Errors
    /// If the dimension is not from 1 to 32, or as for [`Model::new`].
    pub fn new(dimension: usize, grid: Grid) -> Result<Self> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(Error::unsupported(format!("a raster cannot have {dimension} axes")));
        }
        match grid.fault(dimension) {
            Some(fault) => Err(Error::new(ErrorKind::Mismatch, fault)),
            None => Ok(Self { grid, labelled: Arc::new(LabelBoxes::new(dimension)) }),
        }
    }

    /// Adds a solid as the next label, and gives its number. It costs the solid's boxes.
    ///
    /// # Errors
    /// If the dimension differs or a coordinate is not a whole number within 64 bits. Nothing is
    /// added then.
    pub fn push_solid(&mut self, solid: &AnyEvm) -> Result<u32> {
        self.check_dimension(solid.dimension())?;
        let whole = whole_coordinates(solid)?;
        let solid = solid_of_any(&whole);
        Arc::make_mut(&mut self.labelled).add_label(|corners| {
            with_key_type!(solid.chart().width(), K => {
                let packing = solid.packing::<K>();
                let blocks = solid.blocks::<K>()?;
                let _hold = Hold::list(&blocks)?;
                corners.reserve(2 * solid.dims() * blocks.len())?;
                for (index, key) in blocks.iter().flat_map(|block| [block.lo, block.hi]).enumerate() {
                    every(1 << 12, index)?;
                    let at = |axis| solid.chart().scale(axis).ordinal(packing.get(key, axis)) as i64;
                    corners.extend((0..solid.dims()).map(at));
                }
            });
            Ok(())
        })
    }

    /// Adds the union of `boxes` as the next label, and gives its number. O(boxes).
    ///
    /// # Errors
    /// As for [`push_solid`](Self::push_solid).
    pub fn push_boxes<T: Integer + TryInto<i64>, const N: usize>(
        &mut self,
        boxes: impl IntoIterator<Item = Hyperbox<T, N>>,
    ) -> Result<u32> {
        self.check_dimension(N)?;
        Arc::make_mut(&mut self.labelled).add_label(|corners| {
            caught(|| {
                for at in boxes.into_iter().flat_map(|piece| [piece.min(), piece.max()]).flatten() {
                    let refusal =
                        |_| Error::unsupported("a raster needs coordinates within 64 bits");
                    every(1 << 14, corners.len())?;
                    corners.push(at.try_into().map_err(refusal)?)?;
                }
                Ok(())
            })
        })
    }

    /// Adds as the next label the boxes whose low and high corners `push` appends, in turn.
    #[doc(hidden)]
    pub fn push_corners(&mut self, push: impl FnOnce(&mut Vec<i64>) -> Result<()>) -> Result<u32> {
        Arc::make_mut(&mut self.labelled).add_label(|corners| push(corners))
    }

    fn check_dimension(&self, found: usize) -> Result<()> {
        match self.labelled.dims() {
            expected if expected == found => Ok(()),
            expected => Err(Error::new(
                ErrorKind::Mismatch,
                format!("the label is {found}D, but the raster is {expected}D"),
            )),
        }
    }

    /// Writes the raster as [`write`](fn@crate::write) writes a model. O(cells), and a sort of the
    /// boxes that cross each row.
    ///
    /// # Errors
    /// As for [`write`](fn@crate::write); also if the format is no raster or its cells are too
    /// narrow for the labels.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Vec<Warning>> {
        let path = path.as_ref();
        AtomicFile::fill(path, |file| self.write_to(file, path, options))
    }

    /// Writes to a stream what [`write`](Self::write) would put in a file called `name`.
    ///
    /// # Errors
    /// As for [`write`](Self::write). The stream may then hold part of the output.
    pub fn write_to(
        &self,
        mut out: impl Write,
        name: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        let path = name.as_ref();
        let format = Format::for_output(path)?;
        if !format.is_raster() {
            let rasters = Format::all().filter(|format| format.is_raster() && format.can_write());
            let known: Vec<_> = rasters.flat_map(Format::extensions).collect();
            let error = Error::unsupported(format!("a {} file cannot hold labels", format.name));
            return Err(error
                .with_advice(format!("rasters are .{}", known.join(", .")))
                .in_file(path));
        }
        // The writer sees the labels' bounds as its solid, and gets the cells from the canvas.
        let bounds = match self.labelled.bounds() {
            Some([min, max]) => RawEvm::from_box(&min, &max)?,
            None => RawEvm::empty(self.labelled.dims()),
        };
        let model = Model::new(any_of(bounds, CoordType::I64), self.grid.clone())?;
        let mut writing = Writing::new(path, options);
        writing.labels = Some(self.labelled.clone());
        encode(&mut out, &model, writing)
    }
}
