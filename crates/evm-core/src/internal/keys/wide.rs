//! An unsigned integer of 256 bits.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

/// The widest key: its high half, then its low half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct U256(pub(super) u128, pub(super) u128);

macro_rules! bitwise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for U256 {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                U256(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for U256 {
    type Output = Self;

    fn not(self) -> Self {
        U256(!self.0, !self.1)
    }
}

impl Shl<u32> for U256 {
    type Output = Self;

    fn shl(self, by: u32) -> Self {
        match by {
            0 => self,
            1..128 => U256(self.0 << by | self.1 >> (128 - by), self.1 << by),
            _ => U256(self.1 << (by - 128), 0),
        }
    }
}

impl Shr<u32> for U256 {
    type Output = Self;

    fn shr(self, by: u32) -> Self {
        match by {
            0 => self,
            1..128 => U256(self.0 >> by, self.1 >> by | self.0 << (128 - by)),
            _ => U256(0, self.0 >> (by - 128)),
        }
    }
}
