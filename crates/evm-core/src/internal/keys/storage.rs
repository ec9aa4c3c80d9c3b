//! Keys as a solid holds them.

use super::wide::U256;
use crate::internal::work::Hold;

/// A box between two keys, `lo` inclusive and `hi` exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block<K> {
    /// The low corner.
    pub lo: K,
    /// The high corner.
    pub hi: K,
}

/// Sorted keys with their bounds.
#[derive(Debug)]
pub struct Packed<K> {
    pub(crate) keys: Vec<K>,
    pub(crate) bounds: Block<K>,
    pub(crate) _hold: Hold,
}

/// [`Packed`] keys of any width.
#[derive(Debug)]
pub enum Storage {
    Single(Packed<u64>),
    Double(Packed<u128>),
    Quadruple(Packed<U256>),
}
