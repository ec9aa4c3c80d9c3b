//! Errors that name the file, the place in it, the cause and what helps.

use std::fmt;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

use super::hint::Hint;
use super::text::printable;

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
    /// One of the [`Limits`](crate::Limits) was passed, or a limit of the context.
    Limit,
    /// A selector or another option is misspelt, missing, out of range or does not fit the file.
    Selection,
    /// Things that must agree do not, such as the dimensions or grids of two solids.
    Mismatch,
    /// An argument lies outside what the operation is defined for, as a point of the wrong length
    /// or an axis that the solid lacks does.
    InvalidArgument,
    /// The work was cancelled.
    Cancelled,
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
/// instead. The wording may change between releases; the [`kind`](Self::kind) and the
/// [`typed_hint`](Self::typed_hint) are for matching. Where the system, a decoder or [`evm_core`]
/// failed first, their error is the [`source`](std::error::Error::source).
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
    /// With its text, which [`Error::hint`] lends out.
    hint: Option<(Hint, String)>,
    /// Nothing changes it, so no panic can leave it broken.
    source: Option<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self(Box::new(Details { kind, path: None, place: None, cause, hint: None, source: None }))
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

    /// Tells a coordinate that its type cannot hold in other words. Any other error stays itself.
    pub(crate) fn if_overflow(
        error: evm_core::Error,
        refusal: impl FnOnce(&evm_core::Error) -> Self,
    ) -> Self {
        match error {
            evm_core::Error::CoordinateOverflow { .. } => refusal(&error).caused_by(error),
            _ => error.into(),
        }
    }

    /// Sets the place, unless a more exact one is known.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Sets the file, unless the error already lies in another, such as a header's data file.
    #[doc(hidden)]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    #[doc(hidden)]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        let text = hint.to_string();
        self.0.hint = Some((hint, text));
        self
    }

    pub(crate) fn with_advice(self, advice: impl Into<String>) -> Self {
        self.with_hint(Hint::Text(advice.into()))
    }

    #[doc(hidden)]
    pub fn caused_by(
        mut self,
        source: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        self.0.source = Some(AssertUnwindSafe(source.into()));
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
        self.0.hint.as_ref().map(|(_, text)| text.as_str())
    }

    /// What helps, as data. O(1).
    pub fn typed_hint(&self) -> Option<&Hint> {
        self.0.hint.as_ref().map(|(hint, _)| hint)
    }

    /// The line that it prints as, with the hint as `word` puts it. [`Hint`] has an example.
    /// O(its length).
    pub fn to_string_with(&self, word: impl FnOnce(&Hint) -> String) -> String {
        let path = self.path().map(|path| format!("{}: ", path.display())).unwrap_or_default();
        let place = self.place().map(|place| format!("{place}: ")).unwrap_or_default();
        let hint = self.typed_hint().map(|hint| format!("; {}", word(hint))).unwrap_or_default();
        printable(&format!("{path}{place}{}{hint}", self.0.cause))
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
            .field("source", &std::error::Error::source(self))
            .finish()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_string_with(|hint| hint.as_asked_by(f)))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| &*source.0 as _)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Our own errors travel through `Read` and `Write` wrapped in `io::Error`.
        error.downcast().unwrap_or_else(|error: io::Error| {
            match error.kind() {
                io::ErrorKind::UnexpectedEof => Self::malformed("the file is cut short"),
                kind => Self::new(ErrorKind::Io(kind), error.to_string()),
            }
            .caused_by(error)
        })
    }
}

impl From<evm_core::Error> for Error {
    fn from(error: evm_core::Error) -> Self {
        use evm_core::Error::*;
        let of_kind = |kind| Self::new(kind, error.to_string());
        match error {
            OverBudget { vertices, .. } => {
                let cause = format!("the result is over the limit on vertices, {vertices}");
                let hint = Hint::RaiseLimit { name: "vertices", value: vertices as u64 };
                Self::new(ErrorKind::Limit, cause).with_hint(hint)
            }
            OverMemory { bytes, .. } => {
                let cause = format!("the work is over the limit on memory, {bytes} bytes");
                let hint = Hint::RaiseLimit { name: "memory", value: bytes as u64 };
                Self::new(ErrorKind::Limit, cause).with_hint(hint)
            }
            Cancelled { .. } => of_kind(ErrorKind::Cancelled),
            RepeatedVertex { .. } | UnpairedVertex { .. } => of_kind(ErrorKind::Malformed),
            NotFinite { .. }
            | MinAboveMax { .. }
            | NoSuchAxis { .. }
            | RepeatedAxis { .. }
            | OverlappingSections { .. }
            | FactorNotPositive { .. }
            | WrongDimension { .. }
            | WrongCellCount { .. }
            | InvalidArgument { .. } => of_kind(ErrorKind::InvalidArgument),
            // The rest are sound requests whose result no type or index can hold.
            _ => of_kind(ErrorKind::Unsupported),
        }
        .caused_by(error)
    }
}
