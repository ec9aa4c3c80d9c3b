//! The typed face of the measures.

use evm_core::internal::{RawEvm, measure_overflow, solid_of, with_key_type};
use evm_core::{Coord, CoordType, Error, Evm, Integer, Quantity};

use crate::{Measures, bit_planes, boxes};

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
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    #[doc(alias = "volume", alias = "area")]
    fn content(&self) -> Result<T::Content, Error> {
        T::Content::try_from(&self.content_quantity())
    }

    /// The perimeter or surface area, cavities included. In 1D, the number of end points.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    #[doc(alias = "surface_area", alias = "perimeter")]
    fn boundary_content(&self) -> Result<T::Content, Error> {
        T::Content::try_from(&self.measures().boundary_content())
    }

    /// The number of pairs of unit cells that share a facet.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    fn contacts(&self) -> Result<u128, Error>
    where
        T: Integer,
    {
        self.measures().contacts().as_ref().map_or(Err(measure_overflow()), u128::try_from)
    }

    /// The number of pairs of unit cells that are neighbours along each axis.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if one does not fit.
    fn contacts_per_axis(&self) -> Result<[u128; N], Error>
    where
        T: Integer,
    {
        let mut contacts = [0; N];
        for (slot, exact) in
            contacts.iter_mut().zip(self.measures().contacts_per_axis().unwrap_or_default())
        {
            *slot = u128::try_from(&exact)?;
        }
        Ok(contacts)
    }
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

impl<T: Coord, const N: usize> Measure<T, N> for Evm<T, N> {
    fn measures(&self) -> Measures {
        measures(solid_of(self), T::TYPE)
    }

    fn content_quantity(&self) -> Quantity {
        content(solid_of(self), T::TYPE)
    }
}

fn measures(solid: &RawEvm, coord_type: CoordType) -> Measures {
    with_key_type!(solid.chart().width(), K => {
        bit_planes::measures::<K>(solid, coord_type)
            .unwrap_or_else(|| boxes::measures::<K>(solid, coord_type))
    })
}

fn content(solid: &RawEvm, coord_type: CoordType) -> Quantity {
    with_key_type!(solid.chart().width(), K => {
        bit_planes::measures::<K>(solid, coord_type)
            .map_or_else(|| boxes::content::<K>(solid, coord_type, 0), |measures| measures.content)
    })
}
