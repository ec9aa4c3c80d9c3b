//! ITK's MetaImage, with attached or detached data.

mod data;
mod header;
mod space;
mod write;

use evm_core::Order;

use self::header::Header;
use crate::base::{Channels, Model, Reading, Result, WarningKind, limits};
use crate::formats::format::Format;
use crate::raster::{self, CellFormat, Endian, Raster};
use crate::stream::Source;

pub(crate) const FORMATS: &[Format] = &[
    Format {
        name: "MetaImage",
        extensions: &["mha"],
        recognise: header::recognise,
        write: Some(write::write),
        ..DETACHED
    },
    DETACHED,
];

const DETACHED: Format = Format {
    name: "MetaImage header",
    extensions: &["mhd"],
    selectors: raster::SELECTORS,
    read: Some(read),
    ..Format::NOTHING
};

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = Header::read(&mut source, &reading.options.limits)?;
    let mut cell_format = CellFormat::new(header.shape()?, Order::ColumnMajor, header.sample()?);
    reading.check_dimension(cell_format.shape.len())?;
    if header.flag("BinaryDataByteOrderMSB")? == Some(true)
        && header.flag("BinaryData")? != Some(false)
    {
        cell_format.endian = Endian::Big;
    }
    let channels = usize::from(header.whole::<u16>("ElementNumberOfChannels")?.unwrap_or(1).max(1));
    let samples = cell_format.cells().saturating_mul(channels as u128);
    limits::check("cells", samples, reading.options.limits.cells)?;
    let bytes = u64::try_from(cell_format.bytes() * channels as u128)
        .map_err(|_| header.bad("DimSize", "smaller"))?;
    let mut heeded: Vec<_> = (0..channels).collect();
    if let Some(channel) = reading.options.selection.channel.filter(|_| channels > 1) {
        Channels::check(channel, channels)?;
        (heeded, reading.channels) = (vec![channel], Channels::Picked);
    } else if channels > 1 {
        let message = format!("a cell has {channels} channels, and each of them counts");
        let hint = Channels::hint();
        reading.warn_with(WarningKind::Assumed, message, hint);
    }
    let slope = header.numbers("ElementToIntensityFunctionSlope", 1)?;
    let offset = header.numbers("ElementToIntensityFunctionOffset", 1)?;
    if slope.is_some_and(|slope| slope != [1.0]) || offset.is_some_and(|offset| offset != [0.0]) {
        let message = "values are as stored, as in ITK, without `ElementToIntensityFunction`";
        reading.warn(WarningKind::Assumed, message);
    }
    let grid = space::grid(&header, cell_format.shape.len(), reading)?;
    let mut raster = Raster::layered(cell_format, channels, heeded, reading)?;
    data::push_all(&header, source, bytes, &mut raster, reading)?;
    raster.finish(grid, reading)
}
