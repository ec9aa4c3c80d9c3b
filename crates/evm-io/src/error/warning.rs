//! Warnings, handed to the caller as data.

use std::fmt;
use std::path::{Path, PathBuf};

use super::wording::{Advice, printable};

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
///
/// It prints as `file: message`. As with an [`Error`](crate::Error), `{:#}` names the flags of
/// `ndevm` instead of the options of this crate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    kind: WarningKind,
    path: PathBuf,
    message: Advice,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, path: &Path, message: String) -> Self {
        Self { kind, path: path.to_owned(), message: Advice::new(message) }
    }

    /// The kind of warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The file concerned.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What the user should hear, without the file.
    pub fn message(&self) -> &str {
        self.message.for_library()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", printable(&self.path.to_string_lossy()), self.message.printable(f))
    }
}
