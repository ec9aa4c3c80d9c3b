//! The unsigned integers that hold a whole vertex.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use super::storage::{Packed, Storage};
use super::wide::U256;

/// Which [`Key`] type a chart uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// `u64`, which nearly every solid fits.
    Single,
    /// `u128`.
    Double,
    /// [`U256`].
    Quadruple,
}

impl Width {
    pub(super) const ALL: [Width; 3] = [Width::Single, Width::Double, Width::Quadruple];

    /// Bits for each of `dims` fields, its guard bit included.
    #[inline]
    pub fn field_bits(self, dims: usize) -> u32 {
        ((64u32 << self as u32) / dims as u32).min(64)
    }

    /// How many values a field can take.
    #[inline]
    pub fn capacity(self, dims: usize) -> u64 {
        1 << (self.field_bits(dims) - 1)
    }
}

/// Evaluates `$body` with `$K` as the key type of a [`Width`].
#[doc(hidden)]
#[macro_export]
macro_rules! __with_key_type {
    ($width:expr, $K:ident => $body:expr) => {
        match $width {
            $crate::internal::Width::Single => {
                type $K = u64;
                $body
            }
            $crate::internal::Width::Double => {
                type $K = u128;
                $body
            }
            $crate::internal::Width::Quadruple => {
                type $K = $crate::internal::U256;
                $body
            }
        }
    };
}

/// A packed vertex.
pub trait Key:
    Copy
    + Ord
    + Hash
    + Default
    + Debug
    + Send
    + Sync
    + 'static
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// The run-time name of this type.
    const WIDTH: Width;
    /// No bit set.
    const ZERO: Self;

    /// Widens `value`.
    fn from_u64(value: u64) -> Self;
    /// The lowest 64 bits.
    fn low_u64(self) -> u64;
    /// The number of set bits.
    fn count_ones(self) -> u32;
    /// Wrapping sum.
    fn plus(self, other: Self) -> Self;
    /// Wrapping difference.
    fn minus(self, other: Self) -> Self;
    #[doc(hidden)]
    fn store(packed: Packed<Self>) -> Storage;
    #[doc(hidden)]
    fn load(storage: &Storage) -> &Packed<Self>;
}

macro_rules! storage_access {
    ($variant:ident) => {
        const WIDTH: Width = Width::$variant;

        fn store(packed: Packed<Self>) -> Storage {
            Storage::$variant(packed)
        }

        #[inline]
        fn load(storage: &Storage) -> &Packed<Self> {
            match storage {
                Storage::$variant(packed) => packed,
                _ => unreachable!("the key type follows from the chart"),
            }
        }
    };
}

macro_rules! primitive_key {
    ($type:ty, $variant:ident) => {
        impl Key for $type {
            storage_access!($variant);
            const ZERO: Self = 0;

            #[inline(always)]
            fn from_u64(value: u64) -> Self {
                value as $type
            }

            #[inline(always)]
            fn low_u64(self) -> u64 {
                self as u64
            }

            #[inline(always)]
            fn count_ones(self) -> u32 {
                <$type>::count_ones(self)
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
        }
    };
}

primitive_key!(u64, Single);
primitive_key!(u128, Double);

impl Key for U256 {
    storage_access!(Quadruple);
    const ZERO: Self = U256(0, 0);

    fn from_u64(value: u64) -> Self {
        U256(0, value.into())
    }

    fn low_u64(self) -> u64 {
        self.1 as u64
    }

    fn count_ones(self) -> u32 {
        self.0.count_ones() + self.1.count_ones()
    }

    fn plus(self, other: Self) -> Self {
        let (low, carry) = self.1.overflowing_add(other.1);
        U256(self.0.wrapping_add(other.0).wrapping_add(carry.into()), low)
    }

    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.1.overflowing_sub(other.1);
        U256(self.0.wrapping_sub(other.0).wrapping_sub(borrow.into()), low)
    }
}
