//! Coordinates on their way in from the command line, and out to a report.

use std::fmt::Debug;
use std::str::FromStr;

use evm_core::{Coord, Hyperbox};
use serde_json::{Value, json};

use crate::dispatch::Shift;
use crate::report::number;

/// A finite number from the command line. Its whole part stays exact, however large.
#[derive(Clone, Copy)]
pub struct Number {
    real: f64,
    is_whole: bool,
    /// The greatest integer that is not above it, in each type that can hold that.
    signed: Option<i128>,
    unsigned: Option<u128>,
}

impl FromStr for Number {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (real, digits) = match text.parse() {
            Ok(evm_io::Value::Integer(whole)) => (whole as f64, whole.to_string()),
            Ok(evm_io::Value::Real(real)) if text.contains(['e', 'E']) => (real, real.to_string()),
            Ok(evm_io::Value::Real(real)) => (real, text.trim().to_owned()),
            _ => {
                return Err("not a finite number; coordinates are the solid's own, without a unit");
            }
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let is_whole = fraction.bytes().all(|digit| digit == b'0');
        let magnitude = format!("0{}", whole.trim_start_matches(['+', '-'])).parse::<u128>().ok();
        let (signed, unsigned) = if whole.starts_with('-') {
            let below = magnitude.and_then(|size| 0_i128.checked_sub_unsigned(size));
            (below.and_then(|below| below.checked_sub((!is_whole).into())), None)
        } else {
            (magnitude.and_then(|size| size.try_into().ok()), magnitude)
        };
        Ok(Self { real, is_whole, signed, unsigned })
    }
}

impl Number {
    pub fn is_whole(self) -> bool {
        self.is_whole
    }

    pub fn to_f64(self) -> f64 {
        self.real
    }

    /// The number, if it is whole and that type holds it.
    pub fn to_u128(self) -> Option<u128> {
        self.unsigned.filter(|_| self.is_whole)
    }
}

/// The types that [`typed`](crate::dispatch::typed) stands for.
pub trait Coordinate: Coord {
    /// The coordinates at or below `number` and at or above it, unless it lies beyond them all.
    /// Among floats both are the nearest.
    fn around(number: Number, shift: Shift) -> Option<[Self; 2]>;
}

impl Coordinate for i128 {
    fn around(number: Number, shift: Shift) -> Option<[Self; 2]> {
        let below = match shift {
            Shift::None => number.signed?,
            Shift::Unsigned => Self::MIN.wrapping_add_unsigned(number.unsigned?),
        };
        Some([below, below.checked_add((!number.is_whole).into())?])
    }
}

impl Coordinate for f64 {
    fn around(number: Number, _: Shift) -> Option<[Self; 2]> {
        Some([number.real; 2])
    }
}

pub fn bounds<T: Coord, const N: usize>(bounds: Hyperbox<T, N>) -> Value {
    corners(&bounds.min(), &bounds.max())
}

/// Bounds of the right shape, for the header of an empty list.
pub fn any_bounds(axes: usize) -> Value {
    corners(&vec![0; axes], &vec![0; axes])
}

fn corners<T: Debug>(min: &[T], max: &[T]) -> Value {
    json!({"min": point(min), "max": point(max)})
}

pub fn point<T: Debug>(coordinates: &[T]) -> Value {
    // `Debug` gives a huge float an exponent, where `Display` would spell out its zeros.
    coordinates.iter().map(|x| number(format_args!("{x:?}"))).collect()
}
