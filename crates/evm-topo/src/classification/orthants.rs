//! Sets of orthants as bits, so that one operation looks at all of them.

use std::ops::{BitAnd, BitXor, Not};

/// The most axes whose orthants a set holds.
pub const MAX_AXES: usize = 8;

/// A set of orthants. Bit `a` of an orthant's number is set if it lies on the high side of axis `a`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orthants([u64; 4]);

impl Orthants {
    /// Every orthant of `dims` axes.
    pub fn all(dims: usize) -> Self {
        (dims..MAX_AXES).fold(!Self::default(), |all, axis| all & Self::below(axis))
    }

    /// The orthants on the low side of `axis`.
    #[inline]
    pub fn below(axis: usize) -> Self {
        const WITHIN_WORD: [u64; 6] = [
            0x5555_5555_5555_5555,
            0x3333_3333_3333_3333,
            0x0f0f_0f0f_0f0f_0f0f,
            0x00ff_00ff_00ff_00ff,
            0x0000_ffff_0000_ffff,
            0x0000_0000_ffff_ffff,
        ];
        Orthants(match axis {
            0..6 => [WITHIN_WORD[axis]; 4],
            6 => [!0, 0, !0, 0],
            _ => [!0, !0, 0, 0],
        })
    }

    /// The set whose bits are `parts`, lowest first.
    #[inline]
    pub fn from_parts(parts: &[u16]) -> Self {
        let mut words = [0; 4];
        for (index, &part) in parts.iter().enumerate() {
            words[index / 4] |= u64::from(part) << (index % 4 * 16);
        }
        Orthants(words)
    }

    /// The orthants of `dims` axes that `holds` is true of.
    #[inline]
    pub fn from_fn(dims: usize, mut holds: impl FnMut(usize) -> bool) -> Self {
        let mut words = [0; 4];
        for orthant in 0..1 << dims {
            words[orthant / 64] |= u64::from(holds(orthant)) << (orthant % 64);
        }
        Orthants(words)
    }

    #[inline]
    pub fn contains(self, orthant: usize) -> bool {
        self.0.get(orthant / 64).is_some_and(|word| word >> (orthant % 64) & 1 == 1)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == [0; 4]
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in increasing order.
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..4).flat_map(move |index| set_bits(self.0[index]).map(move |bit| 64 * index + bit))
    }

    /// The mirror image across `axis`.
    #[inline]
    pub fn mirrored(self, axis: usize) -> Self {
        let [a, b, c, d] = self.0;
        Orthants(match axis {
            0..6 => {
                let (low, by) = (Self::below(axis).0[0], 1 << axis);
                self.0.map(|word| (word & low) << by | word >> by & low)
            }
            6 => [b, a, d, c],
            _ => [c, d, a, b],
        })
    }

    /// The mirror image across each axis whose bit is set in `axes`.
    #[inline]
    pub fn opposite(self, axes: usize) -> Self {
        set_bits(axes as u64).fold(self, Self::mirrored)
    }

    /// The orthants whose neighbour across `axis` differs from them.
    #[inline]
    pub fn walls(self, axis: usize) -> Self {
        self ^ self.mirrored(axis)
    }

    /// The image with axes `a` and `b` exchanged.
    pub fn transposed(self, a: usize, b: usize) -> Self {
        let moved = Self::below(a) ^ Self::below(b);
        self ^ (self ^ self.mirrored(a).mirrored(b)) & moved
    }
}

/// The positions of the set bits of `word`, lowest first.
#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    (0..word.count_ones()).map(move |_| {
        let bit = word.trailing_zeros();
        word &= word - 1;
        bit as usize
    })
}

impl BitAnd for Orthants {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Orthants(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitXor for Orthants {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Orthants(std::array::from_fn(|index| self.0[index] ^ other.0[index]))
    }
}

impl Not for Orthants {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Orthants(self.0.map(|word| !word))
    }
}
