//! The types that coordinates can have.

use std::fmt::{self, Debug, Display};
use std::iter::Sum;
use std::ops::Add;

use crate::Quantity;

/// A coordinate: any primitive integer or float. The trait is sealed.
///
/// Floats must be finite, and −0 is taken as 0. Set operations only compare coordinates, so they
/// are exact on floats too.
///
/// Give one float literal its type, as in `[0.5f64, 3.0]`. The compiler cannot otherwise tell what
/// a measure of the solid is, and refuses `content()?`.
pub trait Coord:
    Copy + PartialOrd + Default + Debug + Display + Send + Sync + 'static + Sealed
{
    /// The type of lengths and contents: `u128` for integers, `f64` for floats.
    type Content: Copy
        + PartialOrd
        + Default
        + Add<Output = Self::Content>
        + Sum
        + Debug
        + Display
        + Send
        + Sync
        + 'static
        + for<'a> TryFrom<&'a Quantity, Error = crate::Error>;

    /// The run-time name of this type.
    const TYPE: CoordType;
}

/// An integer [`Coord`], which can number the cells of a grid. The trait is sealed.
pub trait Integer: Coord<Content = u128> + Ord + std::hash::Hash {}

pub trait PrimitiveInteger:
    Copy + Ord + Default + Debug + Display + Send + Sync + 'static + Sealed
{
    #[doc(hidden)]
    const NAME: CoordType;
}

// One implementation for all, so that `Content` is known while a literal's type still is not.
impl<T: PrimitiveInteger> Coord for T {
    type Content = u128;
    const TYPE: CoordType = T::NAME;
}

// No function takes `self`, so none turns up as a method of a user's `T: Coord`.
pub trait Sealed: Sized {
    #[doc(hidden)]
    fn to_ordinal(value: Self) -> Option<i128>;
    #[doc(hidden)]
    fn from_ordinal(ordinal: i128) -> Self;
    #[doc(hidden)]
    fn checked_sum(value: Self, other: Self) -> Option<Self>;
    #[doc(hidden)]
    fn checked_difference(value: Self, other: Self) -> Option<Self>;
    #[doc(hidden)]
    fn checked_product(value: Self, other: Self) -> Option<Self>;
}

/// A [`Coord`] type as a value. `isize` and `usize` count as their 64-bit namesakes on every
/// target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the type of its name")]
pub enum CoordType {
    I8,
    I16,
    I32,
    I64,
    I128,
    U8,
    U16,
    U32,
    U64,
    U128,
    F32,
    F64,
}

impl CoordType {
    /// Whether this is `f32` or `f64`.
    pub fn is_float(self) -> bool {
        matches!(self, CoordType::F32 | CoordType::F64)
    }

    /// The ordinal, as this type, of the number that `ordinal` is as `from`, if it has exactly it.
    pub(crate) fn convert(self, from: CoordType, ordinal: i128) -> Option<i128> {
        use ordinals::{ordinal_from_real, real_from_ordinal};
        /// The first magnitude that `u128` lacks.
        const BEYOND: f64 = u128::MAX as f64;
        let (negative, magnitude) = if from.is_float() {
            let real = real_from_ordinal(ordinal);
            if self.is_float() {
                return (self == CoordType::F64 || f64::from(real as f32) == real)
                    .then_some(ordinal);
            }
            (real.fract() == 0.0 && real.abs() < BEYOND)
                .then(|| (real < 0.0, real.abs() as u128))?
        } else if from == CoordType::U128 {
            (false, u128::from_ordinal(ordinal))
        } else {
            (ordinal < 0, ordinal.unsigned_abs())
        };
        let signed = || {
            if negative { 0i128.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
        };
        let within = |min: i128, max: i128| signed().filter(|value| (min..=max).contains(value));
        match self {
            CoordType::F32 | CoordType::F64 => {
                let real = magnitude as f64;
                let exact = real < BEYOND && real as u128 == magnitude;
                let ordinal =
                    ordinal_from_real(if negative { -real } else { real }).filter(|_| exact)?;
                self.convert(CoordType::F64, ordinal)
            }
            CoordType::I8 => within(i8::MIN.into(), i8::MAX.into()),
            CoordType::I16 => within(i16::MIN.into(), i16::MAX.into()),
            CoordType::I32 => within(i32::MIN.into(), i32::MAX.into()),
            CoordType::I64 => within(i64::MIN.into(), i64::MAX.into()),
            CoordType::I128 => signed(),
            CoordType::U8 => within(0, u8::MAX.into()),
            CoordType::U16 => within(0, u16::MAX.into()),
            CoordType::U32 => within(0, u32::MAX.into()),
            CoordType::U64 => within(0, u64::MAX.into()),
            CoordType::U128 => u128::to_ordinal(magnitude).filter(|_| !negative),
        }
    }

    /// The number that `ordinal` stands for, as text.
    pub(crate) fn show(self, ordinal: i128) -> String {
        match self {
            CoordType::F32 => f32::from_ordinal(ordinal).to_string(),
            CoordType::F64 => f64::from_ordinal(ordinal).to_string(),
            CoordType::U128 => u128::from_ordinal(ordinal).to_string(),
            _ => ordinal.to_string(),
        }
    }
}

/// The type's name in Rust, such as `i32`.
impl Display for CoordType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

macro_rules! integer_coord {
    ($($type:ty => $name:ident, $bias:expr;)*) => {$(
        impl PrimitiveInteger for $type {
            const NAME: CoordType = CoordType::$name;
        }

        impl Integer for $type {}

        impl Sealed for $type {
            #[inline(always)]
            fn to_ordinal(value: Self) -> Option<i128> {
                Some((value as i128).wrapping_add($bias))
            }

            #[inline(always)]
            fn from_ordinal(ordinal: i128) -> Self {
                ordinal.wrapping_sub($bias) as $type
            }

            fn checked_sum(value: Self, other: Self) -> Option<Self> {
                value.checked_add(other)
            }

            fn checked_difference(value: Self, other: Self) -> Option<Self> {
                value.checked_sub(other)
            }

            fn checked_product(value: Self, other: Self) -> Option<Self> {
                value.checked_mul(other)
            }
        }
    )*};
}

integer_coord! {
    i8 => I8, 0; i16 => I16, 0; i32 => I32, 0; i64 => I64, 0; i128 => I128, 0; isize => I64, 0;
    u8 => U8, 0; u16 => U16, 0; u32 => U32, 0; u64 => U64, 0; u128 => U128, i128::MIN; usize => U64, 0;
}

macro_rules! float_coord {
    ($($type:ty => $name:ident;)*) => {$(
        impl Coord for $type {
            type Content = f64;
            const TYPE: CoordType = CoordType::$name;
        }

        impl Sealed for $type {
            #[inline(always)]
            fn to_ordinal(value: Self) -> Option<i128> {
                ordinals::ordinal_from_real(value as f64)
            }

            #[inline(always)]
            fn from_ordinal(ordinal: i128) -> Self {
                ordinals::real_from_ordinal(ordinal) as $type
            }

            fn checked_sum(value: Self, other: Self) -> Option<Self> {
                Some(value + other).filter(|sum| sum.is_finite())
            }

            fn checked_difference(value: Self, other: Self) -> Option<Self> {
                Self::checked_sum(value, -other)
            }

            fn checked_product(value: Self, other: Self) -> Option<Self> {
                Some(value * other).filter(|product| product.is_finite())
            }
        }
    )*};
}

float_coord! { f32 => F32; f64 => F64; }

/// Coordinates as `i128` values that sort as they do. An integer is its own ordinal, except that
/// `u128` is moved down by 2^127. A float's is its sign and its bits as an `f64`.
pub(crate) mod ordinals {
    use super::Coord;

    /// The ordinal of `value`, or `None` if it is not finite.
    #[inline(always)]
    pub fn ordinal<T: Coord>(value: T) -> Option<i128> {
        T::to_ordinal(value)
    }

    /// The value of an ordinal of `T`.
    #[inline(always)]
    pub fn from_ordinal<T: Coord>(ordinal: i128) -> T {
        T::from_ordinal(ordinal)
    }

    /// The ordinal of a float, or `None` if it is not finite.
    #[inline(always)]
    pub fn ordinal_from_real(value: f64) -> Option<i128> {
        let magnitude = value.abs().to_bits() as i64;
        value.is_finite().then_some((if value < 0.0 { -magnitude } else { magnitude }).into())
    }

    /// The value of a float's ordinal.
    #[inline(always)]
    pub fn real_from_ordinal(ordinal: i128) -> f64 {
        let magnitude = f64::from_bits((ordinal as i64).unsigned_abs());
        if ordinal < 0 { -magnitude } else { magnitude }
    }

    /// The ordinal of `ordinal`'s value plus `offset`, or minus it if `subtract`, if `T` has it.
    pub fn sum_of_ordinals<T: Coord>(ordinal: i128, offset: T, subtract: bool) -> Option<i128> {
        let value = T::from_ordinal(ordinal);
        let step = if subtract { T::checked_difference } else { T::checked_sum };
        T::to_ordinal(step(value, offset)?)
    }
}
