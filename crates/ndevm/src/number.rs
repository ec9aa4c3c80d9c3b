//! Coordinates whose type is known only at run time.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use evm_core::internal::{ordinal, real_from_ordinal};
use evm_core::{CoordType, Quantity};
use evm_io::{Error, Result, Value};
use serde::{Serialize, Serializer};

use crate::invalid;

/// A coordinate or a length: an integer of up to 128 bits, signed or not, or a float.
///
/// Any primitive number converts to one, and compares with one by value. From text, the whole part
/// stays exact even where a float would round it. Every method costs O(1).
///
/// ```
/// use ndevm::Number;
///
/// assert_eq!(Number::from(3u8), 3.0);
/// assert_eq!("9007199254740993".parse::<Number>()?.to_i128(), Some(9007199254740993));
/// assert!(!"9007199254740993.5".parse::<Number>()?.is_whole());
/// # Ok::<(), ndevm::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Number {
    /// The nearest float.
    real: f64,
    /// The digits before the point, unless they are too many.
    magnitude: u128,
    is_beyond: bool,
    is_whole: bool,
    is_float: bool,
}

impl Number {
    /// Whether it has no fraction, as `2` and `2.0`.
    pub fn is_whole(self) -> bool {
        self.is_whole
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.real
    }

    /// The number, if it is whole and fits.
    pub fn to_i128(self) -> Option<i128> {
        self.floor(CoordType::I128).filter(|_| self.is_whole)
    }

    /// The number, if it is whole and fits.
    pub fn to_u128(self) -> Option<u128> {
        (self.is_whole && !self.is_beyond && !self.is_negative()).then_some(self.magnitude)
    }

    fn is_negative(self) -> bool {
        self.real < 0.0
    }

    /// The number that `ordinal` of `coord_type` stands for.
    pub(crate) fn from_ordinal(ordinal: i128, coord_type: CoordType) -> Self {
        match coord_type {
            CoordType::U128 => ordinal.abs_diff(i128::MIN).into(),
            _ if coord_type.is_float() => real_from_ordinal(ordinal).into(),
            _ => ordinal.into(),
        }
    }

    /// The ordinal of the greatest integer that is not above it.
    fn floor(self, coord_type: CoordType) -> Option<i128> {
        let zero = if coord_type == CoordType::U128 { i128::MIN } else { 0 };
        match self.is_negative() {
            _ if self.is_beyond => None,
            true => zero.checked_sub_unsigned(self.magnitude)?.checked_sub((!self.is_whole).into()),
            false => zero.checked_add_unsigned(self.magnitude),
        }
    }

    /// The ordinals at or below it and at or above it, unless it lies beyond them all. Among floats
    /// both are the nearest.
    pub(crate) fn ordinals(self, coord_type: CoordType) -> Result<Option<[i128; 2]>> {
        let nearest = ordinal(self.real).ok_or_else(|| invalid(format!("{self} is not finite")))?;
        if coord_type.is_float() {
            return Ok(Some([nearest; 2]));
        }
        let around = |below: i128| Some([below, below.checked_add((!self.is_whole).into())?]);
        Ok(self.floor(coord_type).and_then(around))
    }

    /// Whether `amount` is this much or more.
    pub(crate) fn is_at_most(self, amount: &Quantity) -> bool {
        match self.to_u128() {
            Some(whole) => *amount >= whole,
            None => amount.to_f64() >= self.real,
        }
    }

    /// Whether `amount` is this much or less.
    pub(crate) fn is_at_least(self, amount: &Quantity) -> bool {
        match self.to_u128() {
            Some(whole) => *amount <= whole,
            None => amount.to_f64() <= self.real,
        }
    }

    /// What equal numbers share.
    fn value(self) -> (f64, u128, bool) {
        (self.real + 0.0, self.magnitude, self.is_whole)
    }
}

macro_rules! from_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                let (real, magnitude) = (value as f64, value.abs_diff(0) as u128);
                Number { real, magnitude, is_beyond: false, is_whole: true, is_float: false }
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl From<f64> for Number {
    fn from(real: f64) -> Self {
        let is_beyond = !real.is_finite() || real.abs() >= u128::MAX as f64;
        let magnitude = if is_beyond { 0 } else { real.abs() as u128 };
        Number { real, magnitude, is_beyond, is_whole: real.fract() == 0.0, is_float: true }
    }
}

impl From<f32> for Number {
    fn from(real: f32) -> Self {
        f64::from(real).into()
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let real = match text.parse() {
            Ok(Value::Integer(whole)) => return Ok(whole.into()),
            Ok(Value::Real(real)) => real,
            _ => {
                let cause = "not a finite number; coordinates are the solid's own, without a unit";
                return Err(invalid(cause));
            }
        };
        let digits = if text.contains(['e', 'E']) { real.to_string() } else { text.trim().into() };
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let Ok(magnitude) = format!("0{}", whole.trim_start_matches(['+', '-'])).parse() else {
            return Ok(real.into());
        };
        let is_whole = fraction.bytes().all(|digit| digit == b'0');
        Ok(Number { real, magnitude, is_beyond: false, is_whole, is_float: !is_whole })
    }
}

impl<T: Into<Number> + Copy> PartialEq<T> for Number {
    fn eq(&self, other: &T) -> bool {
        self.value() == (*other).into().value()
    }
}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().0.to_bits().hash(state);
    }
}

/// Every digit of an integer, and the shortest form of a float that reads back.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_float {
            // `Debug` gives a huge float an exponent, where `Display` would spell out its zeros.
            return fmt::Debug::fmt(&self.real, f);
        }
        f.pad_integral(!self.is_negative(), "", &self.magnitude.to_string())
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As an `i64` if it fits, since not every format has more, and else as its own type.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.to_i128(), self.to_u128()) {
            _ if self.is_float => serializer.serialize_f64(self.real),
            (Some(whole), _) if i64::try_from(whole).is_ok() => {
                serializer.serialize_i64(whole as i64)
            }
            (Some(whole), _) => serializer.serialize_i128(whole),
            (_, Some(whole)) => serializer.serialize_u128(whole),
            _ => serializer.serialize_f64(self.real),
        }
    }
}

/// A box of run-time dimension, by its low and its high corner.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The low corner.
    pub min: Vec<Number>,
    /// The high corner. On a grid it lies one past the last cell.
    pub max: Vec<Number>,
}

impl Bounds {
    pub(crate) fn from_ordinals(corners: [Vec<i128>; 2], coord_type: CoordType) -> Self {
        let number = |ordinal| Number::from_ordinal(ordinal, coord_type);
        let [min, max] = corners.map(|corner| corner.into_iter().map(number).collect());
        Bounds { min, max }
    }

    /// Bounds of the right shape, for the header of an empty list.
    pub(crate) fn any(dimension: usize) -> Self {
        Self::from_ordinals([vec![0; dimension], vec![0; dimension]], CoordType::I64)
    }
}
