//! Choosing instructions at run time, so that a build for any processor gets the fast ones.
//!
//! Each copy lengthens the build, so only release code for 64-bit keys is compiled more than once.
//! The work must be `#[inline(always)]` to be compiled anew.

use multiversion::multiversion;

use super::{Key, Width};

/// Evaluates `$work` on keys of type `$K` with the widest vectors that the processor has.
#[doc(hidden)]
#[macro_export]
macro_rules! __with_vectors {
    ($K:ty, $work:expr) => {
        $crate::internal::cpu::with_vectors::<$K, _>(
            #[inline(always)]
            || $work,
        )
    };
}

/// Evaluates `$work` on keys of type `$K` with the instructions that count and shift bits.
#[doc(hidden)]
#[macro_export]
macro_rules! __with_bit_tricks {
    ($K:ty, $work:expr) => {
        $crate::internal::cpu::with_bit_tricks::<$K, _>(
            #[inline(always)]
            || $work,
        )
    };
}

/// See [`with_vectors!`](super::with_vectors).
#[inline(always)]
pub fn with_vectors<K: Key, R>(work: impl FnOnce() -> R) -> R {
    #[multiversion(targets(
        "x86_64+avx512f+avx512bw+avx512vl+avx512vpopcntdq+bmi1+bmi2+lzcnt+popcnt",
        "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"
    ))]
    fn dispatch<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    if const { is_compiled_again::<K>() } { dispatch(work) } else { work() }
}

/// See [`with_bit_tricks!`](super::with_bit_tricks).
#[inline(always)]
pub fn with_bit_tricks<K: Key, R>(work: impl FnOnce() -> R) -> R {
    #[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
    fn dispatch<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    if const { is_compiled_again::<K>() } { dispatch(work) } else { work() }
}

const fn is_compiled_again<K: Key>() -> bool {
    matches!(K::WIDTH, Width::Single) && !cfg!(debug_assertions)
}
