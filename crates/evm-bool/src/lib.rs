//! Exact, regularized Boolean operations on [`Evm`](evm_core::Evm) solids of any dimension.
//!
//! ```
//! use evm_bool::Boolean;
//! use evm_core::{Evm, Hyperbox};
//!
//! let block = Evm::from(Hyperbox::new([0, 0, 0], [8, 8, 8])?);
//! let notch = Evm::from(Hyperbox::new([4, 4, 4], [9, 9, 9])?);
//! let solid = block.difference(&notch);
//! assert_eq!(solid.vertex_count(), 14);
//! assert!(solid.is_subset(&block) && !solid.overlaps(&notch));
//! # Ok::<(), evm_core::Error>(())
//! ```
//!
//! [`Boolean`] has the set operations, [`Morphology`] and [`Ball`] grow and shrink, and a [`Budget`] bounds
//! the size of a result. Both obey a [`Context`](evm_core::Context).
//! [`reference`](mod@reference) has the papers' recursion in plain form. Costs in these docs are in
//! terms of `v`, the extreme vertices of the operands and the result, for a fixed dimension.
//!
//! The `parallel` feature (default) runs large operations on rayon's current thread pool. Results
//! never depend on the number of threads.

mod boolean;
mod budget;
mod combine;
mod counters;
mod cover;
mod kernels;
mod many;
mod morphology;
mod operation;
mod point_tree;
mod queries;
pub mod reference;
#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod untyped;

pub use evm_core;

pub use boolean::Boolean;
pub use budget::Budget;
pub use morphology::{Ball, Morphology, StructuringBox};
pub use operation::Operation;
pub use queries::{Collision, Motion, Shadow};

/// The untyped operations, for the sibling crates. **Outside the compatibility promise.**
#[doc(hidden)]
pub mod internal {
    pub use crate::morphology::{Margin, Morph, Offsets};
    pub use crate::untyped::*;
}
