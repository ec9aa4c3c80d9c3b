//! A file with selectors of its own.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::selectors::{KEYS, Selection};
use crate::base::error::{Error, Hint, Result};

/// A file with selectors of its own: `FILE:key=value,key=value`.
///
/// ```
/// use evm_io::{Input, Keep, Value};
/// let input = Input::parse("atlas.nii.gz:label=15,invert")?;
/// assert_eq!(input.path.to_str(), Some("atlas.nii.gz"));
/// assert_eq!(input.selection.keep, Some(Keep::Label(Value::Integer(15))));
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The file.
    pub path: PathBuf,
    /// Selectors that override those of the [`ReadOptions`](crate::ReadOptions) and must fit.
    pub selection: Selection,
}

impl Input {
    /// A file with these selectors.
    pub fn new(path: impl Into<PathBuf>, selection: Selection) -> Self {
        Self { path: path.into(), selection }
    }

    /// Splits a file's name from its selectors. A file that exists under the whole name wins.
    ///
    /// # Errors
    /// If a selector is unknown, has a bad value or contradicts another.
    pub fn parse(argument: impl AsRef<OsStr>) -> Result<Self> {
        let whole = Path::new(argument.as_ref());
        let split = whole.to_str().filter(|_| !whole.exists()).and_then(split_selectors);
        let Some((path, selectors)) = split else {
            return Ok(whole.into());
        };
        let selection = selectors.parse().map_err(|error: Error| error.in_file(path.as_ref()))?;
        Ok(Self::new(path, selection))
    }

    /// The hint for a name that no file has, but that [`Self::parse`] would have split.
    pub(crate) fn unparsed_selectors(&self) -> Option<Hint> {
        let (path, selectors) =
            split_selectors(self.path.to_str().filter(|_| !self.path.exists())?)?;
        selectors.parse::<Selection>().ok()?.keys().next()?;
        Some(Hint::ParseInput { path: path.into(), selectors: selectors.to_owned() })
    }
}

/// Splits at the first colon that ends an existing file or comes before a selector's name.
fn split_selectors(text: &str) -> Option<(&str, &str)> {
    let mut splits = text.match_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
    splits.find(|(path, selectors)| {
        let key = selectors.split(['=', ',']).next().unwrap_or_default();
        KEYS.contains(&key) || Path::new(path).is_file()
    })
}

/// The whole of `path` is the name. [`Input::parse`] looks for selectors in it.
impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::new(path.as_ref(), Selection::default())
    }
}

impl From<&Input> for Input {
    fn from(input: &Input) -> Self {
        input.clone()
    }
}
