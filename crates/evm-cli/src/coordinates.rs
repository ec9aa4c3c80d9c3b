//! Coordinates on their way in from the command line, and out to a report.

use std::fmt::Debug;
use std::str::FromStr;

use evm_core::{Coord, Hyperbox};
use serde_json::{Value, json};

use crate::report::number;

/// A finite number from the command line. A whole one stays exact, however it is spelt.
#[derive(Clone, Copy)]
pub enum Number {
    Whole(i128),
    Real(f64),
}

impl FromStr for Number {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            Ok(evm_io::Value::Integer(whole)) => Ok(Self::Whole(whole)),
            Ok(evm_io::Value::Real(real)) => Ok(Self::Real(real)),
            _ => Err("not a finite number; coordinates are the solid's own, without a unit"),
        }
    }
}

impl Number {
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole(_))
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

/// The types that [`typed`](crate::dispatch::typed) stands for.
pub trait Coordinate: Coord {
    /// The nearest float, or the greatest integer that is not above `number`.
    fn floor_of(number: Number) -> Self;
}

impl Coordinate for i128 {
    fn floor_of(number: Number) -> Self {
        match number {
            Number::Whole(whole) => whole,
            Number::Real(real) => real.floor() as Self,
        }
    }
}

impl Coordinate for f64 {
    fn floor_of(number: Number) -> Self {
        number.to_f64()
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
