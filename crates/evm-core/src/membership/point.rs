//! Locating one point by counting vertices.
//!
//! An orthant around a point is filled when an odd number of vertices lie at or below it. A vertex
//! strictly below the point counts for every orthant. One that *ties* with the point on some axes
//! counts for the orthants that are on the high side of all of those. No sum of such patterns is
//! constant, so the orthants agree exactly when the ties on each set of axes pair up.

use std::fmt;

use crate::internal::{Block, Key, Packing, RawEvm, ordinals_of, with_keys, with_vectors};
use crate::{AnyEvm, Coord, Error, Evm};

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
        let point = ordinals_of(point)?;
        Ok(scan(&self.solid, &point, &point))
    }
}

impl AnyEvm {
    /// Where a point lies that on each axis is at an ordinal, or between the two neighbours `below`
    /// and `above`.
    #[doc(hidden)]
    pub fn locate_between(&self, below: &[i128], above: &[i128]) -> Location {
        scan(&self.solid, below, above)
    }
}

fn scan(solid: &RawEvm, below: &[i128], above: &[i128]) -> Location {
    with_keys!(solid, |keys, _| Probe::<K>::between(solid, below, above).map_or(
        Location::Outside,
        |mut probe| {
            probe.count(&keys[..keys.partition_point(|&key| key <= probe.floor)]);
            probe.location()
        }
    ))
}

/// A point in a solid's chart, and what has been counted below it.
pub(super) struct Probe<K> {
    packing: Packing<K>,
    /// On each axis, the last field that is not above the point.
    floor: K,
    /// On each axis, the first field that is not below the point.
    ceiling: K,
    /// A bit for each set of the first six axes, set if an odd number of vertices tie on just
    /// those. Bit 0 is for the vertices strictly below the point.
    parities: u64,
    /// The set of axes of each vertex that ties on a later axis.
    other_ties: Vec<u32>,
}

impl<K: Key> Probe<K> {
    /// `None` if `point` is outside the bounds of `solid`.
    #[inline]
    pub fn new(solid: &RawEvm, point: &[i128]) -> Option<Self> {
        Self::between(solid, point, point)
    }

    #[inline(always)]
    fn between(solid: &RawEvm, below: &[i128], above: &[i128]) -> Option<Self> {
        if solid.is_empty() {
            return None;
        }
        let (packing, bounds) = (solid.packing::<K>(), solid.bounds::<K>());
        let (mut floor, mut ceiling) = (K::ZERO, K::ZERO);
        for (axis, (&below, &above)) in below.iter().zip(above).enumerate() {
            let scale = solid.chart().scale(axis);
            let from = scale.field_from(above);
            if from > packing.get(bounds.hi, axis) {
                return None;
            }
            floor =
                floor | packing.put(axis, from.checked_sub((scale.ordinal(from) > below).into())?);
            ceiling = ceiling | packing.put(axis, from);
        }
        Some(Self::at(packing, [floor, ceiling]))
    }

    /// The probe that has these [`fields`](Self::fields) and has counted nothing.
    #[inline]
    pub fn at(packing: Packing<K>, [floor, ceiling]: [K; 2]) -> Self {
        Probe { packing, floor, ceiling, parities: 0, other_ties: Vec::new() }
    }

    /// All that tells this point from others.
    #[inline]
    pub fn fields(&self) -> [K; 2] {
        [self.floor, self.ceiling]
    }

    /// Whether every field of `axis` before `field` is strictly below the point.
    #[inline]
    pub fn is_past(&self, axis: usize, field: u64) -> bool {
        self.packing.get(self.ceiling, axis) >= field
    }

    /// Counts `len` keys within `bounds` at once, if all or none are below the point, and says
    /// whether it did.
    #[inline]
    pub fn count_together(&mut self, bounds: Block<K>, len: usize) -> bool {
        let all = self.packing.at_least(bounds.hi, self.ceiling) == K::ZERO;
        self.parities ^= u64::from(all) & len as u64;
        all || self.packing.at_least(self.floor, bounds.lo) != self.packing.guards()
    }

    /// Counts those of `keys` that are at or below the point.
    #[inline]
    pub fn count(&mut self, keys: &[K]) {
        with_vectors!(K, count(self, keys));
    }

    /// The answer, once all vertices are counted.
    pub fn location(mut self) -> Location {
        self.other_ties.sort_unstable();
        let mut runs = self.other_ties.chunk_by(|a, b| a == b);
        match (self.parities, runs.all(|run| run.len().is_multiple_of(2))) {
            (0, true) => Location::Outside,
            (1, true) => Location::Inside,
            _ => Location::Boundary,
        }
    }
}

#[inline(always)]
fn count<K: Key>(probe: &mut Probe<K>, keys: &[K]) {
    let Probe { packing, floor, ceiling, .. } = *probe;
    for keys in keys.chunks(64) {
        let (mut reached, mut passed) = (0u64, 0u64);
        for (index, &key) in keys.iter().enumerate() {
            reached |= u64::from(packing.at_least(floor, key) == packing.guards()) << (index % 64);
            passed |= u64::from(packing.at_least(key, ceiling) == K::ZERO) << (index % 64);
        }
        probe.parities ^= u64::from(passed.count_ones() % 2);
        let mut tied = reached & !passed;
        while tied != 0 {
            let differences = keys[tied.trailing_zeros() as usize] ^ ceiling;
            let tie = |axis| u32::from(packing.get(differences, axis) == 0) << axis;
            match (0..packing.dims()).fold(0, |axes, axis| axes | tie(axis)) {
                axes @ 0..64 => probe.parities ^= 1 << axes,
                axes => probe.other_ties.push(axes),
            }
            tied &= tied - 1;
        }
    }
}
