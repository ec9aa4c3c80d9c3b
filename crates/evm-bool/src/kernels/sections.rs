//! The papers' recursion on sections, for any dimension and any coordinates. Chosen when no other
//! kernel fits.
//!
//! The plain form intersects two whole sections at every couplet. But intersection distributes
//! over XOR, so when a couplet `dA` turns the section `A` into `A ⊕ dA`, the result's couplet is
//! just `dA ∩ B`, and likewise for a couplet of `B`. The recursion is in cutting `dA` into boxes,
//! which is the same sweep one dimension down. That sweep, with its tiles and threads, is
//! [`evm_core::internal::sweep`]; here we listen for each box of `dA ∩ B` and XOR their corners.

use evm_core::internal::sweep::{Observer, sweep_pair};
use evm_core::internal::{Block, Key, Layout, corners};

pub fn intersect<K: Key>(layout: Layout<K>, operands: [&[K]; 2]) -> Vec<K> {
    corners::of_faces(layout, sweep_pair(operands, layout, Crossings(Vec::new())).0)
}

/// The boxes whose XOR, position by position, gives the couplets of the intersection.
struct Crossings<K>(Vec<Block<K>>);

impl<K: Key> Observer<K> for Crossings<K> {
    fn fork(&self) -> Self {
        Crossings(Vec::new())
    }

    fn absorb(&mut self, mut fork: Self) {
        self.0.append(&mut fork.0);
    }

    #[inline(always)]
    fn crossed(&mut self, face: Block<K>) {
        self.0.push(face);
    }
}
