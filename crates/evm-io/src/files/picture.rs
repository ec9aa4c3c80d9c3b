//! Opening a picture of any format.

use std::path::Path;

use crate::base::{Error, ErrorKind, Reading, Result};
use crate::formats::Format;
use crate::raster::picture::Picture;
use crate::stream::{Source, extension};

/// Opens `reading.path` as a picture of any format. Errors name it, those of the bands too.
pub(crate) fn open_picture(reading: &mut Reading) -> Result<Picture> {
    let path = reading.path.to_owned();
    let source = Source::open(&path, reading.options)?;
    let format = Format::reader(source.head(), &path)?;
    let Some(open) = format.open else {
        let cause = format!("this is a {} file, not a picture", format.name);
        return Err(Error::new(ErrorKind::UnknownFormat, cause).in_file(&path));
    };
    let picture = open(source, reading).map_err(|error| error.in_file(&path))?;
    let bands = picture.bands.map(move |band| band.map_err(|error| error.in_file(&path)));
    Ok(Picture { bands: Box::new(bands), ..picture })
}

pub(super) fn has_picture_extension(path: &Path) -> bool {
    let extension = extension(path);
    Format::all().any(|format| format.open.is_some() && format.extensions.contains(&&*extension))
}
