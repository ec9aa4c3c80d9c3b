//! Writing a file of any format.

use std::io::Write;
use std::path::Path;

use evm_core::internal::checkpoint;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::base::{Model, Result, Warning, WriteOptions, Writing};
use crate::formats::Format;
use crate::stream::{AtomicFile, CHUNK, is_gzip_name};

/// Writes a model in the format that the extension names, and gzips it after a final `.gz`.
///
/// The file appears whole or not at all, as an [`AtomicFile`] does, and its bytes do not depend on
/// the number of threads. The warnings tell what the format could not hold. A raster costs its
/// cells, and any other format the solid's vertices, boxes or faces.
///
/// # Errors
/// If no writable format has the extension, the format cannot hold the solid, the output passes
/// a limit, or the file system refuses.
pub fn write(
    path: impl AsRef<Path>,
    model: &Model,
    options: &WriteOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    AtomicFile::fill(path, |file| write_to(file, path, model, options))
}

/// Writes to a stream what [`write`](fn@write) would put in a file called `name`.
///
/// # Errors
/// As for [`write`](fn@write). The stream may then hold part of the output.
pub fn write_to(
    mut out: impl Write,
    name: impl AsRef<Path>,
    model: &Model,
    options: &WriteOptions,
) -> Result<Vec<Warning>> {
    encode(&mut out, model, Writing::new(name.as_ref(), options))
}

pub(crate) fn encode(
    mut out: &mut dyn Write,
    model: &Model,
    mut writing: Writing,
) -> Result<Vec<Warning>> {
    let path = writing.path;
    let (_, write) = Format::writer(path)?;
    let mut encode = || -> Result<()> {
        checkpoint()?;
        if is_gzip_name(path) {
            let packer = GzEncoder::new(&mut out, Compression::new(3));
            let mut buffered = std::io::BufWriter::with_capacity(CHUNK, packer);
            write(model, &mut buffered, &mut writing)?;
            buffered.into_inner().map_err(|failure| failure.into_error())?.finish()?;
        } else {
            write(model, &mut out, &mut writing)?;
        }
        Ok(out.flush()?)
    };
    encode().map_err(|error| error.in_file(path))?;
    writing.warn_of_lost_words();
    Ok(writing.warnings)
}
