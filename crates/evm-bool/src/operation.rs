//! The four operations as a value.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A regularized Boolean operation on a first and a second solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// What is in either.
    Union,
    /// What is in both.
    Intersection,
    /// What is in the first and not in the second.
    Difference,
    /// What is in exactly one.
    SymmetricDifference,
}

impl Operation {
    /// The operation on membership: a flag, or a word of flags.
    #[inline(always)]
    pub(crate) fn on_bits<B>(self, a: B, b: B) -> B
    where
        B: BitAnd<Output = B> + BitOr<Output = B> + BitXor<Output = B> + Not<Output = B>,
    {
        match self {
            Operation::Union => a | b,
            Operation::Intersection => a & b,
            Operation::Difference => a & !b,
            Operation::SymmetricDifference => a ^ b,
        }
    }

    /// Whether the result has what only the first operand has, and what only the second has.
    ///
    /// Every operation but the symmetric difference is the XOR of the intersection and these.
    #[inline(always)]
    pub(crate) fn keeps(self) -> [bool; 2] {
        [self.on_bits(true, false), self.on_bits(false, true)]
    }
}
