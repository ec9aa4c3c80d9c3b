//! Seeded generators and a naive oracle, shared by the tests, the benchmarks and `xtask`.

#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

mod cells;
mod rng;
mod solids;
pub mod topology;
mod workloads;

pub use cells::Cells;
pub use rng::{Rng, for_seeds};
pub use solids::{GAPS, checkerboard, menger_sponge, random_shape, sample, spread, stretched};
pub use workloads::{hyperbox, random_boxes, random_boxes_in};

/// Calls the generic function `$check::<N>()` for each listed dimension.
#[macro_export]
macro_rules! in_dimensions {
    ($check:ident: $($n:literal),+) => {{ $($check::<$n>();)+ }};
}
