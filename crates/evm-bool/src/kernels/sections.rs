//! The papers' recursion on sections, for any dimension and any coordinates. Chosen when no other
//! kernel fits.
//!
//! The plain form intersects two whole sections at every couplet. But intersection distributes
//! over XOR, so when a couplet `dA` turns the section `A` into `A ⊕ dA`, the result's couplet is
//! just `dA ∩ B`, and likewise for a couplet of `B`. The recursion is in cutting `dA` into boxes,
//! which is the same sweep one dimension down. That sweep, with its tiles and threads, is
//! [`evm_core::internal::sweep`]; it finds each box of `dA ∩ B`, and we XOR their corners.

use evm_core::Error;
use evm_core::internal::{Kernel, Key, Packing, corners, ran, sweep};

pub fn intersect<K: Key>(packing: Packing<K>, operands: [&[K]; 2]) -> Result<Vec<K>, Error> {
    ran(Kernel::Boxes);
    corners::of_faces(packing, sweep::crossings(operands, packing)?)
}
