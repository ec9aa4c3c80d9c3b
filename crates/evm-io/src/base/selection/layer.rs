//! The selectors of a chip layout.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// A GDSII layer and datatype, written `68/20`. A lone number has datatype 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Layer {
    /// The layer's number.
    pub number: u16,
    /// The datatype.
    pub datatype: u16,
}

impl Layer {
    /// The layer `number/datatype`.
    pub const fn new(number: u16, datatype: u16) -> Self {
        Self { number, datatype }
    }
}

impl FromStr for Layer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, datatype) = text.split_once('/').unwrap_or((text, "0"));
        let parts = number.trim().parse().ok().zip(datatype.trim().parse().ok());
        parts.map(|(number, datatype)| Self { number, datatype }).ok_or_else(|| {
            Error::selection(format!(
                "a layer is two numbers up to 65535, such as 68/20, not `{text}`"
            ))
        })
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.datatype)
    }
}

/// What becomes of a shape that is not axis-aligned. Either way a warning counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slanted {
    /// It is left out.
    Skip,
    /// Its slanted edges become staircases.
    Steps,
}

impl FromStr for Slanted {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "skip" => Ok(Self::Skip),
            "steps" => Ok(Self::Steps),
            _ => Err(Error::selection(format!("slanted is skip or steps, not `{text}`"))),
        }
    }
}

impl fmt::Display for Slanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Skip => "skip",
            Self::Steps => "steps",
        })
    }
}
