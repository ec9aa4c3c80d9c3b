//! NIfTI-1 and NIfTI-2.

mod header;
mod space;
mod write;

use std::path::{Path, PathBuf};

use self::header::Header;
use crate::base::{Channels, Error, Model, ReadOptions, Reading, Result};
use crate::formats::format::Format;
use crate::raster::{self, Raster};
use crate::stream::{Source, extension, is_gzip_name};

pub(crate) const FORMATS: &[Format] = &[
    Format {
        name: "NIfTI",
        extensions: &["nii"],
        selectors: raster::SELECTORS,
        recognise: header::recognise,
        read: Some(read),
        write: Some(write::write),
        ..Format::NOTHING
    },
    Format {
        name: "NIfTI pair",
        extensions: &["hdr", "img"],
        selectors: raster::SELECTORS,
        claims: |path, _| extension(path) == "img" && sibling(path, "hdr").is_ok(),
        read: Some(read_pair),
        ..Format::NOTHING
    },
];

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = Header::read(&mut source, extension(reading.path) == "hdr")?;
    if !header.is_detached() {
        return read_data(&header, source, reading);
    }
    let path = sibling(reading.path, "img")?;
    header.cell_format()?;
    let data = Source::open(&path, reading.options)?;
    read_data(&header, data, reading).map_err(|error| error.in_file(&path))
}

fn read_pair(source: Source, reading: &mut Reading) -> Result<Model> {
    if extension(reading.path) == "hdr" {
        return read(source, reading);
    }
    let path = sibling(reading.path, "hdr")?;
    let header = Header::read(&mut Source::open(&path, reading.options)?, true);
    let header = header.and_then(|header| header.cell_format().map(|_| header));
    read_data(&header.map_err(|error| error.in_file(&path))?, source, reading)
}

fn read_data(header: &Header, mut source: Source, reading: &mut Reading) -> Result<Model> {
    let mut cell_format = header.cell_format()?;
    let axes = kept_axes(&cell_format.shape, reading.options);
    let grid = space::grid(header, cell_format.shape.len()).with_axes(&axes);
    space::warn_of_spacing(header, &grid, &axes, reading);
    // The fifth axis holds the components of each cell.
    if let Some(axis) = axes.iter().position(|&axis| axis == 4 && cell_format.shape[4] > 1) {
        reading.channels = Channels::Along(axis);
    }
    cell_format.shape = axes.iter().map(|&axis| cell_format.shape[axis]).collect();
    source.skip(header.data_offset()? - source.position(), "what precedes the data")?;
    Raster::read(cell_format, source, grid, reading)
}

/// Many programs save a volume as a series of one, whose two ends in time would count as boundary.
fn kept_axes(shape: &[u64], options: &ReadOptions) -> Vec<usize> {
    let least = options.least_axes.unwrap_or(usize::MAX).max(options.selection.named_axes());
    let mut axes: Vec<_> = (0..shape.len()).collect();
    for axis in (3..shape.len()).rev() {
        if shape[axis] == 1 && axes.len() > least {
            axes.remove(axis);
        }
    }
    axes
}

/// The other file of a pair, in either letter case and perhaps gzipped.
fn sibling(path: &Path, wanted: &str) -> Result<PathBuf> {
    let plain = if is_gzip_name(path) { path.with_extension("") } else { path.to_owned() };
    let mut endings = [wanted.to_owned(), format!("{wanted}.gz")];
    if is_gzip_name(path) {
        endings.reverse();
    }
    let endings = endings.iter().flat_map(|ending| [ending.clone(), ending.to_ascii_uppercase()]);
    endings.map(|ending| plain.with_extension(ending)).find(|other| other.is_file()).ok_or_else(
        || {
            let other = plain.with_extension(wanted);
            Error::malformed(format!("the other file of the pair, {}, is missing", other.display()))
        },
    )
}
