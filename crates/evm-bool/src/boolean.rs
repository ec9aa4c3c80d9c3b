//! The typed face of the operations.

use std::borrow::Borrow;

use evm_core::internal::{Hold, PointList, RawEvm, corners_of, evm_of, infallibly, solid_of};
use evm_core::{Coord, Error, Evm, Hyperbox};

use crate::Operation;
use crate::untyped::{self, ANY};

/// Set operations on [`Evm`]. The trait is sealed.
///
/// All are regularized: solids that only touch have an empty intersection, and their union has no
/// inner wall.
///
/// # Cost
///
/// O(v) on voxel data and in the plane, and O(v log v) on boxes of like size in any dimension. The
/// worst case is that of the papers' sweep, which bars that cross or pass each other in great
/// numbers can approach. The result itself can have on the order of k^N vertices for k boxes;
/// a [`Budget`](crate::Budget) turns that into an error.
///
/// # Panics
///
/// From 9 dimensions up, if the operands together have
/// [too many distinct coordinates](Error::TooManyCoordinates). [`Budget`](crate::Budget) and
/// [`Context::attempt`](evm_core::Context::attempt) give that as an error.
pub trait Boolean<T: Coord, const N: usize>: Sized + Sealed {
    /// The result of `operation`, with this solid as its first operand.
    fn combine(&self, other: &Self, operation: Operation) -> Self;

    /// What is in either solid.
    fn union(&self, other: &Self) -> Self {
        self.combine(other, Operation::Union)
    }

    /// What is in both solids.
    #[doc(alias = "intersect")]
    fn intersection(&self, other: &Self) -> Self {
        self.combine(other, Operation::Intersection)
    }

    /// What is in this solid and not in `other`.
    #[doc(alias = "subtract")]
    fn difference(&self, other: &Self) -> Self {
        self.combine(other, Operation::Difference)
    }

    /// What is in exactly one of the solids: the same as `^`, and always O(v).
    #[doc(alias = "xor")]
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
    #[doc(alias = "intersects", alias = "is_disjoint")]
    fn overlaps(&self, other: &Self) -> bool;
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

pub fn raw_solids<T: Coord, const N: usize>(
    solids: impl IntoIterator<Item: Borrow<Evm<T, N>>>,
) -> Result<Vec<RawEvm>, Error> {
    let (mut list, mut hold) = (Vec::new(), Hold::default());
    for solid in solids {
        list.push(solid_of(solid.borrow()).clone());
        hold.grow_to(size_of_val(&list[..]))?;
    }
    Ok(list)
}

pub fn corner_list<T: Coord, const N: usize>(
    boxes: impl IntoIterator<Item: Borrow<Hyperbox<T, N>>>,
) -> Result<PointList, Error> {
    let mut corners = PointList::new(N);
    corners.extend(boxes.into_iter(), 2, |corners, hyperbox| {
        corners_of(hyperbox.borrow()).iter().for_each(|corner| corners.push(corner));
        Ok(())
    })?;
    Ok(corners)
}

impl<T: Coord, const N: usize> Boolean<T, N> for Evm<T, N> {
    fn combine(&self, other: &Self, operation: Operation) -> Self {
        evm_of(infallibly(|| untyped::combine(solid_of(self), solid_of(other), operation, ANY)))
    }

    fn from_boxes(boxes: impl IntoIterator<Item: Borrow<Hyperbox<T, N>>>) -> Self {
        evm_of(infallibly(|| untyped::union_of_boxes(corner_list(boxes)?, ANY)))
    }

    fn union_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        evm_of(infallibly(|| untyped::union_all(N, raw_solids(solids)?, ANY)))
    }

    fn intersection_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Option<Self> {
        infallibly(|| untyped::intersection_all(raw_solids(solids)?, ANY)).map(evm_of)
    }

    fn symmetric_difference_all(solids: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        let solids = infallibly(|| raw_solids(solids));
        evm_of(infallibly(|| RawEvm::xor_all(N, &solids.iter().collect::<Vec<_>>())?.admitted()))
    }

    fn is_subset(&self, other: &Self) -> bool {
        infallibly(|| untyped::is_subset(solid_of(self), solid_of(other)))
    }

    fn overlaps(&self, other: &Self) -> bool {
        infallibly(|| untyped::overlaps(solid_of(self), solid_of(other)))
    }
}
