//! Seeded generators, `proptest` strategies and a naive oracle, shared by the tests, the benchmarks and `xtask`.

#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

mod cells;
pub mod memory;
mod property;
mod rng;
mod solids;
pub mod topology;
mod trial;
mod workloads;

pub use cells::Cells;
pub use property::{
    AnyScene, Scene, any_scenes, axis_orders, box_lists, for_all, for_seeds, noise, scenes,
    scenes_from, scenes_in, seeds,
};
pub use proptest;
pub use rng::Rng;
pub use solids::{
    GAPS, checkerboard, grid_of_noise, menger_sponge, random_shape, sample, spread, stretched,
    widened,
};
pub use trial::{Trial, assert_gives_up};
pub use workloads::{hyperbox, random_boxes, random_boxes_in, slabs};

/// Calls the generic function `$check::<N>()` for each listed dimension.
#[macro_export]
macro_rules! in_dimensions {
    ($check:ident: $($n:literal),+) => {{ $($check::<$n>();)+ }};
}
