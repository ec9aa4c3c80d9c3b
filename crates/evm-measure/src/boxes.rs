//! Measuring any solid by cutting it into boxes.

use evm_core::internal::sweep::{Observer, decompose};
use evm_core::internal::{Block, Gauge, Key, Solid, Tally, par};
use evm_core::{CoordType, Quantity};

use crate::Measures;

/// The boundary across an axis is where consecutive sections differ: the couplets.
pub fn measures<K: Key>(solid: &Solid, coord_type: CoordType) -> Measures {
    let across = |axis| match solid.dims() {
        1 => (solid.len() as u128).into(),
        _ => content::<K>(&solid.with_first_axis(axis), coord_type, 1),
    };
    let (content, boundary_per_axis) = par::join_if(
        solid.len() >= 1 << 12,
        || content::<K>(solid, coord_type, 0),
        || (0..solid.dims()).map(across).collect(),
    );
    Measures { content, boundary_per_axis }
}

/// The content of `solid` if `first_axis` is 0, and that of all its couplets if it is 1.
pub fn content<K: Key>(solid: &Solid, coord_type: CoordType, first_axis: usize) -> Quantity {
    let gauge = Gauge::new(solid.frame(), coord_type);
    let sum = Sum { gauge, first_axis, tally: Tally::default() };
    gauge.total(decompose(solid.keys::<K>(), solid.layout(), first_axis, sum).tally)
}

struct Sum<'a, K> {
    gauge: Gauge<'a, K>,
    first_axis: usize,
    tally: Tally,
}

impl<K: Key> Observer<K> for Sum<'_, K> {
    fn fork(&self) -> Self {
        Sum { tally: Tally::default(), ..*self }
    }

    fn absorb(&mut self, fork: Self) {
        self.tally.absorb(fork.tally);
    }

    #[inline(always)]
    fn closed(&mut self, piece: Block<K>) {
        self.gauge.add(&mut self.tally, piece, self.first_axis);
    }
}
