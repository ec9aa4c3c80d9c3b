//! `evm-core` against the naive oracle.

mod boxes;
mod grids;
mod model;
mod sections;
#[cfg(feature = "serde")]
mod serialization;
mod transforms;
