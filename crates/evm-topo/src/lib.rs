//! The topology of [`Evm`](evm_core::Evm) solids of any dimension.

mod classification;
mod geometry;

#[allow(unused_imports)]
pub use classification::*;
#[allow(unused_imports)]
pub use geometry::*;
