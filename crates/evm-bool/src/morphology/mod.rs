//! Dilation, erosion, opening and closing by a box or a ball.

mod ball;
mod bit_volume;
mod displacement;
mod edges;
mod grow;
mod operations;
mod structuring_box;

use evm_core::internal::{checked_evm_of, infallibly, solid_of};
use evm_core::{Coord, Error, Evm};

use crate::boolean::Sealed;
use crate::untyped::ANY;
pub use ball::{Ball, Offsets};
pub use operations::Morph;
pub use structuring_box::{Margin, StructuringBox};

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
///
/// # Errors
///
/// From 9 dimensions up, each may also meet [`Error::TooManyCoordinates`].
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
    ///
    /// # Panics
    ///
    /// Where [`Budget::open`](crate::Budget::open) gives [`Error::TooManyCoordinates`].
    fn open(&self, by: &StructuringBox<T, N>) -> Self;

    /// Dilation, then erosion: fills the gaps no wider than `by`.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] if `T` is a float or has 128 bits and the dilation leaves its
    /// range.
    fn close(&self, by: &StructuringBox<T, N>) -> Result<Self, Error>;
}

pub fn apply<T: Coord, const N: usize>(
    solid: &Evm<T, N>,
    by: &StructuringBox<T, N>,
    morph: Morph,
    vertices: usize,
) -> Result<Evm<T, N>, Error> {
    checked_evm_of(morph.apply(solid_of(solid), T::TYPE, by.margins(), vertices)?)
}

impl<T: Coord, const N: usize> Morphology<T, N> for Evm<T, N> {
    fn dilate(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        apply(self, by, Morph::Dilate, ANY)
    }

    fn erode(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        apply(self, by, Morph::Erode, ANY)
    }

    fn open(&self, by: &StructuringBox<T, N>) -> Self {
        infallibly(|| apply(self, by, Morph::Open, ANY))
    }

    fn close(&self, by: &StructuringBox<T, N>) -> Result<Self, Error> {
        apply(self, by, Morph::Close, ANY)
    }
}
