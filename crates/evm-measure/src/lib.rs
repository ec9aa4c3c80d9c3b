//! Content, boundary content, contacts, compactness and the centroid of [`Evm`](evm_core::Evm)
//! solids, and the distances between two.
//!
//! Measures of integer solids are exact: they never wrap and never round.
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//! use evm_measure::Measure;
//!
//! let block = Evm::from(Hyperbox::new([0, 0, 0], [8, 8, 8])?);
//! let solid = block ^ Evm::from(Hyperbox::new([4, 4, 4], [8, 8, 8])?);
//! assert_eq!(solid.content()?, 448);
//! assert_eq!(solid.boundary_content()?, 384);
//! assert_eq!(solid.contacts_per_axis()?, [384; 3]);
//! # Ok::<(), evm_core::Error>(())
//! ```
//!
//! Other tools use these words for other formulas, so [`Measures`] gives ours. Costs are in terms
//! of `v`, the number of extreme vertices, for a fixed dimension. The `parallel` feature (default)
//! measures large solids on rayon's current thread pool.

mod bit_planes;
mod boxes;
#[allow(clippy::missing_errors_doc, reason = "they are those of the context")]
mod centroid;
mod compactness;
mod distances;
mod measure;
mod measures;
pub mod reference;
#[allow(clippy::missing_errors_doc, reason = "they are those of the context")]
mod untyped;

pub use evm_core;

pub use compactness::ContactRange;
pub use distances::Distances;
pub use measure::Measure;
pub use measures::Measures;

/// The untyped measures, for the sibling crates. **Outside the compatibility promise.**
#[doc(hidden)]
pub mod internal {
    pub use crate::centroid::centroid;
    pub use crate::distances::distances;
    pub use crate::untyped::*;
}
