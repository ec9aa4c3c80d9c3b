//! The untyped solid, and what is done to it whole.

mod cell_box;
mod density;
mod metric;
mod parity;
mod raw;
mod rechart;
mod reshape;
mod window;

pub use crate::__with_keys as with_keys;
pub use cell_box::CellBox;
pub use density::{RUNS_PER_VERTEX, Task, WORDS_PER_SIDE, WORDS_UNDER_A_BALL};
pub use metric::Metric;
pub use parity::Flaw;
pub use raw::RawEvm;
pub use rechart::{compact, unify};
