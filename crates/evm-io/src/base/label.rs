//! One label of a file.

use evm_core::AnyEvm;

use super::selection::Value;

/// The cells of a raster, or the boxes of a table, that have one value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The value, after the file's own scaling. It is always finite.
    pub value: Value,
    /// What the file calls it, as a 3D Slicer segmentation does.
    pub name: Option<String>,
    /// The cells. There is at least one.
    pub solid: AnyEvm,
    /// The layer of a segmentation whose segments overlap, and else 0. Values may recur in layers.
    pub layer: usize,
}
