//! The projection of a solid along an axis.

use evm_core::internal::{RawEvm, check_axis, evm_of, mapped, par, solid_of, sweep, with_keys};
use evm_core::{Coord, Error, Evm};

use crate::boolean::Sealed;
use crate::cover;

/// The shadow of an [`Evm`]. The trait is sealed.
pub trait Shadow<T: Coord, const N: usize>: Sealed {
    /// The solid of `M = N − 1` axes that this one covers when seen along `axis`: the union of its
    /// sections. Costs as the union of the boxes of its couplets does, usually O(v log v).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    ///
    /// ```
    /// use evm_bool::{Boolean, Shadow};
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let steps = Evm::from_boxes([Hyperbox::new([0, 0], [2, 1])?, Hyperbox::new([1, 5], [4, 6])?]);
    /// assert_eq!(steps.shadow(1)?, Evm::from(Hyperbox::new([0], [4])?));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn shadow<const M: usize>(&self, axis: usize) -> Result<Evm<T, M>, Error>;
}

impl<T: Coord, const N: usize> Shadow<T, N> for Evm<T, N> {
    fn shadow<const M: usize>(&self, axis: usize) -> Result<Evm<T, M>, Error> {
        const { assert!(M + 1 == N, "a shadow has one dimension less than its solid") };
        check_axis(axis, N)?;
        Ok(evm_of(shadow(&solid_of(self).with_first_axis(axis)?)?.admitted()?))
    }
}

/// A line along axis 0 meets the solid exactly when it meets a couplet, and the couplets together
/// are only as large as the solid, which its sections are not.
fn shadow(solid: &RawEvm) -> Result<RawEvm, Error> {
    with_keys!(solid, |keys, packing| {
        let faces = par::held(sweep::decompose(keys, packing, 1, Vec::new())?)?;
        let ends =
            mapped(&faces.0, |face| [packing.set(face.lo, 0, 0), packing.set(face.hi, 0, 1)])?;
        drop(faces);
        let (prism, _hold) = par::held(cover::union(packing, ends.into_flattened())?)?;
        solid.projection(&prism[..prism.len() / 2])
    })
}
