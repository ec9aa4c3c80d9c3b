//! The untyped solid, and what is done to it whole.

mod density;
mod parity;
mod raw;
mod rechart;
mod reshape;
mod window;

pub use crate::__with_keys as with_keys;
pub use density::{RUNS_PER_VERTEX, Task, WORDS_PER_SIDE};
pub use parity::Flaw;
pub use raw::RawEvm;
pub use rechart::{compact, unify};
