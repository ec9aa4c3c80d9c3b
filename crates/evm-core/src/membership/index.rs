//! Locating many points.

use std::fmt;
use std::sync::Arc;

use super::Location;
use super::point::Probe;
use super::tree::Tree;
use crate::internal::{Key, Solid, ordinals_of, with_keys};
use crate::{Coord, Error, Evm};

/// Locates points in one solid without scanning its vertices.
///
/// Building takes O(v log v) on most solids and O(v log² v) at worst. The index stores at most 16
/// times the solid's vertices, and usually less than twice. Threads can share it, as clones do.
///
/// ```
/// use evm_core::{Evm, Hyperbox, Location, PointIndex};
///
/// let frame = Evm::from(Hyperbox::new([0.0, 0.0], [3.0, 3.0])?)
///     ^ Evm::from(Hyperbox::new([1.0, 1.0], [2.0, 2.0])?);
/// let index = PointIndex::new(&frame);
/// assert_eq!(index.locate([0.5, 1.5])?, Location::Inside);
/// assert_eq!(index.locate([1.0, 1.5])?, Location::Boundary);
/// assert_eq!(index.locate([1.5, 1.5])?, Location::Outside);
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone)]
pub struct PointIndex<T: Coord, const N: usize> {
    evm: Evm<T, N>,
    tree: Arc<dyn Search>,
}

impl<T: Coord, const N: usize> PointIndex<T, N> {
    /// The index of `solid`.
    pub fn new(solid: &Evm<T, N>) -> Self {
        PointIndex { evm: solid.clone(), tree: tree_of(&solid.solid) }
    }

    /// The solid that is indexed.
    pub fn solid(&self) -> &Evm<T, N> {
        &self.evm
    }

    /// Where `point` lies, as [`Evm::locate`] says.
    ///
    /// O(log v) on voxel data and on boxes of like size, and O(log^N v) where every plane cuts much
    /// of the solid. If that exhausts the index's memory, it approaches O(v^(1 − 1/N)).
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`].
    pub fn locate(&self, point: [T; N]) -> Result<Location, Error> {
        Ok(self.tree.locate(&self.evm.solid, &ordinals_of(point)?))
    }
}

impl<T: Coord, const N: usize> fmt::Debug for PointIndex<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointIndex").field("solid", &self.evm).finish_non_exhaustive()
    }
}

/// A [`Tree`] of any key type.
trait Search: Send + Sync + std::panic::RefUnwindSafe {
    fn locate(&self, solid: &Solid, point: &[i128]) -> Location;
}

impl<K: Key + std::panic::RefUnwindSafe> Search for Tree<K> {
    fn locate(&self, solid: &Solid, point: &[i128]) -> Location {
        Probe::new(solid, point).map_or(Location::Outside, |mut probe| {
            self.count(&mut probe);
            probe.location()
        })
    }
}

fn tree_of(solid: &Solid) -> Arc<dyn Search> {
    with_keys!(solid, |keys, layout| Arc::new(Tree::new(layout, keys)))
}
