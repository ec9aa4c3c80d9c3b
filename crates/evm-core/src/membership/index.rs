//! Locating many points.

use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::Location;
use super::point::Probe;
use super::tree::Tree;
use crate::internal::{Hold, Key, Pass, RawEvm, infallibly, ordinals_of, par, sort, with_keys};
use crate::{Coord, Error, Evm};

/// The most points that are put in order together.
const BATCH: usize = 1 << 18;

/// Locates points in one solid without scanning its vertices.
///
/// Building takes O(v log v) on most solids and O(v log² v) at worst. The index stores at most 8
/// times the solid's vertices. Threads can share it, as clones do.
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
    locator: Locator,
}

impl<T: Coord, const N: usize> PointIndex<T, N> {
    /// The index of `solid`.
    pub fn new(solid: &Evm<T, N>) -> Self {
        PointIndex { evm: solid.clone(), locator: infallibly(|| Locator::new(&solid.solid)) }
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
        Ok(self.locator.tree.locate(&self.evm.solid, &ordinals_of(point)?))
    }

    /// Where each of `points` lies. This is quicker than asking for each, because it takes
    /// neighbours together and uses threads.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`].
    pub fn locate_all(&self, points: &[[T; N]]) -> Result<Vec<Location>, Error> {
        self.locator.locate_all(&self.evm.solid, points.len(), &|index, ordinals| {
            ordinals_of(points[index]).map(|point| ordinals.copy_from_slice(&point))
        })
    }
}

impl<T: Coord, const N: usize> fmt::Debug for PointIndex<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointIndex").field("solid", &self.evm).finish_non_exhaustive()
    }
}

/// Writes the ordinals of the point that has an index.
type WritePoint<'a> = &'a (dyn Fn(usize, &mut [i128]) -> Result<(), Error> + Sync);

/// The index of an untyped solid.
#[derive(Clone)]
struct Locator {
    tree: Arc<dyn Search>,
    _hold: Arc<Hold>,
}

impl Locator {
    /// The index of `solid`.
    fn new(solid: &RawEvm) -> Result<Self, Error> {
        with_keys!(solid, |keys, packing| {
            let (tree, hold) = Tree::new(packing, keys)?;
            Ok(Locator { tree: Arc::new(tree), _hold: Arc::new(hold) })
        })
    }

    /// Where each of `len` points lies in `solid`, the one that is indexed.
    fn locate_all(
        &self,
        solid: &RawEvm,
        len: usize,
        write: WritePoint<'_>,
    ) -> Result<Vec<Location>, Error> {
        let pass = Pass::new("locating points", len as u64);
        let share = len.div_ceil(par::parts(len, 1 << 12)).clamp(1, BATCH);
        par::gather((0..len).step_by(share).collect(), |start| {
            self.tree.locate_all(solid, start..len.min(start + share), write, &pass)
        })
    }
}

/// A [`Tree`] of any key type.
trait Search: Send + Sync + RefUnwindSafe {
    fn locate(&self, solid: &RawEvm, point: &[i128]) -> Location;
    fn locate_all(
        &self,
        solid: &RawEvm,
        indices: Range<usize>,
        write: WritePoint<'_>,
        pass: &Pass,
    ) -> Result<Vec<Location>, Error>;
}

impl<K: Key + RefUnwindSafe> Search for Tree<K> {
    fn locate(&self, solid: &RawEvm, point: &[i128]) -> Location {
        Probe::new(solid, point).map_or(Location::Outside, |mut probe| {
            self.count(&mut probe);
            probe.location()
        })
    }

    fn locate_all(
        &self,
        solid: &RawEvm,
        indices: Range<usize>,
        write: WritePoint<'_>,
        pass: &Pass,
    ) -> Result<Vec<Location>, Error> {
        let (len, mut watch) = (indices.len(), pass.watch());
        let _hold = Hold::items::<(u64, [K; 2])>(len)?;
        let (packing, mut point) = (solid.packing(), vec![0; solid.dims()]);
        let mut probes = Vec::with_capacity(len);
        for index in 0..len {
            write(indices.start + index, &mut point)?;
            if let Some(probe) = Probe::new(solid, &point) {
                probes.push((self.path(&probe), index as u32, probe.fields()));
            }
        }
        // In the tree's order, a point finds in the cache what the one before it needed.
        sort::by_field(&mut probes, &mut Vec::new(), (0, (1 << 22) - 1), |&(path, ..)| {
            (path >> 10).into()
        })?;
        let mut locations = vec![Location::Outside; len];
        for (_, index, fields) in probes {
            let mut probe = Probe::at(packing, fields);
            self.count(&mut probe);
            locations[index as usize] = probe.location();
            watch.turn(1, 0, || 0)?;
        }
        Ok(locations)
    }
}
