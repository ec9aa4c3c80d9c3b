//! Forward and backward differences: where a solid ends and begins along an axis.

use std::marker::PhantomData;

use evm_core::internal::sweep::{Observer, decompose};
use evm_core::internal::{
    Block, Hold, Key, Packing, RawEvm, bytes_of, checkpoint, corners, evm_of, from_ordinal, par,
    with_key_type,
};
use evm_core::{Coord, Error, Evm};

/// A way along an axis, such as the one that a facet faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Towards lower coordinates. The solid begins at a facet that faces so.
    Backward,
    /// Towards higher coordinates. The solid ends at a facet that faces so.
    Forward,
}

impl Direction {
    pub(crate) const BOTH: [Direction; 2] = [Direction::Backward, Direction::Forward];
}

/// All of a solid's boundary that lies in one plane and faces one way.
///
/// A forward difference is the section before the plane less the section after it, and a backward
/// difference the reverse. It is never empty, and may be in several pieces.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Difference<T: Coord, const N: usize> {
    axis: usize,
    part: Part,
    coord: PhantomData<T>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Part {
    ordinal: i128,
    direction: Direction,
    /// `None` in one dimension, where a difference is a point.
    projection: Option<RawEvm>,
}

impl<T: Coord, const N: usize> Difference<T, N> {
    pub(crate) fn all(
        solid: &RawEvm,
        axis: usize,
    ) -> Result<impl ExactSizeIterator<Item = Self> + use<T, N>, Error> {
        Ok(parts(solid, axis)?.into_iter().map(move |part| Difference {
            axis,
            part,
            coord: PhantomData,
        }))
    }

    /// The axis that it lies across. O(1).
    pub fn axis(&self) -> usize {
        self.axis
    }

    /// Where it lies on that axis. O(1).
    pub fn coordinate(&self) -> T {
        from_ordinal(self.part.ordinal)
    }

    /// The direction of its outward normal. O(1).
    pub fn direction(&self) -> Direction {
        self.part.direction
    }

    /// Its extreme vertices as points of the solid's space, in lexicographic order. O(1) each.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = [T; N]> + Clone {
        let projection = self.part.projection.as_ref();
        (0..projection.map_or(1, RawEvm::len)).map(move |index| {
            std::array::from_fn(|axis| match projection.filter(|_| axis != self.axis) {
                Some(rest) => {
                    from_ordinal(rest.ordinal(index, axis - usize::from(axis > self.axis)))
                }
                None => self.coordinate(),
            })
        })
    }

    /// It as a solid of the other axes. `M` must be `N − 1`, or the call does not compile. O(1).
    pub fn to_evm<const M: usize>(&self) -> Evm<T, M> {
        const { assert!(M + 1 == N, "a difference has one dimension less than its solid") };
        self.part.projection.clone().map(evm_of).unwrap_or_default()
    }
}

fn parts(solid: &RawEvm, axis: usize) -> Result<Vec<Part>, Error> {
    let solid = solid.with_first_axis(axis)?;
    with_key_type!(solid.chart().width(), K => {
        let packing = solid.packing::<K>();
        let faces = Faces::new(packing, 0).of(solid.keys())?;
        let of_side = |direction, (faces, waiting): (_, Hold)| {
            drop(waiting);
            let (vertices, _hold) = par::held(corners::of_faces(packing, faces)?)?;
            let (mut parts, mut hold) = (Vec::new(), Hold::default());
            for couplet in packing.couplets(&vertices, 0) {
                let ordinal = solid.chart().scale(0).ordinal(packing.get(couplet[0], 0));
                let projection = (solid.dims() > 1).then(|| solid.projection(couplet)).transpose()?;
                parts.push(Part { ordinal, direction, projection });
                hold.grow_to(bytes_of(&parts))?;
                checkpoint()?;
            }
            Ok(parts)
        };
        let [backward, forward] = faces.sides.map(par::held);
        let (parts, forward): (Result<_, Error>, _) = par::join_if(
            solid.len() >= 1 << 12,
            || of_side(Direction::Backward, backward?),
            || of_side(Direction::Forward, forward?),
        );
        let mut parts = parts?;
        parts.append(&mut forward?);
        parts.sort_by_key(|part| part.ordinal);
        Ok(parts)
    })
}

/// The differences across one axis, cut into disjoint blocks that are flat on it.
pub(crate) struct Faces<K> {
    packing: Packing<K>,
    axis: usize,
    /// The faces of each [`Direction`], in no order.
    pub sides: [Vec<Block<K>>; 2],
}

impl<K: Key> Faces<K> {
    pub fn new(packing: Packing<K>, axis: usize) -> Self {
        Faces { packing, axis, sides: Default::default() }
    }

    /// Adds those of the solid that sorted `keys` form on the axes from this one.
    pub fn of(self, keys: &[K]) -> Result<Self, Error> {
        if keys.is_empty() { Ok(self) } else { decompose(keys, self.packing, self.axis, self) }
    }

    /// Keeps `block`, flattened to where `at` lies on the axis.
    #[inline(always)]
    fn push(&mut self, direction: Direction, block: Block<K>, at: K) {
        let along = self.packing.mask(self.axis);
        let [lo, hi] = [block.lo, block.hi].map(|corner| corner & !along | at & along);
        self.sides[direction as usize].push(Block { lo, hi });
    }
}

impl<K: Key> Observer<K> for Faces<K> {
    fn fork(&self) -> Self {
        Faces::new(self.packing, self.axis)
    }

    fn absorb(&mut self, fork: Self) {
        self.sides.iter_mut().zip(fork.sides).for_each(|(faces, more)| faces.extend(more));
    }

    #[inline(always)]
    fn bytes(&self) -> usize {
        self.sides.iter().map(bytes_of).sum()
    }

    #[inline(always)]
    fn ended(&mut self, face: Block<K>) {
        self.push(Direction::Forward, face, face.lo);
    }

    #[inline(always)]
    fn opened(&mut self, face: Block<K>) {
        self.push(Direction::Backward, face, face.lo);
    }
}
