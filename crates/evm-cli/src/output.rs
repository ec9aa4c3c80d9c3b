//! The files that a command writes, which appear together or not at all.

use std::fs;
use std::path::Path;

use ndevm::{AtomicFile, Format, Solid, Warning, WriteOptions};

use crate::arguments::{OutputArgs, WriteArgs};
use crate::console::warn;
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, errors};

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

/// Writes a result if `-o` asks for it, and prints its measures otherwise or for `--json`.
pub fn deliver(session: &Session, subject: &Subject, flags: &OutputArgs) -> Result<()> {
    let Some(path) = &flags.output else { return session.print_measures(subject) };
    Outputs::new(session, &flags.write).with_subject(path, subject)?.commit()?;
    confirm(session, subject)
}

/// Ends a command that has written a file. It is silent, but `--json` always gets an object.
pub fn confirm(session: &Session, subject: &Subject) -> Result<()> {
    if session.json { session.print_measures(subject) } else { Ok(()) }
}

/// [`check`] for the files that get a solid, where labels would be lost.
pub fn prepare(session: &Session, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    check(paths.into_iter().inspect(|_| session.minds_labels.set(true)))
}

/// Tells of a raster that will be far larger than its user may expect, while there is time to stop.
pub fn warn_of_size(session: &Session, path: &Path, solid: &Solid) {
    let is_raster = Format::for_output(path).is_ok_and(Format::is_raster);
    let Some(bounds) = solid.bounds().filter(|_| is_raster && solid.grid().extent.is_none()) else {
        return;
    };
    let sides = bounds
        .min
        .iter()
        .zip(&bounds.max)
        .map(|(min, max)| max.to_f64().max(0.0) - min.to_f64().min(0.0));
    let cells: f64 = sides.product();
    // Beyond the limit the writer refuses at once.
    if (1e9..=session.limits.cells as f64).contains(&cells) {
        let path = path.display();
        warn(format_args!(
            "{path}: a cell for each unit makes {cells:.1e} cells; `ndevm render` draws a picture of any size"
        ));
    }
}

type Writer<'a> = dyn Fn(&mut AtomicFile, &WriteOptions) -> ndevm::Result<Vec<Warning>> + 'a;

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

    pub fn with_subject(self, path: &Path, subject: &Subject) -> Result<Self> {
        if let Subject::Solid(solid) = subject {
            warn_of_size(self.session, path, solid);
        }
        self.with(path, &|file, options| subject.write_to(file, path, options))
    }

    /// Runs a writer with the options of the command line, and shows its progress.
    pub fn with(mut self, path: &Path, writer: &Writer) -> Result<Self> {
        let format = Format::for_output(path).ok();
        let has_layers = format.is_some_and(|format| format.takes_selector("layer"));
        if self.flags.output_layer.is_some() && !has_layers {
            warn("--output-layer has no effect on a format without layers");
        }
        // Any other file may have held more than its solid, such as greys or further layers.
        let is_evm = format.is_some_and(|format| format.extensions().any(|end| end == "evm"));
        if !is_evm && self.session.has_read(path) {
            self.warnings.push(format!("{}: the result has replaced this input", path.display()));
        }
        let mut options = WriteOptions::default();
        options.fit = self.flags.fit;
        options.layer = self.flags.output_layer;
        options.limits = self.session.limits.clone();
        let mut file = AtomicFile::create(path)?;
        let task = format!("writing {}", path.display());
        let written = || writer(&mut file, &options).map_err(|error| error.in_file(path));
        let warnings = self.session.during(&task, written)?;
        self.warnings.extend(warnings.iter().map(errors::warning));
        self.files.push(file);
        Ok(self)
    }

    pub fn commit(self) -> Result<()> {
        self.session.during("saving", || AtomicFile::commit_all(self.files))?;
        self.warnings.iter().for_each(warn);
        Ok(())
    }
}
