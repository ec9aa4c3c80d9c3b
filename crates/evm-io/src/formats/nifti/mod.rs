//! NIfTI-1 and NIfTI-2.

mod header;
mod space;

use self::header::Header;
use super::Format;
use crate::raster::{self, Raster};
use crate::read::Reading;
use crate::source::Source;
use crate::{Error, Model, Result};

pub(super) const FORMAT: Format = Format {
    name: "NIfTI",
    extensions: &["nii"],
    selectors: raster::SELECTORS,
    recognise: header::recognise,
    read: Some(read),
    write: None,
    ..Format::NOTHING
};

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = Header::read(&mut source)?;
    if header.is_detached() {
        return Err(Error::unsupported("the header keeps its data in a separate .img file")
            .with_hint("save the volume as one .nii file"));
    }
    let layout = header.layout()?;
    let grid = space::grid(&header, layout.shape.len());
    source.skip(header.data_offset()? - source.position(), "the header's extension")?;
    Raster::read(layout, source, grid, reading)
}
