//! What two labels have in common.

use evm_core::Quantity;

/// The content that labels `a` and `b` share: as cells, or as facets across `axis`.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Share {
    pub a: u32,
    pub b: u32,
    pub axis: u32,
    pub content: Quantity,
}

impl Share {
    /// What lists of them are sorted by.
    pub(crate) fn key(&self) -> (u32, u32, u32) {
        (self.a, self.b, self.axis)
    }
}

/// Two labels that meet: on each of the facets, one ends and the other begins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The index of the first.
    pub a: usize,
    /// The index of the second, which is greater.
    pub b: usize,
    /// The content of those facets: on a grid, their number.
    pub content: Quantity,
}
