//! Sparse solids as boxes: sweeping, carving and clipping.

mod block_tree;
pub mod carve;
mod clip;
pub mod corners;
pub mod cut;
mod measurer;
pub mod sweep;

pub use block_tree::BlockTree;
pub use clip::clipped_keys;
pub use measurer::{ContentSum, Measurer};
