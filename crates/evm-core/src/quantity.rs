//! Measures of any size.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::Error;

/// A length, content or count that is never negative and never overflows on integers.
///
/// Measures of an integer solid are exact, however many digits they take. Those of a float solid
/// are rounded to an `f64`.
///
/// ```
/// use evm_core::Quantity;
///
/// let huge = Quantity::from(u128::MAX) + Quantity::from(1);
/// assert_eq!(huge.to_string(), "340282366920938463463374607431768211456");
/// assert_eq!(huge.to_u128(), None);
/// assert!(huge > u128::MAX);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Quantity(Number);

#[derive(Clone)]
enum Number {
    Small(u128),
    /// Always above `u128::MAX`.
    Big(BigUint),
    Real(f64),
}

impl Quantity {
    /// Whether this is an exact integer, not a rounded float.
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Number::Real(_))
    }

    /// The value, if it is an exact integer that fits.
    pub fn to_u128(&self) -> Option<u128> {
        match self.0 {
            Number::Small(value) => Some(value),
            _ => None,
        }
    }

    /// The nearest float, which is infinite above `f64::MAX`.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Number::Small(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Real(value) => *value,
        }
    }

    fn to_big(&self) -> Option<BigUint> {
        match &self.0 {
            Number::Small(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone()),
            Number::Real(_) => None,
        }
    }

    /// Applies an operation in the narrowest of its three forms that can hold the result.
    fn combine(
        &self,
        other: &Self,
        small: fn(u128, u128) -> Option<u128>,
        big: fn(BigUint, BigUint) -> BigUint,
        real: fn(f64, f64) -> f64,
    ) -> Self {
        if let Some(value) = self.to_u128().zip(other.to_u128()).and_then(|(a, b)| small(a, b)) {
            return value.into();
        }
        let Some((a, b)) = self.to_big().zip(other.to_big()) else {
            return arithmetic::real(real(self.to_f64(), other.to_f64()));
        };
        let value = big(a, b);
        Quantity(value.to_u128().map_or(Number::Big(value), Number::Small))
    }
}

/// Arithmetic on [`Quantity`] for the sibling crates.
pub mod arithmetic {
    use super::{Number, Quantity};

    /// A rounded quantity.
    pub fn real(value: f64) -> Quantity {
        Quantity(Number::Real(value))
    }

    /// `a · b`.
    pub fn product(a: &Quantity, b: &Quantity) -> Quantity {
        a.combine(b, u128::checked_mul, |a, b| a * b, |a, b| a * b)
    }

    /// `a − b`, where `a` is at least `b`.
    pub fn difference(a: &Quantity, b: &Quantity) -> Quantity {
        a.combine(b, u128::checked_sub, |a, b| a - b, |a, b| a - b)
    }

    /// `a / b`, rounded down if both are exact. `b` is not zero.
    pub fn quotient(a: &Quantity, b: &Quantity) -> Quantity {
        a.combine(b, u128::checked_div, |a, b| a / b, |a, b| a / b)
    }

    /// The natural logarithm, which stays finite where the value as a float would not.
    pub fn ln(a: &Quantity) -> f64 {
        match &a.0 {
            Number::Big(value) => {
                let dropped = value.bits() - 64;
                let leading = Quantity(Number::Big(value >> dropped)).to_f64();
                leading.ln() + dropped as f64 * std::f64::consts::LN_2
            }
            _ => a.to_f64().ln(),
        }
    }
}

impl From<u128> for Quantity {
    fn from(value: u128) -> Self {
        Quantity(Number::Small(value))
    }
}

/// Fails with [`Error::MeasureOverflow`] unless the value is an exact integer that fits.
impl TryFrom<&Quantity> for u128 {
    type Error = Error;

    fn try_from(quantity: &Quantity) -> Result<Self, Error> {
        quantity.to_u128().ok_or(Error::MeasureOverflow {})
    }
}

/// Rounds, and fails with [`Error::MeasureOverflow`] above `f64::MAX`.
impl TryFrom<&Quantity> for f64 {
    type Error = Error;

    fn try_from(quantity: &Quantity) -> Result<Self, Error> {
        Some(quantity.to_f64()).filter(|value| value.is_finite()).ok_or(Error::MeasureOverflow {})
    }
}

/// Exactly zero.
impl Default for Quantity {
    fn default() -> Self {
        0.into()
    }
}

macro_rules! sums {
    ($($term:ty),*) => {$(
        /// Exact if both terms are.
        impl Add<$term> for Quantity {
            type Output = Self;

            fn add(mut self, other: $term) -> Self {
                self += other;
                self
            }
        }

        impl AddAssign<$term> for Quantity {
            fn add_assign(&mut self, other: $term) {
                *self = self.combine(&other, u128::checked_add, |a, b| a + b, |a, b| a + b);
            }
        }
    )*};
}

sums!(Quantity, &Quantity);

impl Sum for Quantity {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl<'a> Sum<&'a Quantity> for Quantity {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// Exact quantities compare exactly, others as floats.
impl PartialOrd for Quantity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Number::Small(a), Number::Small(b)) => a.partial_cmp(b),
            (Number::Real(_), _) | (_, Number::Real(_)) => {
                self.to_f64().partial_cmp(&other.to_f64())
            }
            _ => self.to_big().partial_cmp(&other.to_big()),
        }
    }
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialEq<u128> for Quantity {
    fn eq(&self, other: &u128) -> bool {
        self.eq(&Quantity::from(*other))
    }
}

impl PartialOrd<u128> for Quantity {
    fn partial_cmp(&self, other: &u128) -> Option<Ordering> {
        self.partial_cmp(&Quantity::from(*other))
    }
}

/// Every digit of an exact quantity; the shortest form that reads back of a rounded one.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Number::Small(value) => fmt::Display::fmt(value, f),
            Number::Big(value) => fmt::Display::fmt(value, f),
            Number::Real(value) => fmt::Display::fmt(value, f),
        }
    }
}

impl fmt::Debug for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
