//! Locating one point by counting vertices.
//!
//! An orthant around a point is filled when an odd number of vertices lie at or below it. A vertex
//! strictly below the point counts for every orthant. One that *ties* with the point on some axes
//! counts for the orthants that are on the high side of all of those. No sum of such patterns is
//! constant, so the orthants agree exactly when the ties on each set of axes pair up.

use std::fmt;

use multiversion::multiversion;

use crate::internal::{Key, Layout, Solid, merge, ordinals_of, with_keys};
use crate::{Coord, Error, Evm};

/// Where a point lies with respect to a solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// The solid lies all around it.
    Inside,
    /// The solid lies on some sides of it and not on others.
    Boundary,
    /// The solid does not reach it.
    Outside,
}

/// `inside`, `boundary` or `outside`.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Location::Inside => "inside",
            Location::Boundary => "boundary",
            Location::Outside => "outside",
        })
    }
}

impl<T: Coord, const N: usize> Evm<T, N> {
    /// Where `point` lies. O(v): for many points, build a [`PointIndex`](crate::PointIndex).
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox, Location};
    ///
    /// let square = Evm::from(Hyperbox::new([0, 0], [2, 2])?);
    /// assert_eq!(square.locate([1, 1])?, Location::Inside);
    /// assert_eq!(square.locate([2, 1])?, Location::Boundary);
    /// assert_eq!(square.locate([3, 1])?, Location::Outside);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn locate(&self, point: [T; N]) -> Result<Location, Error> {
        Ok(scan(&self.solid, &ordinals_of(point)?))
    }
}

fn scan(solid: &Solid, point: &[i128]) -> Location {
    with_keys!(solid, |keys, _| Probe::<K>::new(solid, point).map_or(
        Location::Outside,
        |mut probe| {
            probe.count(&keys[..keys.partition_point(|&key| key <= probe.floor)]);
            probe.location()
        }
    ))
}

/// A point in a solid's frame, and what has been counted below it.
pub(super) struct Probe<K> {
    layout: Layout<K>,
    /// On each axis, the last field that is not above the point.
    floor: K,
    /// On each axis, the first field that is not below the point.
    ceiling: K,
    is_odd: bool,
    /// For each vertex that ties, the guards of the axes on which it does.
    ties: Vec<K>,
}

impl<K: Key> Probe<K> {
    /// `None` if `point` is outside the bounds of `solid`.
    #[inline]
    pub fn new(solid: &Solid, point: &[i128]) -> Option<Self> {
        if solid.is_empty() {
            return None;
        }
        let (layout, bounds) = (solid.layout::<K>(), solid.bounds::<K>());
        let (mut floor, mut ceiling) = (K::ZERO, K::ZERO);
        for (axis, &ordinal) in point.iter().enumerate() {
            let scale = solid.frame().scale(axis);
            let from = scale.field_from(ordinal);
            if from > layout.get(bounds.hi, axis) {
                return None;
            }
            floor =
                floor | layout.put(axis, from.checked_sub((scale.ordinal(from) > ordinal).into())?);
            ceiling = ceiling | layout.put(axis, from);
        }
        Some(Probe { layout, floor, ceiling, is_odd: false, ties: Vec::new() })
    }

    /// Whether every field of `axis` before `field` is strictly below the point.
    #[inline]
    pub fn is_past(&self, axis: usize, field: u64) -> bool {
        self.layout.get(self.ceiling, axis) >= field
    }

    /// Counts those of `keys` that are at or below the point.
    #[inline]
    pub fn count(&mut self, keys: &[K]) {
        count(self, keys);
    }

    /// The answer, once all vertices are counted.
    pub fn location(mut self) -> Location {
        if self.ties.len().is_multiple_of(2) {
            self.ties.sort_unstable();
            merge::cancel_pairs(&mut self.ties);
        }
        match (self.ties.is_empty(), self.is_odd) {
            (false, _) => Location::Boundary,
            (true, true) => Location::Inside,
            (true, false) => Location::Outside,
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+popcnt", "x86_64+avx2+bmi1+popcnt"))]
fn count<K: Key>(probe: &mut Probe<K>, keys: &[K]) {
    let Probe { layout, floor, ceiling, .. } = *probe;
    for keys in keys.chunks(64) {
        let (mut reached, mut passed) = (0u64, 0u64);
        for (index, &key) in keys.iter().enumerate() {
            reached |= u64::from(layout.at_least(floor, key) == layout.guards()) << (index % 64);
            passed |= u64::from(layout.at_least(key, ceiling) == K::ZERO) << (index % 64);
        }
        probe.is_odd ^= passed.count_ones() % 2 == 1;
        let mut tied = reached & !passed;
        while tied != 0 {
            probe.ties.push(layout.at_least(keys[tied.trailing_zeros() as usize], ceiling));
            tied &= tied - 1;
        }
    }
}
