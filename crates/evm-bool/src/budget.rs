//! Operations that give up instead of exhausting memory.

use std::borrow::Borrow;

use evm_core::internal::{evm_of, solid_of};
use evm_core::{Coord, Error, Evm, Hyperbox};

use crate::boolean::{corner_list, raw_solids};
use crate::morphology::{self, Morph};
use crate::{Operation, StructuringBox, untyped};

/// A limit on the size of a result, and the operations that keep to it.
///
/// k boxes can have on the order of k^N extreme vertices, so a few kilobytes of input can ask for
/// more memory than any machine has. Where the input is not yours, use these forms of the
/// [`Boolean`](crate::Boolean) and [`Morphology`](crate::Morphology) operations. They give the same
/// results at the same cost.
///
/// A result with more vertices than the budget is always refused, and early: memory stays within a
/// few hundred bytes for each vertex of the budget and the operands. To keep that promise, a
/// smaller result is refused too if the solids and boxes on the way to it outnumber the budget and
/// the operands four times over. That is rare, but for erosion, opening and closing, which work on
/// the space around the solid.
///
/// Every operation may also fail with [`Error::TooManyCoordinates`], from 9 dimensions up. A
/// [`Context`](evm_core::Context) sets such a limit for all work, and one on memory too.
///
/// ```
/// use evm_bool::Budget;
/// use evm_core::{Error, Hyperbox};
///
/// // 100 slabs across each of six axes leave 99^6 holes.
/// let slab = |axis: usize, at: i32| {
///     let (mut min, mut max) = ([0; 6], [199; 6]);
///     (min[axis], max[axis]) = (at, at + 1);
///     Hyperbox::new(min, max).unwrap()
/// };
/// let slabs = (0..600).map(|index| slab(index % 6, index as i32 / 6 * 2));
/// let budget = Budget::new(100_000);
/// assert!(matches!(budget.from_boxes(slabs), Err(Error::OverBudget { .. })));
/// assert_eq!(budget.from_boxes([slab(0, 0), slab(0, 2)])?.vertex_count(), 128);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Budget {
    vertices: usize,
}

impl Budget {
    /// The budget that refuses nothing.
    pub const UNLIMITED: Self = Budget::new(untyped::ANY);

    /// The budget that allows each result this many extreme `vertices`.
    pub const fn new(vertices: usize) -> Self {
        Budget { vertices }
    }

    /// The extreme vertices that each result may have.
    pub const fn vertices(self) -> usize {
        self.vertices
    }

    /// [`Boolean::combine`](crate::Boolean::combine).
    ///
    /// # Errors
    ///
    /// [`Error::OverBudget`].
    pub fn combine<T: Coord, const N: usize>(
        self,
        a: &Evm<T, N>,
        b: &Evm<T, N>,
        operation: Operation,
    ) -> Result<Evm<T, N>, Error> {
        untyped::combine(solid_of(a), solid_of(b), operation, self.vertices).map(evm_of)
    }

    /// [`Boolean::from_boxes`](crate::Boolean::from_boxes).
    ///
    /// # Errors
    ///
    /// [`Error::OverBudget`].
    pub fn from_boxes<T: Coord, const N: usize>(
        self,
        boxes: impl IntoIterator<Item: Borrow<Hyperbox<T, N>>>,
    ) -> Result<Evm<T, N>, Error> {
        untyped::union_of_boxes(corner_list(boxes)?, self.vertices).map(evm_of)
    }

    /// [`Boolean::union_all`](crate::Boolean::union_all).
    ///
    /// # Errors
    ///
    /// [`Error::OverBudget`].
    pub fn union_all<T: Coord, const N: usize>(
        self,
        solids: impl IntoIterator<Item: Borrow<Evm<T, N>>>,
    ) -> Result<Evm<T, N>, Error> {
        untyped::union_all(N, raw_solids(solids)?, self.vertices).map(evm_of)
    }

    /// [`Boolean::intersection_all`](crate::Boolean::intersection_all).
    ///
    /// # Errors
    ///
    /// [`Error::OverBudget`].
    pub fn intersection_all<T: Coord, const N: usize>(
        self,
        solids: impl IntoIterator<Item: Borrow<Evm<T, N>>>,
    ) -> Result<Option<Evm<T, N>>, Error> {
        Ok(untyped::intersection_all(raw_solids(solids)?, self.vertices)?.map(evm_of))
    }

    /// [`Morphology::dilate`](crate::Morphology::dilate).
    ///
    /// # Errors
    ///
    /// Its own, and [`Error::OverBudget`].
    pub fn dilate<T: Coord, const N: usize>(
        self,
        solid: &Evm<T, N>,
        by: &StructuringBox<T, N>,
    ) -> Result<Evm<T, N>, Error> {
        morphology::apply(solid, by, Morph::Dilate, self.vertices)
    }

    /// [`Morphology::erode`](crate::Morphology::erode).
    ///
    /// # Errors
    ///
    /// Its own, and [`Error::OverBudget`].
    pub fn erode<T: Coord, const N: usize>(
        self,
        solid: &Evm<T, N>,
        by: &StructuringBox<T, N>,
    ) -> Result<Evm<T, N>, Error> {
        morphology::apply(solid, by, Morph::Erode, self.vertices)
    }

    /// [`Morphology::open`](crate::Morphology::open).
    ///
    /// # Errors
    ///
    /// [`Error::OverBudget`].
    pub fn open<T: Coord, const N: usize>(
        self,
        solid: &Evm<T, N>,
        by: &StructuringBox<T, N>,
    ) -> Result<Evm<T, N>, Error> {
        morphology::apply(solid, by, Morph::Open, self.vertices)
    }

    /// [`Morphology::close`](crate::Morphology::close).
    ///
    /// # Errors
    ///
    /// Its own, and [`Error::OverBudget`].
    pub fn close<T: Coord, const N: usize>(
        self,
        solid: &Evm<T, N>,
        by: &StructuringBox<T, N>,
    ) -> Result<Evm<T, N>, Error> {
        morphology::apply(solid, by, Morph::Close, self.vertices)
    }
}
