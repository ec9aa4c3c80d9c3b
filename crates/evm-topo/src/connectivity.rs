//! Which contacts join.

use evm_core::Error;
use evm_core::internal::invalid_argument;

/// The least contact that joins two parts of a solid.
///
/// In n dimensions, connectivity k joins parts that share an element of dimension n − k or more.
/// On a grid, those are the cells that differ by one on up to k axes: in 3D, k = 1, 2 and 3 give
/// the 6-, 18- and 26-neighbourhoods.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_topo::{Connectivity, Topology};
///
/// let hinged = Evm::from(Hyperbox::new([0, 0, 0], [1, 1, 1])?)
///     ^ Evm::from(Hyperbox::new([1, 1, 0], [2, 2, 1])?);
/// assert_eq!(hinged.components_with(Connectivity::FACE).len(), 2);
/// assert_eq!(hinged.components_with(Connectivity::new(2)?).len(), 1);
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Connectivity(usize);

impl Connectivity {
    /// Only a shared facet joins. This is the papers' connectivity, and the default.
    pub const FACE: Self = Connectivity(1);
    /// Any shared point joins.
    pub const FULL: Self = Connectivity(usize::MAX);

    /// Connectivity `k`. From the solid's dimension up, it joins what [`Self::FULL`] does.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `k` is 0.
    pub fn new(k: usize) -> Result<Self, Error> {
        match k {
            0 => Err(invalid_argument("the connectivity must be 1 or more")),
            _ => Ok(Connectivity(k)),
        }
    }

    /// The k that this stands for in `dimension` dimensions.
    pub fn in_dimension(self, dimension: usize) -> usize {
        self.0.min(dimension)
    }
}

impl Default for Connectivity {
    fn default() -> Self {
        Self::FACE
    }
}
