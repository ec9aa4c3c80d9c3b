//! Writing a file of any format.

mod atomic;
mod draft;
#[cfg(feature = "raster")]
pub(crate) mod label_raster;

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

pub use self::atomic::AtomicFile;
use crate::formats::is_gzip_name;
use crate::{Format, Hint, Layer, Limits, Model, Progress, Result, Warning, WarningKind};

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Grow a raster's grid to hold the whole solid, instead of leaving out what lies outside.
    /// A solid whose grid has no extent is always held whole.
    pub fit: bool,
    /// The layer of a layout. The default is the one it was read from, or else 1/0.
    pub layer: Option<Layer>,
    /// How large the output may be.
    pub limits: Limits,
    /// Hears how far writing is.
    pub progress: Progress,
}

/// What a format's writer works with, beside the model.
pub(crate) struct Writing<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: &'a WriteOptions,
    /// What a label raster's canvas shows in place of the model's solid.
    #[cfg(feature = "raster")]
    pub(crate) labels: Option<std::sync::Arc<crate::raster::Pieces>>,
    warnings: Vec<Warning>,
}

impl<'a> Writing<'a> {
    pub(crate) fn new(path: &'a Path, options: &'a WriteOptions) -> Self {
        Self {
            path,
            options,
            #[cfg(feature = "raster")]
            labels: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning::new(kind, self.path, message.into(), None));
    }

    pub(crate) fn warn_with(&mut self, kind: WarningKind, message: String, hint: Hint) {
        self.warnings.push(Warning::new(kind, self.path, message, Some(hint)));
    }
}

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
        if is_gzip_name(path) {
            let packer = GzEncoder::new(&mut out, Compression::new(3));
            let mut buffered = std::io::BufWriter::with_capacity(crate::source::CHUNK, packer);
            write(model, &mut buffered, &mut writing)?;
            buffered.into_inner().map_err(|failure| failure.into_error())?.finish()?;
        } else {
            write(model, &mut out, &mut writing)?;
        }
        Ok(out.flush()?)
    };
    encode().map_err(|error| error.in_file(path))?;
    Ok(writing.warnings)
}
