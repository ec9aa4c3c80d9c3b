//! What the numbers of a table's row mean.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// What the two halves of a box's numbers are. It is written `corners`, `size` or `centre`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boxes {
    /// The minima and the maxima.
    #[default]
    Corners,
    /// The minima and the sizes.
    Size,
    /// The centre and the sizes.
    Centre,
}

impl FromStr for Boxes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "corners" => Ok(Self::Corners),
            "size" => Ok(Self::Size),
            "centre" | "center" => Ok(Self::Centre),
            _ => Err(Error::selection(format!("boxes is corners, size or centre, not `{text}`"))),
        }
    }
}

impl fmt::Display for Boxes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Corners => "corners",
            Self::Size => "size",
            Self::Centre => "centre",
        })
    }
}
