//! The typed face of the measures.

use evm_core::internal::{Metric, infallibly, measure_overflow, solid_of};
use evm_core::{Coord, Error, Evm, Integer, Quantity};

use crate::centroid::centroid;
use crate::distances::distances;
use crate::untyped::{content, measures};
use crate::{Distances, Measures};

/// Measures of an [`Evm`]. The trait is sealed.
///
/// The plain methods give `u128` for integer solids and `f64` for float ones.
/// [`measures`](Self::measures) and [`content_quantity`](Self::content_quantity) have no upper limit.
///
/// # Cost
///
/// O(v) on voxel data, else that of [`Evm::boxes`], without storing the boxes.
pub trait Measure<T: Coord, const N: usize>: Sealed {
    /// Every measure at once, for little more than the cost of one.
    fn measures(&self) -> Measures;

    /// The length, area or volume as a [`Quantity`], which cannot overflow.
    fn content_quantity(&self) -> Quantity;

    /// The length, area or volume: on a grid, the number of cells.
    ///
    /// If every coordinate is a bare float literal, give one its type, or `content()?` does not
    /// compile:
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_measure::Measure;
    ///
    /// assert_eq!(Evm::from(Hyperbox::new([0.0, 0.0], [0.5f64, 3.0])?).content()?, 1.5);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    #[doc(alias = "volume", alias = "area")]
    fn content(&self) -> Result<T::Content, Error>;

    /// The perimeter or surface area, cavities included. In 1D, the number of end points.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    #[doc(alias = "surface_area", alias = "perimeter")]
    fn boundary_content(&self) -> Result<T::Content, Error>;

    /// The number of pairs of unit cells that share a facet.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    fn contacts(&self) -> Result<u128, Error>
    where
        T: Integer;

    /// The number of pairs of unit cells that are neighbours along each axis.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if one does not fit.
    fn contacts_per_axis(&self) -> Result<[u128; N], Error>
    where
        T: Integer;

    /// The centre of mass, rounded, unless the solid is empty. Cell `[0, 0]` has `[0.5, 0.5]`.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_measure::Measure;
    ///
    /// assert_eq!(Evm::from(Hyperbox::new([0, 2], [3, 4])?).centroid(), Some([1.5, 3.0]));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn centroid(&self) -> Option<[f64; N]>;

    /// The [`Distances`] between the border cells of the two solids, whose cells have the sides
    /// `spacing`, unless one is empty. O(b log b) for b border cells.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a spacing is not positive, or a solid has over 2^32 facets of
    /// cells. [`Error::UnsupportedGrid`] if the box around both has 2^63 cells or more.
    fn distances(&self, other: &Self, spacing: [f64; N]) -> Result<Option<Distances>, Error>
    where
        T: Integer;
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

impl<T: Coord, const N: usize> Measure<T, N> for Evm<T, N> {
    fn measures(&self) -> Measures {
        infallibly(|| measures(solid_of(self), T::TYPE))
    }

    fn content_quantity(&self) -> Quantity {
        infallibly(|| content(solid_of(self), T::TYPE))
    }

    fn content(&self) -> Result<T::Content, Error> {
        T::Content::try_from(&content(solid_of(self), T::TYPE)?)
    }

    fn boundary_content(&self) -> Result<T::Content, Error> {
        T::Content::try_from(&measures(solid_of(self), T::TYPE)?.boundary_content())
    }

    fn contacts(&self) -> Result<u128, Error> {
        let contacts = measures(solid_of(self), T::TYPE)?.contacts();
        contacts.as_ref().map_or(Err(measure_overflow()), u128::try_from)
    }

    fn contacts_per_axis(&self) -> Result<[u128; N], Error> {
        let (mut contacts, exact) =
            ([0; N], measures(solid_of(self), T::TYPE)?.contacts_per_axis());
        for (slot, exact) in contacts.iter_mut().zip(exact.unwrap_or_default()) {
            *slot = u128::try_from(&exact)?;
        }
        Ok(contacts)
    }

    fn centroid(&self) -> Option<[f64; N]> {
        infallibly(|| centroid(solid_of(self), T::TYPE))?.try_into().ok()
    }

    fn distances(&self, other: &Self, spacing: [f64; N]) -> Result<Option<Distances>, Error> {
        distances([solid_of(self), solid_of(other)], &Metric::upright(&spacing)?)
    }
}
