//! The typed face of components, boundaries and the Euler characteristic.

use evm_core::internal::{evm_of, solid_of};
use evm_core::{Coord, Evm};

use crate::{Components, Connectivity, components, euler};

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
/// over 48 GB.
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
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

impl<T: Coord, const N: usize> Topology<T, N> for Evm<T, N> {
    fn components_with(&self, connectivity: Connectivity) -> Components<T, N> {
        Components::of(solid_of(self), connectivity)
    }

    fn cavities(&self, connectivity: Connectivity) -> Components<T, N> {
        Components::of(&components::cavities(solid_of(self), T::TYPE, connectivity), connectivity)
    }

    fn fill_cavities(&self, connectivity: Connectivity) -> Evm<T, N> {
        self ^ evm_of(components::cavities(solid_of(self), T::TYPE, connectivity))
    }

    fn euler_characteristic(&self) -> i64 {
        euler::characteristic(solid_of(self))
    }
}
