//! Warnings, handed to the caller as data.

use std::fmt;
use std::path::{Path, PathBuf};

use super::hint::Hint;
use super::text::printable;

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
    /// With the hint, after the first `cause_length` bytes.
    message: String,
    cause_length: usize,
    hint: Option<Hint>,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(kind: WarningKind, path: &Path, mut message: String, hint: Option<Hint>) -> Self {
        let cause_length = message.len();
        message.extend(hint.iter().map(|hint| format!("; {hint}")));
        Self { kind, path: path.to_owned(), message, cause_length, hint }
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
        &self.message
    }

    /// What helps, as data. The [`message`](Self::message) ends in its text. O(1).
    pub fn typed_hint(&self) -> Option<&Hint> {
        self.hint.as_ref()
    }

    /// The line that it prints as, with the hint as `word` puts it. O(its length).
    pub fn to_string_with(&self, word: impl FnOnce(&Hint) -> String) -> String {
        let hint = self.typed_hint().map(|hint| format!("; {}", word(hint))).unwrap_or_default();
        printable(&format!("{}: {}{hint}", self.path.display(), &self.message[..self.cause_length]))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_string_with(|hint| hint.as_asked_by(f)))
    }
}
