//! The typed face of components, boundaries and the Euler characteristic.

use evm_core::internal::{check_axis, check_order, evm_of, infallibly, solid_of};
use evm_core::{Coord, Error, Evm};

use crate::{Boundary, Components, Connectivity, Difference, components, euler};

/// The components, cavities and boundary of an [`Evm`]. The trait is sealed.
///
/// # Cost
///
/// Unless a method says otherwise: O(v) on voxel data, else that of [`Evm::boxes`] and a sort of
/// the boxes for each axis, plus the number of pairs of them that touch. No solid is expanded to
/// its grid.
///
/// # Panics
///
/// If a solid falls into 2^32 boxes or has 2^31 boundary elements of one dimension, which takes
/// over 48 GB. The Euler characteristic needs room for twice the distinct coordinates, so from 9
/// dimensions up it may meet [too many](Error::TooManyCoordinates).
/// [`Context::attempt`](evm_core::Context::attempt) gives either as an error.
pub trait Topology<T: Coord, const N: usize>: Sealed {
    /// The components that shared facets hold together: [`Connectivity::FACE`].
    fn components(&self) -> Components<T, N> {
        self.components_with(Connectivity::FACE)
    }

    /// The components at any connectivity.
    fn components_with(&self, connectivity: Connectivity) -> Components<T, N>;

    /// The bounded components of the space around the solid. `connectivity` is that of the space:
    /// at [`Connectivity::FULL`], a hollow that meets the outside in one point is no cavity.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::{Connectivity, Topology};
    ///
    /// let block = Evm::from(Hyperbox::new([0; 3], [3; 3])?);
    /// let hollow = &block ^ Evm::from(Hyperbox::new([1; 3], [2; 3])?);
    /// assert_eq!(hollow.cavities(Connectivity::FACE).len(), 1);
    /// assert_eq!(hollow.fill_cavities(Connectivity::FACE), block);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn cavities(&self, connectivity: Connectivity) -> Components<T, N>;

    /// The solid together with its [`cavities`](Self::cavities).
    fn fill_cavities(&self, connectivity: Connectivity) -> Evm<T, N>;

    /// The Euler characteristic of the closed solid, in which a shared corner joins.
    ///
    /// In 2D it is components less holes, and in 3D components less tunnels plus cavities, with
    /// the solid at full connectivity and the space around it at face connectivity.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Topology;
    ///
    /// let plate = Evm::from(Hyperbox::new([0, 0, 0], [3, 3, 1])?);
    /// let ring = &plate ^ Evm::from(Hyperbox::new([1, 1, 0], [2, 2, 1])?);
    /// assert_eq!((plate.euler_characteristic(), ring.euler_characteristic()), (1, 0));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn euler_characteristic(&self) -> i64;

    /// The forward and backward differences across `axis`, by rising coordinate, the backward one
    /// first where a plane has both. Costs what [`Evm::boxes`] does, and a sort of their corners.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::{Direction, Topology};
    ///
    /// let step = Evm::from(Hyperbox::new([0, 0], [4, 1])?) ^ Evm::from(Hyperbox::new([0, 1], [3, 2])?);
    /// let tread = step.differences(1)?.nth(1).unwrap();
    /// assert_eq!((tread.coordinate(), tread.direction()), (1, Direction::Forward));
    /// assert_eq!(tread.to_evm(), Evm::from(Hyperbox::new([3], [4])?));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn differences(
        &self,
        axis: usize,
    ) -> Result<impl ExactSizeIterator<Item = Difference<T, N>> + use<Self, T, N>, Error>;

    /// The whole boundary: the elements that any axis order finds.
    ///
    /// Each element is cut into boxes once for each axis that it spans, so time is near-linear in
    /// the size of the result. That is about `3^N` elements for each box of the solid.
    fn boundary(&self) -> Boundary<T, N>;

    /// The part of the boundary that the papers' Algorithm 4 finds: the facets across `order[0]`,
    /// their facets across `order[1]`, and so on. Each element is cut into boxes once.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`] or [`Error::RepeatedAxis`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Topology;
    ///
    /// let cube = Evm::from(Hyperbox::new([0; 3], [1; 3])?);
    /// assert_eq!(cube.boundary_along([2, 0, 1])?.counts(), [8, 4, 2]);
    /// assert!(cube.boundary_along([0, 0, 1]).is_err());
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn boundary_along(&self, order: [usize; N]) -> Result<Boundary<T, N>, Error>;
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

impl<T: Coord, const N: usize> Topology<T, N> for Evm<T, N> {
    fn components_with(&self, connectivity: Connectivity) -> Components<T, N> {
        infallibly(|| Components::of(solid_of(self), connectivity))
    }

    fn cavities(&self, connectivity: Connectivity) -> Components<T, N> {
        infallibly(|| {
            Components::of(
                &components::cavities(solid_of(self), T::TYPE, connectivity)?,
                connectivity,
            )
        })
    }

    fn fill_cavities(&self, connectivity: Connectivity) -> Evm<T, N> {
        self ^ evm_of(infallibly(|| components::cavities(solid_of(self), T::TYPE, connectivity)))
    }

    fn euler_characteristic(&self) -> i64 {
        infallibly(|| euler::characteristic(solid_of(self)))
    }

    fn differences(
        &self,
        axis: usize,
    ) -> Result<impl ExactSizeIterator<Item = Difference<T, N>> + use<T, N>, Error> {
        check_axis(axis, N)?;
        Difference::all(solid_of(self), axis)
    }

    fn boundary(&self) -> Boundary<T, N> {
        infallibly(|| Boundary::of(solid_of(self), None))
    }

    fn boundary_along(&self, order: [usize; N]) -> Result<Boundary<T, N>, Error> {
        check_order(&order)?;
        Boundary::of(solid_of(self), Some(&order))
    }
}
