//! Vertices as integers: packing, charts, ranks and sorting.

mod chart;
pub mod cpu;
mod key;
pub mod merge;
mod packing;
mod points;
pub(super) mod rank;
pub mod sort;
mod staged;
mod storage;
mod wide;

pub use crate::{
    __with_bit_tricks as with_bit_tricks, __with_key_type as with_key_type,
    __with_vectors as with_vectors,
};
pub use chart::{Chart, Scale, SharedScale};
pub use key::{Key, Width};
pub use packing::Packing;
pub use points::PointList;
pub use rank::{RankIndex, distinct};
pub use staged::Staged;
pub use storage::Block;
pub(super) use storage::{Packed, Storage};
pub use wide::U256;
