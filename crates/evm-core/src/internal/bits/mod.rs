//! Dense solids as cells: planes of bits, and runs.

mod lattice;
mod runs;

pub use lattice::{Lattice, Sections, Slab};
pub(super) use runs::for_each_run;
pub use runs::set_bits;
