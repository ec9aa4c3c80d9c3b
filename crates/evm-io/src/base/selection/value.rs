//! The value of a sample, a threshold or a label.

use std::fmt;
use std::str::FromStr;

use crate::base::error::Error;

/// A threshold or a label. Whole numbers stay exact, however large.
///
/// ```
/// use evm_io::Value;
/// assert_eq!("4.0e+00".parse::<Value>()?, Value::Integer(4));
/// assert_eq!("#ff8000".parse::<Value>()?, Value::Color([255, 128, 0]));
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Integer(i128),
    /// Any other number.
    Real(f64),
    /// Red, green and blue.
    Color([u8; 3]),
}

impl Value {
    /// The nearest float. A colour counts as the number `0xrrggbb`.
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
            Self::Color([red, green, blue]) => u32::from_be_bytes([0, red, green, blue]).into(),
        }
    }

    /// What values sort by, exactly.
    #[doc(hidden)]
    pub fn rank(self) -> (Option<i128>, i128) {
        let whole = match self {
            Self::Integer(whole) => whole,
            _ => self.to_f64() as i128,
        };
        (evm_core::internal::ordinal_from_real(self.to_f64()), whole)
    }

    /// Reads a finite decimal number, as an integer if it is one in any spelling.
    pub(crate) fn parse_number(text: &str) -> Option<Self> {
        let real = text.parse::<f64>().ok().filter(|real| real.is_finite())?;
        let whole = if real as i64 as f64 == real || real.abs() > 1e18 {
            exact_integer(text)
        } else {
            None
        };
        Some(whole.map_or(Self::Real(real), Self::Integer))
    }
}

/// The integer that a well-formed decimal spells, without passing through a float.
fn exact_integer(text: &str) -> Option<i128> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
        None => (text, 0),
    };
    let sign = if mantissa.starts_with('-') { -1 } else { 1 };
    let mantissa = mantissa.trim_start_matches(['+', '-']);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut places = whole.len() as i64 + i64::from(exponent);
    let mut value = 0_i128;
    for digit in whole.bytes().chain(fraction.bytes()) {
        if places > 0 {
            value = value.checked_mul(10)?.checked_add(sign * i128::from(digit - b'0'))?;
            places -= 1;
        } else if digit != b'0' {
            return None;
        }
    }
    if value == 0 || places <= 0 {
        return Some(value);
    }
    value.checked_mul(10_i128.checked_pow(places.try_into().ok()?)?)
}

macro_rules! from_numbers {
    ($variant:ident: $($number:ty)*) => {$(
        impl From<$number> for Value {
            fn from(number: $number) -> Self {
                Self::$variant(number.into())
            }
        }
    )*};
}

from_numbers!(Integer: u8 u16 u32 u64 i8 i16 i32 i64 i128);
from_numbers!(Real: f32 f64);

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let color = |hex: &str| {
            let well_formed = hex.len() == 6 && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
            let [_, red, green, blue] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
            well_formed.then_some(Self::Color([red, green, blue]))
        };
        let text = text.trim();
        text.strip_prefix('#').map_or_else(|| Self::parse_number(text), color).ok_or_else(|| {
            Error::selection(format!("`{text}` is neither a finite number nor a colour #rrggbb"))
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Color([red, green, blue]) => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}
