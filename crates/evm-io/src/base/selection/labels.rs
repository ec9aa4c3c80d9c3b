//! Sets and ranges of labels.

use std::fmt;
use std::str::FromStr;

use super::value::Value;
use crate::base::error::{Error, Result};

/// Several labels, written `1,2,5..9` or `1+2+5..9`. A range includes both ends. They are all
/// numbers or all colours.
///
/// ```
/// let labels: evm_io::LabelSet = "1+5..9".parse()?;
/// assert_eq!(labels.to_string(), "1,5..9");
/// assert!("9..5".parse::<evm_io::LabelSet>().is_err());
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LabelSet(
    /// The ends of each range. There is at least one.
    pub(crate) Vec<[Value; 2]>,
);

impl LabelSet {
    pub(crate) fn has_colors(&self) -> bool {
        matches!(self.0[0][0], Value::Color(_))
    }

    /// Whether the number, or the colour as `0xrrggbb`, is among them.
    pub(crate) fn holds(&self, number: f64) -> bool {
        self.0.iter().any(|[low, high]| (low.to_f64()..=high.to_f64()).contains(&number))
    }

    /// Whether `value` is among them, exactly.
    pub(crate) fn includes(&self, value: Value) -> bool {
        self.0.iter().any(|[low, high]| (low.rank()..=high.rank()).contains(&value.rank()))
    }

    /// A colour that is not among them, to stand for no pixel.
    pub(crate) fn other_color(&self) -> [u8; 3] {
        let [_, color @ ..] =
            (0..1_u32 << 24).find(|&color| !self.holds(color.into())).unwrap_or(0).to_be_bytes();
        color
    }
}

impl FromStr for LabelSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // An exponent has a `+` too.
        let text =
            if text.contains('#') { text.into() } else { text.to_lowercase().replace("e+", "e") };
        let range = |item: &str| {
            let (low, high) = item.split_once("..").unwrap_or((item, item));
            match [low.parse()?, high.parse()?] {
                [low, high] if low == high => Ok([low, high]),
                [
                    low @ (Value::Integer(_) | Value::Real(_)),
                    high @ (Value::Integer(_) | Value::Real(_)),
                ] if low.to_f64() <= high.to_f64() => Ok([low, high]),
                _ => Err(Error::selection(format!("`{item}` is no rising range of numbers"))),
            }
        };
        let items = text.split(',').flat_map(|item| item.trim().trim_start_matches('+').split('+'));
        let set = Self(items.map(range).collect::<Result<_>>()?);
        if set.0.iter().any(|[label, _]| matches!(label, Value::Color(_)) != set.has_colors()) {
            return Err(Error::selection("labels are all numbers or all colours"));
        }
        Ok(set)
    }
}

impl fmt::Display for LabelSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |[low, high]: &[Value; 2]| match low == high {
            true => low.to_string(),
            false => format!("{low}..{high}"),
        };
        f.write_str(&self.0.iter().map(range).collect::<Vec<_>>().join(","))
    }
}
