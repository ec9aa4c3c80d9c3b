//! Cells without a header, whose shape and type the selectors give.

use evm_core::Order;

use crate::base::{Error, Grid, Hint, Model, Reading, Result, SampleType};
use crate::formats::format::Format;
use crate::raster::{CellFormat, Endian, Raster, Sample};
use crate::stream::{Source, extension};

pub(crate) const FORMAT: Format = Format {
    name: "raw",
    extensions: &["raw"],
    selectors: &["threshold", "label", "invert", "shape", "type", "order", "offset"],
    claims: |path, selection| {
        selection.shape.is_some() && matches!(&*extension(path), "raw" | "img")
    },
    read: Some(read),
    ..Format::NOTHING
};

pub(super) fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let selection = &reading.options.selection;
    let (Some(shape), Some(sample_type)) = (&selection.shape, selection.sample_type) else {
        return Err(Error::selection("a file without a header needs a shape and a type")
            .with_hint(Hint::DescribeCells));
    };
    let cell_format = CellFormat {
        endian: if sample_type.big_endian { Endian::Big } else { Endian::Little },
        ..CellFormat::new(
            shape.clone(),
            selection.order.unwrap_or(Order::ColumnMajor),
            sample(sample_type),
        )
    };
    source.skip(selection.offset.unwrap_or(0), "the offset")?;
    let (bytes, start) = (cell_format.bytes(), source.position());
    // With nothing else to check the selectors against, the size must be exact.
    let misfit = |found: u64| {
        let sides: Vec<_> = shape.iter().map(u64::to_string).collect();
        let sides = sides.join("x");
        let cause =
            format!("{sides} cells of {sample_type} take {bytes} bytes, but the data has {found}");
        Error::malformed(cause).with_hint(Hint::DescribeCells)
    };
    if let Some(found) = source.remaining().filter(|&found| u128::from(found) != bytes) {
        return Err(misfit(found));
    }
    source.expect(bytes, "the data")?;
    let mut raster = Raster::new(cell_format, reading)?;
    source.stream(bytes as u64, "the data", |piece| raster.push(piece))?;
    if source.finish()? > 0 {
        return Err(misfit(source.position() - start));
    }
    raster.finish(Grid::default(), reading)
}

fn sample(sample_type: SampleType) -> Sample {
    match (sample_type.kind, sample_type.bytes) {
        ('u', 1) => Sample::U8,
        ('u', 2) => Sample::U16,
        ('u', 4) => Sample::U32,
        ('u', _) => Sample::U64,
        ('i', 1) => Sample::I8,
        ('i', 2) => Sample::I16,
        ('i', 4) => Sample::I32,
        ('i', _) => Sample::I64,
        (_, 2) => Sample::F16,
        (_, 4) => Sample::F32,
        _ => Sample::F64,
    }
}
