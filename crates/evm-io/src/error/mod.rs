//! Errors that name the file, the place in it, the cause and what helps.

mod warning;
mod wording;

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

pub use warning::{Warning, WarningKind};
use wording::{Advice, printable};

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of an [`Error`], for callers that treat some failures apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused.
    Io(io::ErrorKind),
    /// Neither content nor extension names a known format.
    UnknownFormat,
    /// The file is cut short, damaged or breaks its format's rules.
    Malformed,
    /// The file or solid is sound, but the format or this crate cannot handle it.
    Unsupported,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// A selector or another option is misspelt, missing, out of range or does not fit the file.
    Selection,
    /// Things that must agree do not, such as the dimensions or grids of two solids.
    Mismatch,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// An offset from 0, after unpacking gzip.
    Byte(u64),
    /// A line, counted from 1.
    Line(u64),
    /// A part with a name, such as `page 3`.
    Part(String),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte(offset) => write!(f, "byte {offset}"),
            Self::Line(line) => write!(f, "line {line}"),
            Self::Part(name) => f.write_str(&printable(name)),
        }
    }
}

/// A failure to read or write. It prints as `file: place: cause; hint`, on one line.
///
/// The hint names an option of this crate. The alternate form, `{:#}`, names the flag of `ndevm`
/// instead. The wording may change between releases; the [`kind`](Self::kind) is for matching.
///
/// ```
/// # #[cfg(feature = "table")] {
/// use evm_io::{ErrorKind, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.limits.line_bytes = 4;
/// let error = evm_io::read_from("0,0,4,2".as_bytes(), "box.csv", &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// assert!(format!("{error}").ends_with("; `Limits::line_bytes` raises it"));
/// assert!(format!("{error:#}").ends_with("; --limit line-bytes=N raises it"));
/// # }
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    path: Option<PathBuf>,
    place: Option<Place>,
    cause: String,
    hint: Option<Advice>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self(Box::new(Details { kind, path: None, place: None, cause, hint: None }))
    }

    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    pub(crate) fn unsupported(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn selection(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Selection, cause)
    }

    /// Sets the place, unless a more exact one is known.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Sets the file, unless the error already lies in another, such as a header's data file.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(Advice::new(hint.into()));
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// Where in the file the fault lies.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// What went wrong, without the file, the place and the hint.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// What helps, such as an option to set.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_ref().map(Advice::for_library)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("path", &self.path())
            .field("place", &self.place())
            .field("message", &self.message())
            .field("hint", &self.hint())
            .finish()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = self.path() {
            write!(f, "{}: ", printable(&path.to_string_lossy()))?;
        }
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(&printable(&self.0.cause))?;
        match &self.0.hint {
            Some(hint) => write!(f, "; {}", hint.printable(f)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Our own errors travel through `Read` and `Write` wrapped in `io::Error`.
        error.downcast().unwrap_or_else(|error: io::Error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::malformed("the file is cut short"),
            kind => Self::new(ErrorKind::Io(kind), error.to_string()),
        })
    }
}

impl From<evm_core::Error> for Error {
    fn from(error: evm_core::Error) -> Self {
        match error {
            evm_core::Error::OverBudget { vertices, .. } => {
                let cause = format!("the result is over the limit on vertices, {vertices}");
                Self::new(ErrorKind::Limit, cause).with_hint("--limit vertices=N raises it")
            }
            _ => Self::unsupported(error.to_string()),
        }
    }
}
