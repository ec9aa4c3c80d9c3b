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
        parts.map(|(number, datatype)| Self { number, datatype }).ok_or_else(|| no_layer(text))
    }
}

fn no_layer(text: &str) -> Error {
    Error::selection(format!("a layer is two numbers up to 65535, such as 68/20, not `{text}`"))
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.datatype)
    }
}

/// Several layers as one, written `68/20,69/*` or `68/20+69/*`. A `*` stands for any number.
///
/// ```
/// use evm_io::{Layer, LayerSet};
///
/// let layers: LayerSet = "68/20,69/*".parse()?;
/// assert!(layers.contains(Layer::new(69, 44)) && !layers.contains(Layer::new(68, 44)));
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LayerSet(pub(crate) Vec<[Option<u16>; 2]>);

impl LayerSet {
    /// Whether `layer` is among them. O(the entries that were written).
    #[inline]
    pub fn contains(&self, layer: Layer) -> bool {
        self.0.iter().any(|[number, datatype]| {
            number.is_none_or(|own| own == layer.number)
                && datatype.is_none_or(|own| own == layer.datatype)
        })
    }
}

impl FromStr for LayerSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let entry = |entry: &str| {
            let lone = if entry.trim() == "*" { "*" } else { "0" };
            let (number, datatype) = entry.split_once('/').unwrap_or((entry, lone));
            let part = |part: &str| {
                if part.trim() == "*" { Ok(None) } else { part.trim().parse().map(Some) }
            };
            part(number)
                .and_then(|number| Ok([number, part(datatype)?]))
                .map_err(|_| no_layer(entry))
        };
        text.split([',', '+']).map(entry).collect::<Result<_>>().map(Self)
    }
}

impl fmt::Display for LayerSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |part: Option<u16>| part.map_or("*".to_owned(), |part| part.to_string());
        let entries: Vec<_> = self.0.iter().map(|entry| entry.map(part).join("/")).collect();
        f.write_str(&entries.join(","))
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
