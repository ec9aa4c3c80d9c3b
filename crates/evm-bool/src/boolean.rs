//! The typed face of the operations.

use std::borrow::Borrow;

use evm_core::internal::{PointList, Solid, corners_of, evm_of, solid_of};
use evm_core::{Coord, Evm, Hyperbox};

use crate::combine::{combine, first_vertex_position};
use crate::{Operation, cover, many};

/// Set operations on [`Evm`]. The trait is sealed.
///
/// All are regularized: solids that only touch have an empty intersection, and their union has no
/// inner wall.
///
/// # Cost
///
/// O(v) on voxel data and in the plane, and O(v log v) on boxes of like size in any dimension. The
/// worst case is that of the papers' sweep, which bars that cross or pass each other in great
/// numbers can approach. The result itself can have on the order of k^N vertices for k boxes.
pub trait Boolean<T: Coord, const N: usize>: Sized + Sealed {
    /// The result of `operation`, with this solid as its first operand.
    #[must_use]
    fn combine(&self, other: &Self, operation: Operation) -> Self;

    /// What is in either solid.
    #[must_use]
    fn union(&self, other: &Self) -> Self {
        self.combine(other, Operation::Union)
    }

    /// What is in both solids.
    #[must_use]
    fn intersection(&self, other: &Self) -> Self {
        self.combine(other, Operation::Intersection)
    }

    /// What is in this solid and not in `other`.
    #[must_use]
    fn difference(&self, other: &Self) -> Self {
        self.combine(other, Operation::Difference)
    }

    /// What is in exactly one of the solids: the same as `^`, and always O(v).
    #[must_use]
    fn symmetric_difference(&self, other: &Self) -> Self {
        self.combine(other, Operation::SymmetricDifference)
    }

    /// The union of `boxes`, which may overlap. O(k log k + v) for k boxes of like size, and a box
    /// that others hide costs little.
    ///
    /// ```
    /// use evm_bool::Boolean;
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let cross = Evm::from_boxes([Hyperbox::new([0, 1], [3, 2])?, Hyperbox::new([1, 0], [2, 3])?]);
    /// assert_eq!(cross.vertex_count(), 12);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn from_boxes(boxes: impl IntoIterator<Item: Borrow<Hyperbox<T, N>>>) -> Self;

    /// The union of any number of solids, in a balanced tree of operations.
    fn union_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self;

    /// The intersection of the solids, smallest first, stopping once it is empty. `None` if there
    /// is no solid, since all of space is not one.
    fn intersection_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Option<Self>;

    /// What is in an odd number of the solids. O(v log k) for k solids.
    fn symmetric_difference_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self;

    /// Whether all of this solid is in `other`. Stops soon after the first place, along axis 0,
    /// where it is not.
    fn is_subset(&self, other: &Self) -> bool;

    /// Whether the interiors meet; touching is not enough. Stops soon after the first place, along
    /// axis 0, where they do.
    fn overlaps(&self, other: &Self) -> bool;
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

fn untyped<T: Coord, const N: usize>(
    solids: impl IntoIterator<Item: Borrow<Evm<T, N>>>,
) -> Vec<Solid> {
    solids.into_iter().map(|solid| solid_of(solid.borrow()).clone()).collect()
}

impl<T: Coord, const N: usize> Boolean<T, N> for Evm<T, N> {
    fn combine(&self, other: &Self, operation: Operation) -> Self {
        evm_of(combine(solid_of(self), solid_of(other), operation))
    }

    fn from_boxes(boxes: impl IntoIterator<Item: Borrow<Hyperbox<T, N>>>) -> Self {
        let boxes = boxes.into_iter();
        let mut corners = PointList::new(N);
        corners.reserve(2 * boxes.size_hint().0);
        boxes.for_each(|hyperbox| {
            let [min, max] = corners_of(hyperbox.borrow());
            corners.push(&min);
            corners.push(&max);
        });
        evm_of(cover::union_of_boxes(corners))
    }

    fn union_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        evm_of(many::union_all(N, untyped(solids)))
    }

    fn intersection_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Option<Self> {
        many::intersection_all(untyped(solids)).map(evm_of)
    }

    fn symmetric_difference_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        evm_of(Solid::xor_all(N, &untyped(solids).iter().collect::<Vec<_>>()))
    }

    fn is_subset(&self, other: &Self) -> bool {
        let sticks_out = |(inner, outer): (Hyperbox<T, N>, Hyperbox<T, N>)| {
            (0..N).any(|axis| {
                inner.min()[axis] < outer.min()[axis] || inner.max()[axis] > outer.max()[axis]
            })
        };
        !self.bounds().zip(other.bounds()).is_some_and(sticks_out)
            && first_vertex_position(solid_of(self), solid_of(other), Operation::Difference)
                .is_none()
    }

    fn overlaps(&self, other: &Self) -> bool {
        first_vertex_position(solid_of(self), solid_of(other), Operation::Intersection).is_some()
    }
}
