//! MRC and CCP4 maps, from electron microscopy and crystallography.

mod header;
mod space;

use evm_core::Order;

use self::header::{EXTENSION, Header, INTERVALS, SIGNED_BYTES, SPACE_GROUP, STATISTICS};
use crate::base::{Error, Model, Reading, Result, WarningKind};
use crate::formats::format::Format;
use crate::raster::{self, CellFormat, Raster, Sample};
use crate::stream::{Source, extension};

pub(crate) const FORMAT: Format = Format {
    name: "MRC",
    extensions: &["mrc", "map", "rec", "ccp4", "mrcs", "st", "ali"],
    selectors: raster::SELECTORS,
    recognise: header::recognise,
    read: Some(read),
    ..Format::NOTHING
};

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let bytes = source.bytes(header::BYTES as u64, "the header")?;
    let header = Header::new(&bytes)?;
    let (sample, mut axes) = (header.sample()?, Vec::from(header.axes()?));
    let shape = shape(header, reading)?;
    axes.resize(shape.len(), 3);
    if sample == Sample::I8 {
        warn_of_signs(header, reading);
    }
    let grid = space::grid(header, shape.len(), reading)?;
    let cell_format = CellFormat::new(shape, Order::ColumnMajor, sample);
    let cell_format = CellFormat { endian: header.endian, ..cell_format };
    source.skip(header.whole(EXTENSION).cast_unsigned().into(), "the extended header")?;
    let bytes = cell_format.bytes();
    source.expect(bytes, "the data")?;
    let mut raster = Raster::new(cell_format, reading)?;
    raster.push_rest(&mut source, bytes as u64, reading)?;
    raster.finish_at(&axes, &vec![0; axes.len()], grid, reading)
}

/// The sizes as they are stored. The space group tells an image, a volume and their stacks apart.
fn shape(header: Header, reading: &mut Reading) -> Result<Vec<u64>> {
    let [columns, rows, sections] = header.sizes();
    let (group, depth) = (header.whole(SPACE_GROUP), header.wholes(INTERVALS)[2] as u64);
    if (401..=630).contains(&group) && depth != sections {
        if !sections.is_multiple_of(depth) {
            let cause = format!("{sections} sections do not make volumes of {depth}");
            return Err(Error::malformed(cause));
        }
        return Ok(vec![columns, rows, depth, sections / depth]);
    }
    if group == 0 && sections == 1 && header.axes()?[2] == 2 {
        return Ok(vec![columns, rows]);
    }
    // Tomograms have the space group of images too, but an interval for each section.
    let is_named_stack = ["mrcs", "st", "ali"].contains(&&*extension(reading.path));
    if sections > 1 && (group == 0 && depth == 1 || is_named_stack) {
        let message =
            format!("the file is a stack of {sections} images, which were taken as depth");
        reading.warn(WarningKind::Assumed, message);
    }
    Ok(vec![columns, rows, sections])
}

fn warn_of_signs(header: Header, reading: &mut Reading) {
    let [least, greatest, _] = header.reals(STATISTICS);
    let message = match header.imod_flag(SIGNED_BYTES) {
        Some(_) if least < 0.0 => "bytes are signed as stored, and IMOD shows each as 128 more",
        None if !header.is_mrc2014() && greatest <= least => {
            "the header does not show whether bytes are signed, and they were taken to be"
        }
        _ => return,
    };
    reading.warn(WarningKind::Assumed, message);
}
