//! Reading a file of any format.

use std::io::Read;
use std::path::Path;

use evm_core::internal::MAX_DIMENSION;

use crate::source::Source;
use crate::{Error, ErrorKind, Format, Input, Model, ReadOptions, Result, Warning, WarningKind};

/// What reading gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The solid and its grid.
    pub model: Model,
    /// The format that the file turned out to have.
    pub format: &'static Format,
    /// What the user should hear of.
    pub warnings: Vec<Warning>,
}

/// What a format's reader works with, beside the bytes.
pub(crate) struct Reading<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: &'a ReadOptions,
    warnings: Vec<Warning>,
}

impl Reading<'_> {
    pub(crate) fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning::new(kind, self.path, message.into()));
    }

    pub(crate) fn check_dimension(&self, dimension: usize) -> Result<()> {
        if dimension == 0 {
            return Err(Error::unsupported(
                "a solid needs at least one axis, and the file has none",
            ));
        }
        match self.options.limits.dimension.min(MAX_DIMENSION as u64) {
            limit if dimension as u64 > limit => {
                let cause = format!(
                    "the solid has {dimension} axes, and the limit on dimension is {limit}"
                );
                Err(Error::new(ErrorKind::Limit, cause))
            }
            _ => Ok(()),
        }
    }
}

/// Reads a file, given as a path or an [`Input`].
///
/// The format is recognised by content, then by extension, and gzip is unpacked on the fly.
/// Selectors in `options` that do not fit the format are passed over. Rasters stream: time
/// follows the file and memory follows the solid.
///
/// # Errors
/// If the file cannot be opened, is of no known format, is damaged or passes a limit, or if one
/// of the [`Input`]'s own selectors does not fit it.
pub fn read(input: impl Into<Input>, options: &ReadOptions) -> Result<Loaded> {
    let input = input.into();
    load(Source::open(&input.path, options)?, &input, options)
}

/// Reads a stream as [`read`](fn@read) reads a file. `name` lends its extension and stands in messages.
///
/// # Errors
/// As for [`read`](fn@read).
pub fn read_from(
    reader: impl Read + Send + 'static,
    name: impl Into<Input>,
    options: &ReadOptions,
) -> Result<Loaded> {
    let input = name.into();
    let source = Source::new(reader, None, options).map_err(|error| error.in_file(&input.path))?;
    load(source, &input, options)
}

fn load(source: Source, input: &Input, options: &ReadOptions) -> Result<Loaded> {
    let path = input.path.as_path();
    let (format, read) = Format::reader(source.head(), path)?;
    if let Some(key) = input.selection.keys().find(|key| !format.takes_selector(key)) {
        let cause = format!("the selector `{key}` has no meaning for a {} file", format.name);
        return Err(Error::selection(cause).in_file(path));
    }
    let options =
        &ReadOptions { selection: input.selection.or(&options.selection), ..options.clone() };
    let mut reading = Reading { path, options, warnings: Vec::new() };
    let model = read(source, &mut reading).map_err(|error| error.in_file(path))?;
    Ok(Loaded { model, format, warnings: reading.warnings })
}
