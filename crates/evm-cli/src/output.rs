//! The files that a command writes, which appear together or not at all.

use std::fs;
use std::path::Path;

use evm_io::{AtomicFile, Format, Model, Warning, WriteOptions};

use crate::arguments::WriteArgs;
use crate::session::Session;
use crate::{Result, hints, progress};

/// Refuses a place that cannot be written to, before any work is done.
pub fn check(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    for path in paths {
        // Opening a pipe would wait for its reader, and closing it would end the reading.
        if fs::metadata(&path).ok().is_none_or(|found| found.is_file() || found.is_dir()) {
            drop(AtomicFile::create(path)?);
        }
    }
    Ok(())
}

type Writer<'a> = dyn Fn(&mut AtomicFile, &WriteOptions) -> evm_io::Result<Vec<Warning>> + 'a;

/// Files that are written, but do not have their names yet.
#[must_use]
pub struct Outputs<'a> {
    session: &'a Session,
    flags: &'a WriteArgs,
    files: Vec<AtomicFile>,
    /// What is said once the files are there.
    warnings: Vec<String>,
}

impl<'a> Outputs<'a> {
    pub fn new(session: &'a Session, flags: &'a WriteArgs) -> Self {
        Self { session, flags, files: Vec::new(), warnings: Vec::new() }
    }

    pub fn with_model(self, path: &Path, model: &Model) -> Result<Self> {
        self.with(path, &|file, options| evm_io::write_to(file, path, model, options))
    }

    /// Runs a writer with the options of the command line, and shows its progress.
    pub fn with(mut self, path: &Path, writer: &Writer) -> Result<Self> {
        let format = Format::for_output(path).ok();
        let has_layers = format.is_some_and(|format| format.takes_selector("layer"));
        if self.flags.output_layer.is_some() && !has_layers {
            self.session.warn("--output-layer has no effect on a format without layers");
        }
        // Any other file may have held more than its solid, such as greys or further layers.
        let is_evm = format.is_some_and(|format| format.extensions().any(|end| end == "evm"));
        if !is_evm && self.session.has_read(path) {
            self.warnings.push(format!("{}: the result has replaced this input", path.display()));
        }
        let mut options = WriteOptions::default();
        options.fit = self.flags.fit;
        options.layer = self.flags.output_layer;
        options.limits = self.session.limits();
        let mut file = AtomicFile::create(path)?;
        let warnings = progress::during(&format!("writing {}", path.display()), |progress| {
            options.progress = progress;
            writer(&mut file, &options)
        });
        let warnings = warnings.map_err(|error| match error.path() {
            Some(_) => hints::error(&error),
            None => format!("{}: {}", path.display(), hints::error(&error)),
        })?;
        self.warnings.extend(warnings.iter().map(hints::warning));
        self.files.push(file);
        Ok(self)
    }

    pub fn commit(self) -> Result<()> {
        progress::during("saving", |_| AtomicFile::commit_all(self.files))?;
        self.warnings.iter().for_each(|warning| self.session.warn(warning));
        Ok(())
    }
}
