//! The typed face of components, boundaries, the Euler characteristic and Betti numbers.

use evm_core::internal::{check_axis, check_order, corners_of, evm_of, infallibly, solid_of};
use evm_core::{Coord, Error, Evm, Hyperbox};

use crate::{Boundary, Components, Connectivity, Difference, betti, components, euler};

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

    /// The components when the opposite faces of `extent` are joined on `axes`, as in a periodic
    /// cell. Contacts across those seams count as any other, at edges and corners too. The parts of
    /// a component stay where they are. Adds a sort of the boxes on those faces for each axis.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`]; [`Error::InvalidArgument`] if an axis is named twice or the solid
    /// reaches beyond `extent` on one of `axes`. Also those of the [`Context`](evm_core::Context).
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::{Connectivity, Topology};
    ///
    /// let extent = Hyperbox::new([0, 0], [9, 9])?;
    /// let corners = Evm::from(Hyperbox::new([0, 0], [1, 1])?) ^ Evm::from(Hyperbox::new([8, 8], [9, 9])?);
    /// assert_eq!(corners.periodic_components(Connectivity::FULL, &extent, &[0])?.len(), 2);
    /// assert_eq!(corners.periodic_components(Connectivity::FULL, &extent, &[0, 1])?.len(), 1);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn periodic_components(
        &self,
        connectivity: Connectivity,
        extent: &Hyperbox<T, N>,
        axes: &[usize],
    ) -> Result<Components<T, N>, Error>;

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

    /// The Betti numbers of the closed solid over the field of two elements, from b0: its
    /// components at full connectivity, then its tunnels, and last its cavities at face
    /// connectivity. Their alternating sum is the Euler characteristic.
    ///
    /// Up to 3D they cost what those three do. Above, they need the ranks of sparse matrices that
    /// grow with the pairs of boxes that touch. That is near-linear on usual solids, and cubic in
    /// the size of the matrices at worst. Where boxes overlap much in 5D or more, [`Evm::boxes`]
    /// cuts each into hundreds, and the cost follows those.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if, above 3D, the pairs or the entries of a matrix pass 2^29,
    /// which takes several gigabytes. Also those of the [`Context`](evm_core::Context).
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Topology;
    ///
    /// // A hollow cube that lasts for a while is a thickened sphere.
    /// let block = Evm::from(Hyperbox::new([0, 0, 0, 0], [3, 3, 3, 9])?);
    /// let hollow = block ^ Evm::from(Hyperbox::new([1, 1, 1, 0], [2, 2, 2, 9])?);
    /// assert_eq!(hollow.betti_numbers()?, [1, 0, 1, 0]);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn betti_numbers(&self) -> Result<[usize; N], Error>;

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

    fn periodic_components(
        &self,
        connectivity: Connectivity,
        extent: &Hyperbox<T, N>,
        axes: &[usize],
    ) -> Result<Components<T, N>, Error> {
        let [min, max] = &corners_of(extent);
        components::label_periodic(solid_of(self), T::TYPE, connectivity, [min, max], axes)
            .map(Components::new)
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

    fn betti_numbers(&self) -> Result<[usize; N], Error> {
        betti::betti_numbers(solid_of(self)).map(|numbers| std::array::from_fn(|k| numbers[k]))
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
