//! What long work needs, whatever it is about: threads and limits.

mod meter;
pub mod par;

pub use meter::{Meter, Overspent, Tab, UNLIMITED, unlimited};
