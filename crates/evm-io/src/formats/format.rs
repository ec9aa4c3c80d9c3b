//! What is known of a format.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::io::Write;
use std::path::Path;

use crate::base::{GRID_KEYS, Model, Reading, Result, Selection, Writing};
#[cfg(feature = "pictures")]
use crate::raster::picture::Picture;
use crate::stream::Source;

type ReadFn = fn(Source, &mut Reading) -> Result<Model>;
type ReadManyFn = fn(Source, &mut [Reading]) -> Result<Vec<Model>>;
#[cfg(feature = "pictures")]
type OpenFn = fn(Source, &mut Reading) -> Result<Picture>;
pub(crate) type WriteFn = fn(&Model, &mut dyn Write, &mut Writing) -> Result<()>;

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
    /// Opens a picture, for its pixels.
    #[cfg(feature = "pictures")]
    pub(crate) open: Option<OpenFn>,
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
        #[cfg(feature = "pictures")]
        open: None,
        write: None,
    };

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
        let is_channel = key == "channel" && self.is_raster();
        self.selectors.contains(&key) || is_channel || self.can_read() && GRID_KEYS.contains(&key)
    }

    /// Whether it stores a value for each cell, and so can hold labels.
    pub fn is_raster(&self) -> bool {
        self.selectors.contains(&"threshold")
    }

    /// Whether every label can be read from it.
    pub(crate) fn has_labels(&self) -> bool {
        self.is_raster() || self.takes_selector("label-column") || self.name == "EVM"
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
