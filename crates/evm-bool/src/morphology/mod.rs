//! Dilation, erosion, opening and closing by a box.

mod bit_volume;
mod edges;
mod grow;
pub mod operations;
mod structuring_box;

use evm_core::internal::{
    Overspent, RawEvm, coordinate_overflow, evm_of, from_ordinal, ordinal, solid_of,
};
use evm_core::{Coord, Error, Evm};

use crate::Budget;
use crate::boolean::Sealed;
use operations::Failure;
use structuring_box::Margin;
pub use structuring_box::StructuringBox;

/// Morphology of an [`Evm`] by a [`StructuringBox`]. The trait is sealed.
///
/// Space is unbounded, so nothing is clipped at the edge of a grid. On a grid, a radius `r` acts as
/// a window of `2r + 1` cells does. On floats the coordinates of a dilation or erosion are rounded;
/// an opening or closing has only coordinates of the solid itself.
///
/// ```
/// use evm_bool::{Boolean, Morphology, StructuringBox};
/// use evm_core::{Evm, Hyperbox};
///
/// let pad = Hyperbox::new([0, 0], [10, 10])?;
/// let with_wire = Evm::from_boxes([pad, Hyperbox::new([10, 4], [90, 6])?]);
/// assert_eq!(with_wire.open(&StructuringBox::radius(2)?), Evm::from(pad));
/// # Ok::<(), evm_core::Error>(())
/// ```
///
/// # Cost
///
/// That of [`Evm::boxes`] and [`from_boxes`](crate::Boolean::from_boxes), or O(v) on voxel data. It
/// does not depend on the size of the structuring box.
pub trait Morphology<T: Coord, const N: usize>: Sized + Sealed {
    /// Every sum of a point of the solid and a point of `by`.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] if the result leaves the range of `T`.
    fn dilate(&self, by: &StructuringBox<T, N>) -> Result<Self, Error>;

    /// The offsets by which `by` can be moved to lie within the solid, regularized: a part exactly
    /// as wide as the box vanishes.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] if the result leaves the range of `T`, which takes a box that
    /// does not contain the origin.
    fn erode(&self, by: &StructuringBox<T, N>) -> Result<Self, Error>;

    /// Erosion, then dilation: removes the parts no wider than `by`.
    fn open(&self, by: &StructuringBox<T, N>) -> Self;

    /// Dilation, then erosion: fills the gaps no wider than `by`.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] if `T` is a float or has 128 bits and the dilation leaves its
    /// range.
    fn close(&self, by: &StructuringBox<T, N>) -> Result<Self, Error>;
}

/// An operation on the untyped solid, with a limit on the work.
type Untyped = fn(&RawEvm, &[Margin], usize) -> Result<RawEvm, Failure>;

pub fn apply<T: Coord, const N: usize>(
    solid: &Evm<T, N>,
    by: &StructuringBox<T, N>,
    operation: Untyped,
    budget: Budget,
) -> Result<Evm<T, N>, Error> {
    if solid.is_empty() {
        return Ok(solid.clone());
    }
    let result = budget.admit(
        match operation(solid_of(solid), by.margins(), budget.limit(solid.vertex_count())) {
            Ok(result) => Ok(result),
            Err(Failure::Overspent) => Err(Overspent),
            Err(Failure::Overflow(axis)) => return Err(coordinate_overflow(axis, T::TYPE)),
        },
    )?;
    let leaves_range = |&axis: &usize| {
        let survives = |value| ordinal(from_ordinal::<T>(value)) == Some(value);
        let (min, max) = result.range(axis);
        !survives(min) || !survives(max)
    };
    match (0..N).filter(|_| !result.is_empty()).find(leaves_range) {
        Some(axis) => Err(coordinate_overflow(axis, T::TYPE)),
        None => Ok(evm_of(result)),
    }
}

impl<T: Coord, const N: usize> Morphology<T, N> for Evm<T, N> {
    fn dilate(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        Budget::UNLIMITED.dilate(self, by)
    }

    fn erode(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        Budget::UNLIMITED.erode(self, by)
    }

    fn open(&self, by: &StructuringBox<T, N>) -> Self {
        let opened = Budget::UNLIMITED.open(self, by);
        opened.unwrap_or_else(|_| unreachable!("an opening lies within the solid"))
    }

    fn close(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        Budget::UNLIMITED.close(self, by)
    }
}
