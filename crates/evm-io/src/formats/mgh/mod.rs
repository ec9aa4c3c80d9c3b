//! FreeSurfer's MGH, which is called `.mgz` when gzipped.

use std::array::from_fn;
use std::io;

use evm_core::Order;

use crate::base::grid::vector;
use crate::base::{Affine, Error, Grid, Model, Place, Reading, Result, WarningKind};
use crate::formats::format::Format;
use crate::raster::{self, CellFormat, Endian, Raster, Sample};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "MGH",
    extensions: &["mgh", "mgz"],
    selectors: raster::SELECTORS,
    recognise,
    read: Some(read),
    ..Format::NOTHING
};

const HEADER_BYTES: usize = 284;

// Offsets. All numbers are big-endian.
const SIZES: usize = 4;
const TYPE: usize = 20;
const IS_PLACED: usize = 28;
const SPACING: usize = 30;
const DIRECTIONS: usize = 42;
const CENTRE: usize = 78;

fn whole(header: &[u8], offset: usize) -> i32 {
    i32::from_le_bytes(Endian::Big.field(header, offset))
}

fn triple(header: &[u8], offset: usize) -> [f64; 3] {
    from_fn(|index| f32::from_le_bytes(Endian::Big.field(header, offset + 4 * index)).into())
}

/// There is no signature, so all that can be checked must hold.
fn recognise(head: &[u8]) -> bool {
    head.len() >= HEADER_BYTES
        && cell_format(head).is_ok()
        && head[IS_PLACED..SPACING] == [0, 1]
        && triple(head, SPACING).iter().all(|&step| step > 1e-9)
}

fn cell_format(header: &[u8]) -> Result<CellFormat> {
    // The two middle bytes of the version may say what the values mean.
    if header[0] != 0 || header[3] != 1 {
        return Err(Error::malformed("this is not MGH of version 1").at(Place::Byte(0)));
    }
    let sizes: [_; 4] = from_fn(|axis| whole(header, SIZES + 4 * axis));
    if sizes.iter().any(|&size| size < 1) {
        let error = Error::malformed(format!("the sizes should be positive, not {sizes:?}"));
        return Err(error.at(Place::Byte(SIZES as u64)));
    }
    let sample = match whole(header, TYPE) {
        0 => Sample::U8,
        1 => Sample::I32,
        3 => Sample::F32,
        4 => Sample::I16,
        10 => Sample::U16,
        code => {
            let error = Error::unsupported(format!("cells of type {code} cannot be read"));
            return Err(error.at(Place::Byte(TYPE as u64)));
        }
    };
    let shape = sizes[..if sizes[3] > 1 { 4 } else { 3 }].iter().map(|&size| size as u64);
    let cell_format = CellFormat::new(shape.collect(), Order::ColumnMajor, sample);
    Ok(CellFormat { endian: Endian::Big, ..cell_format })
}

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = source.bytes(HEADER_BYTES as u64, "the header")?;
    let cell_format = cell_format(&header)?;
    let (shape, bytes) = (cell_format.shape.clone(), cell_format.bytes());
    source.expect(bytes, "the data")?;
    let mut raster = Raster::new(cell_format, reading)?;
    source.stream(bytes as u64, "the data", |piece| raster.push(piece))?;
    // The scan's parameters and history may follow, and start with the time between frames.
    let mut time = Vec::new();
    io::copy(&mut io::Read::take(&mut source, 4), &mut time)?;
    source.finish()?;
    let time = time.try_into().map_or(0.0, f32::from_be_bytes);
    let grid = grid(&header, &shape, time.into(), reading);
    raster.finish(grid, reading)
}

fn grid(header: &[u8], shape: &[u64], time: f64, reading: &mut Reading) -> Grid {
    if i16::from_le_bytes(Endian::Big.field(header, IS_PLACED)) <= 0 {
        return Grid::default();
    }
    let [x, y, z] = triple(header, SPACING);
    let mut spacing = [x, y, z, time][..shape.len()].to_vec();
    let is_known = |step: f64| step.is_normal() && step > 0.0;
    let missing: Vec<_> = (0..shape.len()).filter(|&axis| !is_known(spacing[axis])).collect();
    reading.warn_of_missing_spacing(missing.iter().copied());
    missing.iter().for_each(|&axis| spacing[axis] = 1.0);
    let units = ["mm", "mm", "mm", if is_known(time) { "ms" } else { "" }];
    let units = units[..shape.len()].iter().map(|&unit| unit.to_owned()).collect();

    let step = |axis: usize| triple(header, DIRECTIONS + 12 * axis).map(|x| x * spacing[axis]);
    let mut steps = Vec::from(from_fn::<_, 3, _>(step));
    // The header places the cell whose indices are half the sizes.
    let half = |row: usize| (0..3).map(|axis| steps[axis][row] * shape[axis] as f64 / 2.0).sum();
    let half: [f64; 3] = from_fn(half);
    let origin: [f64; 3] = from_fn(|row| triple(header, CENTRE)[row] - half[row]);
    let is_placed = origin.iter().all(|x| x.is_finite())
        && missing.iter().all(|&axis| axis == 3)
        && steps.iter().all(|&step| vector::length(step).is_normal());
    if !is_placed {
        reading.warn(WarningKind::Assumed, "the orientation is not valid, so it was left out");
    }
    steps.resize(shape.len(), [0.0; 3]);
    let affine = is_placed.then(|| Affine::new(origin, steps));
    Grid { spacing: Some(spacing), units: Some(units), affine, ..Grid::default() }
}
