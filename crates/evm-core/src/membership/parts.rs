//! The parts of a segment or a box that are inside a solid, on its boundary and outside.
//!
//! On an axis where the query is flat, the solid has a section just below it and one just above.
//! The query is inside where all such sections are filled, and outside where none is. To remain
//! solids of the same dimension, sections and parts span 0 to 1 on the flat axes.

use std::fmt;

use super::Location;
use crate::Error;
use crate::internal::sweep::crossings;
use crate::internal::{RawEvm, corners, hyperbox_of, infallibly, mapped, par, unify, with_keys};
use crate::{Coord, Evm, Hyperbox};

const LOCATIONS: [Location; 3] = [Location::Inside, Location::Boundary, Location::Outside];

/// A box divided by [`Location`], as [`Evm::locate_box`] gives it.
///
/// Parts have the dimension of the box: those of a segment are segments. So a segment that crosses
/// a face has no part on the boundary, while one that runs along a face has, and a box that is not
/// flat never has.
#[derive(Clone)]
#[must_use]
pub struct Membership<T: Coord, const N: usize> {
    query: Hyperbox<T, N>,
    /// In the order of [`LOCATIONS`].
    parts: [RawEvm; 3],
}

impl<T: Coord, const N: usize> Evm<T, N> {
    /// Which parts of `query` are inside, on the boundary and outside. It may be flat on any axes,
    /// and so be a rectangle, an axis-parallel segment or a point.
    ///
    /// O(v), and for each flat axis two intersections of what lies next to the query.
    ///
    /// # Panics
    ///
    /// As [`Evm`] says, if the query's coordinates are too many with the solid's.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox, Location};
    ///
    /// let step = Evm::from(Hyperbox::new([0, 0], [4, 1])?) ^ Evm::from(Hyperbox::new([0, 1], [2, 2])?);
    /// let segment = step.locate_box(&Hyperbox::new([1, 1], [6, 1])?);
    /// assert!(segment.parts(Location::Inside).eq([Hyperbox::new([1, 1], [2, 1])?]));
    /// assert!(segment.parts(Location::Boundary).eq([Hyperbox::new([2, 1], [4, 1])?]));
    /// assert!(segment.parts(Location::Outside).eq([Hyperbox::new([4, 1], [6, 1])?]));
    /// assert_eq!(segment.location(), None);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn locate_box(&self, query: &Hyperbox<T, N>) -> Membership<T, N> {
        let [min, max] = query.ordinals();
        Membership { query: *query, parts: infallibly(|| divide(&self.solid, &min, &max)) }
    }
}

impl<T: Coord, const N: usize> Membership<T, N> {
    /// Where the box lies if all its parts agree, else `None`. O(1).
    pub fn location(&self) -> Option<Location> {
        let mut found = LOCATIONS.into_iter().filter(|&location| self.has(location));
        found.next().filter(|_| found.next().is_none())
    }

    /// Whether some part lies at `location`. O(1).
    pub fn has(&self, location: Location) -> bool {
        !self.parts[location as usize].is_empty()
    }

    /// The parts at `location`, as disjoint boxes that are flat where the query is, sorted by their
    /// low corners. Those of a segment are as long as they can be. Costs as [`Evm::boxes`] does.
    pub fn parts(
        &self,
        location: Location,
    ) -> impl ExactSizeIterator<Item = Hyperbox<T, N>> + use<T, N> {
        let (part, [min, max]) = (&self.parts[location as usize], self.query.ordinals());
        let flattened = |corner: [i128; N]| {
            std::array::from_fn(
                |axis| if min[axis] == max[axis] { min[axis] } else { corner[axis] },
            )
        };
        let restore = |part: Hyperbox<i128, N>| {
            Hyperbox::from_ordinals(flattened(part.min()), flattened(part.max()))
        };
        let boxes = infallibly(|| {
            with_keys!(part, |_, _| {
                let (blocks, _hold) = par::held(part.sorted_blocks::<K>()?)?;
                mapped(&blocks, |&block| restore(hyperbox_of(part.chart(), block)))
            })
        });
        boxes.into_iter()
    }
}

impl<T: Coord, const N: usize> fmt::Debug for Membership<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = LOCATIONS.map(|location| (location, self.parts(location).collect::<Vec<_>>()));
        f.debug_map().entries(parts).finish()
    }
}

fn divide(solid: &RawEvm, min: &[i128], max: &[i128]) -> Result<[RawEvm; 3], Error> {
    let flat_axes = || (0..min.len()).filter(|&axis| min[axis] == max[axis]);
    let (mut lo, mut hi) = (min.to_vec(), max.to_vec());
    for axis in flat_axes() {
        (lo[axis], hi[axis]) = (min[axis].saturating_sub(1), max[axis].saturating_add(1));
    }
    let mut in_all = solid.clipped(&lo, &hi)?;
    let mut in_any = in_all.clone();
    for axis in flat_axes() {
        let [below, above] = sections_around(&in_all, axis, min[axis])?;
        in_all = intersection(&below, &above)?;
        let [below, above] = sections_around(&in_any, axis, min[axis])?;
        in_any = below.xor(&above)?.xor(&intersection(&below, &above)?)?;
        (lo[axis], hi[axis]) = (0, 1);
    }
    let (boundary, outside) = (in_any.xor(&in_all)?, RawEvm::from_box(&lo, &hi)?.xor(&in_any)?);
    Ok([in_all, boundary, outside])
}

/// The sections just below and just above `at`, each from 0 to 1 on `axis`.
fn sections_around(solid: &RawEvm, axis: usize, at: i128) -> Result<[RawEvm; 2], Error> {
    let squashed = |is_beyond: fn(&i128, &i128) -> bool| {
        solid
            .map_ordinals(&|other, x| Ok(if other == axis { is_beyond(&x, &at).into() } else { x }))
    };
    Ok([squashed(i128::ge)?, squashed(i128::gt)?])
}

fn intersection(a: &RawEvm, b: &RawEvm) -> Result<RawEvm, Error> {
    if a.is_empty() || b.is_empty() {
        return Ok(RawEvm::empty(a.dims()));
    }
    // This settles one dimension, which cannot be swept: there a section is all or nothing.
    if a == b {
        return Ok(a.clone());
    }
    let both = unify(&[a, b])?;
    with_keys!(&both[0], |keys, packing| {
        let faces = crossings([keys, both[1].keys()], packing)?;
        Ok(both[0].with_keys(corners::of_faces(packing, faces)?))
    })
}
