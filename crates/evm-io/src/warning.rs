//! Warnings, handed to the caller as data.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::error::printable;

/// The kind of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The selection matches nothing. The message says what the file holds.
    NothingSelected,
    /// The file can be read in more than one way. The message says which was taken.
    Assumed,
    /// Part of the data was left out or rounded.
    Lossy,
}

/// Something that did not stop the work, but that the user should hear of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    path: PathBuf,
    message: String,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, path: &Path, message: String) -> Self {
        Self { kind, path: path.to_owned(), message }
    }

    /// The kind of warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The file concerned.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&format!("{}: {}", self.path.display(), self.message)))
    }
}
