//! Many [`Evm`](evm_core::Evm) solids together, as the labels of a segmentation are: which touch,
//! which overlap, which match, and growing them without overlap.
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//! use evm_labels::Labels;
//!
//! let span = |from, to| Hyperbox::new([from], [to]).map(Evm::from);
//! let truth = Labels::new([span(0, 4)?, span(4, 8)?]);
//! let guess = Labels::new([span(5, 8)?]);
//! assert_eq!(truth.adjacency()?.len(), 1);
//! let matching = truth.matching(&guess, 0.5)?;
//! assert_eq!((matching.recall(), matching.panoptic_quality()), (Some(0.5), Some(0.5)));
//! # Ok::<(), evm_core::Error>(())
//! ```
//!
//! No operation tries every pair of labels. All obey a [`Context`](evm_core::Context). The
//! `parallel` feature (default) uses rayon's current thread pool, and no result depends on the
//! number of threads.

mod boxes;
mod growth;
mod labels;
mod matching;
mod parts;
mod runs;
mod share;
mod summary;

pub use evm_core;

pub use labels::Labels;
pub use matching::{Matching, Overlap};
pub use share::Contact;

/// The untyped operations, for the sibling crates. **Outside the compatibility promise.**
#[doc(hidden)]
pub mod internal {
    pub use crate::growth::Reach;
    pub use crate::parts::{Parts, for_each};
    pub use crate::runs::{Run, Runs};
    pub use crate::share::Share;
    pub use crate::summary::Summary;
}
