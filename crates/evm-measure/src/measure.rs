//! The typed face of the measures.

use evm_core::internal::{Solid, solid_of, with_key_type};
use evm_core::{Coord, CoordType, Error, Evm, Integer, Quantity};

use crate::{Measures, bit_planes, boxes};

/// Measures of an [`Evm`]. The trait is sealed.
///
/// The plain methods give `u128` for integer solids and `f64` for float ones.
/// [`measures`](Self::measures) and [`exact_content`](Self::exact_content) have no upper limit.
///
/// # Cost
///
/// O(v) on voxel data, else that of [`Evm::boxes`], without storing the boxes.
pub trait Measure<T: Coord, const N: usize>: Sealed {
    /// Every measure at once, for little more than the cost of one.
    fn measures(&self) -> Measures;

    /// The length, area or volume, however large.
    fn exact_content(&self) -> Quantity;

    /// The length, area or volume: on a grid, the number of cells.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    fn content(&self) -> Result<T::Measure, Error> {
        T::Measure::try_from(&self.exact_content())
    }

    /// The perimeter or surface area, cavities included. In 1D, the number of end points.
    ///
    /// # Errors
    ///
    /// [`Error::MeasureOverflow`] if it does not fit.
    fn boundary_content(&self) -> Result<T::Measure, Error> {
        T::Measure::try_from(&self.measures().boundary_content())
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
        self.measures().contacts().as_ref().map_or(Err(Error::MeasureOverflow), u128::try_from)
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

    fn exact_content(&self) -> Quantity {
        content(solid_of(self), T::TYPE)
    }
}

fn measures(solid: &Solid, coord_type: CoordType) -> Measures {
    with_key_type!(solid.frame().width(), K => {
        bit_planes::measures::<K>(solid, coord_type)
            .unwrap_or_else(|| boxes::measures::<K>(solid, coord_type))
    })
}

fn content(solid: &Solid, coord_type: CoordType) -> Quantity {
    with_key_type!(solid.frame().width(), K => {
        bit_planes::measures::<K>(solid, coord_type)
            .map_or_else(|| boxes::content::<K>(solid, coord_type, 0), |measures| measures.content)
    })
}
