//! The table of formats.
//!
//! A format is a module with a `FORMAT` constant, a cargo feature of the same name and a line
//! in [`FORMATS`]. It neither opens its input nor creates its output, and its errors need not
//! name the file: `read` and `write` do that.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::io::Write;
use std::path::Path;

use crate::read::Reading;
use crate::source::Source;
use crate::write::Writing;
use crate::{Error, ErrorKind, Model, Result, Selection};

#[cfg(feature = "binvox")]
mod binvox;
#[cfg(feature = "evm")]
mod evm;
#[cfg(feature = "layout")]
pub(crate) mod layout;
#[cfg(feature = "mesh")]
mod mesh;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "npy")]
mod npy;
#[cfg(feature = "npz")]
mod npz;
#[cfg(feature = "nrrd")]
mod nrrd;
#[cfg(feature = "pictures")]
pub(crate) mod pictures;
#[cfg(feature = "raw")]
mod raw;
#[cfg(feature = "table")]
mod table;
#[cfg(feature = "vox")]
mod vox;

/// The first format that recognises a file reads it, so weak signatures come last.
static FORMATS: &[&[Format]] = &[
    #[cfg(feature = "evm")]
    &[evm::FORMAT],
    #[cfg(feature = "npy")]
    &[npy::FORMAT],
    #[cfg(feature = "nifti")]
    nifti::FORMATS,
    #[cfg(feature = "npz")]
    &[npz::FORMAT],
    #[cfg(feature = "nrrd")]
    nrrd::FORMATS,
    #[cfg(feature = "vox")]
    &[vox::FORMAT],
    #[cfg(feature = "binvox")]
    &[binvox::FORMAT],
    #[cfg(feature = "layout")]
    layout::FORMATS,
    #[cfg(feature = "mesh")]
    mesh::FORMATS,
    #[cfg(feature = "pictures")]
    pictures::FORMATS,
    #[cfg(feature = "table")]
    &[table::FORMAT],
    #[cfg(feature = "raw")]
    &[raw::FORMAT],
];

type ReadFn = fn(Source, &mut Reading) -> Result<Model>;
type ReadManyFn = fn(Source, &mut [Reading]) -> Result<Vec<Model>>;
type WriteFn = fn(&Model, &mut dyn Write, &mut Writing) -> Result<()>;

/// A file format that this build knows. It prints, compares and hashes as its name.
pub struct Format {
    pub(crate) name: &'static str,
    /// In lower case, without the dot.
    pub(crate) extensions: &'static [&'static str],
    /// The keys of [`Selection`] that the reader heeds.
    pub(crate) selectors: &'static [&'static str],
    /// Whether a file that starts with these bytes is of this format.
    pub(crate) recognise: fn(&[u8]) -> bool,
    /// Whether a file is of this format whatever it starts with, as bare cells may with anything.
    pub(crate) claims: fn(&Path, &Selection) -> bool,
    pub(crate) read: Option<ReadFn>,
    /// Makes a model for each of several selections from one pass over the file.
    pub(crate) read_many: Option<ReadManyFn>,
    pub(crate) write: Option<WriteFn>,
}

impl Format {
    /// What a format's constant starts from.
    pub(crate) const NOTHING: Self = Self {
        name: "",
        extensions: &[],
        selectors: &[],
        recognise: |_| false,
        claims: |_, _| false,
        read: None,
        read_many: None,
        write: None,
    };

    /// Every format of this build.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FORMATS.iter().copied().flatten()
    }

    /// The format that [`write`](fn@crate::write) picks for a name.
    ///
    /// # Errors
    /// If no writable format has the name's extension.
    pub fn for_output(path: impl AsRef<Path>) -> Result<&'static Self> {
        Ok(Self::writer(path.as_ref())?.0)
    }

    /// The format's usual name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its extensions, in lower case and without the dot.
    pub fn extensions(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.extensions.iter().copied()
    }

    /// Whether it can be read.
    pub fn can_read(&self) -> bool {
        self.read.is_some()
    }

    /// Whether it can be written.
    pub fn can_write(&self) -> bool {
        self.write.is_some()
    }

    /// Whether the [`Selection`] key has a meaning for it.
    pub fn takes_selector(&self, key: &str) -> bool {
        self.selectors.contains(&key)
    }

    /// Whether it stores a value for each cell, and so can hold labels.
    pub fn is_raster(&self) -> bool {
        self.takes_selector("label")
    }

    /// [`Self::reader`], unless the file is bare cells by its name or its selectors.
    pub(crate) fn for_input(
        head: &[u8],
        path: &Path,
        selection: &Selection,
    ) -> Result<&'static Self> {
        if let Some(format) = Self::all().find(|format| (format.claims)(path, selection)) {
            return Ok(format);
        }
        let known = Self::reader(head, path);
        #[cfg(feature = "raw")]
        if known.is_err() && selection.shape.is_some() {
            return Ok(&raw::FORMAT);
        }
        known
    }

    /// Recognises a file by its first bytes, then by its extension.
    pub(crate) fn reader(head: &[u8], path: &Path) -> Result<&'static Self> {
        let readers = || Self::all().filter(|format| format.can_read());
        let extension = extension(path);
        readers()
            .find(|format| (format.recognise)(head))
            .or_else(|| readers().find(|format| format.extensions.contains(&&*extension)))
            .ok_or_else(|| {
                let cause =
                    if head.is_empty() { "the file is empty" } else { "the format is not known" };
                unknown(cause, "readable", Self::can_read).in_file(path)
            })
    }

    pub(crate) fn writer(path: &Path) -> Result<(&'static Self, WriteFn)> {
        let extension = extension(path);
        Self::all()
            .filter(|format| format.extensions.contains(&&*extension))
            .find_map(|format| Some((format, format.write?)))
            .ok_or_else(|| {
                let cause = "the extension names no format that can be written";
                unknown(cause, "writable", Self::can_write).in_file(path)
            })
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Format {}

impl Hash for Format {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.name).finish()
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

fn unknown(cause: &str, able: &str, can: fn(&Format) -> bool) -> Error {
    let known: Vec<_> =
        Format::all().filter(|format| can(format)).flat_map(Format::extensions).collect();
    Error::new(ErrorKind::UnknownFormat, cause)
        .with_advice(format!("{able} are .{}", known.join(", .")))
}

pub(crate) fn is_gzip_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension in lower case, not counting a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let path = if is_gzip_name(path) { path.with_extension("") } else { path.to_owned() };
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
