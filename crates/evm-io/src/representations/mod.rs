//! Other representations of a solid, as Pérez-Aguila's thesis compares them with extreme vertices.
//!
//! | representation | from a solid | back |
//! | --- | --- | --- |
//! | 2^n-tree | [`Hyperoctree::on_unit_grid`], [`Hyperoctree::on_own_grid`] | [`Hyperoctree::to_evm`] |
//! | simplexation | [`simplices`] | |
//! | oriented boundary | [`patches`](fn@patches) | [`from_patches`] |
//!
//! Grids are in `evm-core`, and the incidence graph is in `evm-topo`.

mod hyperoctree;
mod patches;
mod simplices;
mod subdivision;

#[doc(no_inline)]
pub use evm_topo::Direction;
pub use hyperoctree::Hyperoctree;
pub use patches::{Patch, from_patches, patches};
pub use simplices::{Simplex, simplices};
pub use subdivision::Node;
