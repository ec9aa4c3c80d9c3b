//! NRRD, with attached or detached data, and 3D Slicer's segmentations.

mod data;
mod header;
mod segments;
mod space;
mod write;

use evm_core::Order;
use evm_core::internal::checkpoint;
use hashbrown::HashMap;

use self::data::Encoding;
use self::header::Header;
use crate::base::{
    Channels, Error, Hint, Keep, Model, Reading, Result, Value, WarningKind, limits,
};
use crate::formats::format::Format;
use crate::raster::{CellFormat, Raster};
use crate::stream::Source;

pub(crate) const FORMATS: &[Format] = &[
    Format {
        name: "NRRD",
        extensions: &["nrrd"],
        recognise: header::recognise,
        write: Some(write::write),
        ..DETACHED
    },
    DETACHED,
];

const DETACHED: Format = Format {
    name: "NRRD header",
    extensions: &["nhdr"],
    selectors: &["threshold", "label", "invert", "segment"],
    read: Some(read),
    ..Format::NOTHING
};

/// More layers than this are not those of a segmentation.
const MAX_LAYERS: u64 = 1 << 16;

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = Header::read(&mut source, &reading.options.limits)?;
    let (sizes, segments) = (header.sizes()?, segments::segments(&header));
    // Segments that overlap lie in layers, along a first axis that is not one of space.
    let is_layered = !segments.is_empty() && sizes.len() == 4 && sizes[0] <= MAX_LAYERS;
    let (first, layers) = if is_layered { (1, sizes[0] as usize) } else { (0, 1) };
    let mut cell_format =
        CellFormat::new(sizes[first..].into(), Order::ColumnMajor, header.sample()?);
    if data::encoding(&header)? != Encoding::Text && cell_format.sample.bytes() > 1 {
        cell_format.endian = header.endian()?;
    }
    let grid = space::grid(&header, sizes.len(), first, reading)?;
    limits::check(
        "cells",
        cell_format.cells().saturating_mul(layers as u128),
        reading.options.limits.cells,
    )?;
    let bytes = u64::try_from(cell_format.bytes() * layers as u128)
        .map_err(|_| header.bad("sizes", "smaller"))?;

    let mut options = reading.options.clone();
    let mut heeded: Vec<_> = (0..layers).collect();
    if let Some(wanted) = &reading.options.selection.segment {
        if options.selection.keep.is_some() || options.selection.labels.is_some() {
            return Err(Error::selection("only one segment, threshold or label can be given"));
        }
        let segment = segments::find(&segments, wanted)?;
        if segment.layer >= layers {
            return Err(Error::malformed(format!(
                "the file lacks layer {} of `{wanted}`",
                segment.layer
            )));
        }
        (options.selection.keep, heeded) = (segment.value.map(Keep::Label), vec![segment.layer]);
    } else if let Some(Keep::Label(value)) = options.selection.keep {
        let sharing = segments.iter().filter(|segment| segment.value == Some(value));
        let choices: Vec<_> = sharing.map(|segment| segment.name.to_owned()).collect();
        if choices.len() > 1 {
            let message = format!("the label {value} stands for all of {}", choices.join(", "));
            let hint = Hint::Select { key: "segment", choices };
            reading.warn_with(WarningKind::Assumed, message, hint);
        }
    }
    if let Some(axis) = (first..sizes.len()).find(|&axis| header.is_list(axis) && sizes[axis] > 1) {
        reading.channels = Channels::Along(axis - first);
    }
    let mut inner = reading.lend(&options);
    let mut raster = Raster::layered(cell_format, layers, heeded, &inner)?;
    data::push_all(&header, source, bytes, &mut raster, &mut inner)?;
    let model = raster.finish(grid, &mut inner)?;
    // Of segments that claim the same cells, the first counts.
    let places = segments.iter().enumerate().rev();
    let places: HashMap<_, _> =
        places.map(|(at, segment)| ((segment.layer, segment.value.map(Value::key)), at)).collect();
    for label in inner.labels.iter_mut().flatten() {
        checkpoint()?;
        let claims = [Some(label.value.key()), None].map(|value| places.get(&(label.layer, value)));
        if let Some(&at) = claims.into_iter().flatten().min() {
            (label.name, label.color) =
                (Some(segments[at].name.into()), segments::color(&header, at));
        }
    }
    reading.take_back(inner);
    Ok(model)
}
