//! Two dimensions, where a section is a set of points on a line. Chosen for all but small or dense
//! 2D operands: bits answer what the general sweep has to search boxes for, so the time is linear
//! in the vertices however long the edges are.
//!
//! A couplet is a list of spans. Where one operand flips a span, the result flips on the part of
//! it that the other operand leaves it to decide. [`masks`] finds that part for short spans, and
//! [`trees`] for any.

mod masks;
mod ranks;
mod trees;

use evm_core::Error;
use evm_core::internal::{
    Block, Kernel, Key, Lattice, Packing, RawEvm, attempted, compact, ran, with_bit_tricks,
};

use crate::Operation;
use crate::point_tree::PointTree;

/// Fewer vertices are swept as boxes before any bits are set up.
const LEAST_VERTICES: usize = 128;

/// The two ends of each span of each operand, in order.
type Spans<'a, K> = [&'a [[K; 2]]; 2];

pub fn lattice<K: Key>(
    packing: Packing<K>,
    bounds: Block<K>,
    operands: [&[K]; 2],
) -> Option<Lattice<K>> {
    let vertices = operands[0].len() + operands[1].len();
    let max_words = (vertices / 4).max((4 * vertices).min(1 << 15)).min(PointTree::MAX_WORDS);
    (packing.dims() == 2 && vertices >= LEAST_VERTICES)
        .then(|| Lattice::new(packing, bounds, max_words))?
}

/// Large 2D operands whose coordinates are too far apart for [`lattice`], with axis 1 ranked.
pub fn squeezed(a: &RawEvm, b: &RawEvm) -> Result<Option<Vec<RawEvm>>, Error> {
    (a.dims() == 2 && a.len() + b.len() >= 8 * LEAST_VERTICES)
        .then(|| compact(&[a, b], |axis| axis == 1))
        .transpose()
}

pub fn combine<K: Key>(
    lattice: &Lattice<K>,
    operands: [&[K]; 2],
    operation: Operation,
) -> Result<Vec<K>, Error> {
    ran(Kernel::BitRow);
    lattice.gather("combining edges", operands, |slabs| {
        match attempted(masks::sweep(lattice, &slabs, operation))? {
            Some(keys) => Ok(keys),
            None => with_bit_tricks!(K, trees::sweep(lattice, slabs, operation)),
        }
    })
}

#[cfg(test)]
mod tests {
    use evm_core::Evm;
    use evm_core::internal::{Pass, Slab, solid_of};
    use evm_testkit::{Rng, for_seeds, hyperbox};

    use super::*;
    use crate::{Boolean, reference};

    /// Checks both ways against `reference`, and says whether masks took the operands.
    fn masks_take(operands: [Evm<i64, 2>; 2]) -> bool {
        let [a, b] = operands.each_ref().map(solid_of);
        let (packing, pass) = (a.packing::<u64>(), &Pass::new("", 0));
        let lattice = Lattice::new(packing, packing.hull(a.bounds(), b.bounds()), 1 << 15).unwrap();
        let slabs =
            || [a, b].map(|s| Slab { before: vec![0; lattice.words()], keys: s.keys(), pass });
        [Operation::Union, Operation::Intersection, Operation::Difference].into_iter().all(|op| {
            let plain = reference::combine(&(&operands[0]).into(), &(&operands[1]).into(), op);
            let expected: Evm<i64, 2> = plain.to_evm().unwrap();
            let expected = solid_of(&expected).keys::<u64>();
            assert!(trees::sweep(&lattice, slabs(), op).unwrap() == expected, "trees {op:?}");
            let by_masks = attempted(masks::sweep(&lattice, &slabs(), op)).unwrap();
            by_masks.inspect(|keys| assert!(keys == expected, "masks {op:?}")).is_some()
        })
    }

    fn boxes(count: usize, space: [i64; 2], sides: [i64; 2], rng: &mut Rng) -> Evm<i64, 2> {
        Evm::from_boxes((0..count).map(|_| {
            let min = space.map(|side| rng.between(-side, side));
            hyperbox(min, [0, 1].map(|axis| min[axis] + rng.between(1, sides[axis])))
        }))
    }

    #[test]
    fn short_spans_are_masks_however_many_share_a_couplet() {
        for_seeds(12, |rng| {
            let space = [[3, 200_000], [40, 3000], [3000, 300]][rng.below(3)];
            let height = [3, 70, 200][rng.below(3)];
            assert!(masks_take([1500, 500].map(|count| boxes(count, space, [4, height], rng))));
        });
    }

    #[test]
    fn long_spans_are_left_to_trees() {
        let rng = &mut Rng::new(1);
        assert!(!masks_take([(); 2].map(|()| boxes(500, [3000, 9000], [4, 9000], rng))));
    }

    #[test]
    fn so_are_a_few_spans_that_outweigh_the_rest() {
        let rng = &mut Rng::new(1);
        let specks = boxes(10_000, [30, 400_000], [2, 9], rng);
        let post = |at: i64| hyperbox([100 + 2 * at, -400_000], [101 + 2 * at, 400_000]);
        let few = Evm::from_boxes((0..400).map(post));
        assert!(!masks_take([specks.union(&few), boxes(50, [900, 900], [90, 90], rng)]));
    }
}
