//! Measuring any solid by cutting it into boxes.

use evm_core::internal::sweep::{Observer, decompose};
use evm_core::internal::{Block, ContentSum, Kernel, Key, Measurer, RawEvm, par, ran};
use evm_core::{CoordType, Error, Quantity};

use crate::Measures;

/// The boundary across an axis is where consecutive sections differ: the couplets.
pub fn measures<K: Key>(solid: &RawEvm, coord_type: CoordType) -> Result<Measures, Error> {
    let across = |axis| match solid.dims() {
        1 => Ok((solid.len() as u128).into()),
        _ => content::<K>(&solid.with_first_axis(axis)?, coord_type, 1),
    };
    let (content, boundary_per_axis) = par::join_if(
        solid.len() >= 1 << 12,
        || content::<K>(solid, coord_type, 0),
        || (0..solid.dims()).map(across).collect::<Result<_, _>>(),
    );
    Ok(Measures { content: content?, boundary_per_axis: boundary_per_axis? })
}

/// The content of `solid` if `first_axis` is 0, and that of all its couplets if it is 1.
pub fn content<K: Key>(
    solid: &RawEvm,
    coord_type: CoordType,
    first_axis: usize,
) -> Result<Quantity, Error> {
    ran(Kernel::Boxes);
    let measurer = Measurer::new(solid.chart(), coord_type);
    let sum = Sum { measurer, first_axis, tally: ContentSum::default() };
    Ok(measurer.total(decompose(solid.keys::<K>(), solid.packing(), first_axis, sum)?.tally))
}

struct Sum<'a, K> {
    measurer: Measurer<'a, K>,
    first_axis: usize,
    tally: ContentSum,
}

impl<K: Key> Observer<K> for Sum<'_, K> {
    fn fork(&self) -> Self {
        Sum { tally: ContentSum::default(), ..*self }
    }

    fn absorb(&mut self, fork: Self) {
        self.tally.absorb(fork.tally);
    }

    #[inline(always)]
    fn bytes(&self) -> usize {
        0
    }

    #[inline(always)]
    fn closed(&mut self, piece: Block<K>) {
        self.measurer.add(&mut self.tally, piece, self.first_axis);
    }
}
