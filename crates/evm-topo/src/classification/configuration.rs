//! The orthants that are filled around a point.

use std::fmt;

use evm_core::Error;
use evm_core::internal::{check_axis, invalid_argument};

use super::orthants::{MAX_AXES, Orthants};
use crate::Direction;

/// Which of the 2^n orthants around a point are filled, for n up to 8.
///
/// Bit `a` of an orthant's number is set if it lies above the point on axis `a`.
///
/// A configuration that varies along k axes is that of a point within a boundary element of
/// dimension n − k, and its [`transverse`](Self::transverse) configuration is that of a vertex in k
/// dimensions. So an edge in 4D is classified as a vertex in 3D is.
///
/// Methods take O(2^n) unless they say otherwise.
///
/// ```
/// use evm_topo::{Configuration, Direction};
///
/// // Two cubes that share an edge, seen from one end of it.
/// let end = Configuration::new(3, [0b000, 0b011])?;
/// assert_eq!(end.adjacency_counts(), [0, 1, 0]);
/// assert_eq!(end.vertex_type().unwrap().to_string(), "V5N");
/// assert!(!end.is_manifold() && !end.is_extreme());
/// assert_eq!(end.edge(2, Direction::Backward)?, Some(Configuration::new(2, [0b00, 0b11])?));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    pub(super) dims: usize,
    pub(super) filled: Orthants,
}

impl Configuration {
    /// The configuration of `dimension` axes in which the orthants `filled` are.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for more than 8 axes, or an orthant that they do not have.
    pub fn new(dimension: usize, filled: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        if dimension > MAX_AXES {
            let reason = format!("a configuration has at most {MAX_AXES} axes, not {dimension}");
            return Err(invalid_argument(reason));
        }
        let mut flags = vec![false; 1 << dimension];
        for orthant in filled {
            *flags.get_mut(orthant).ok_or_else(|| {
                invalid_argument(format!("there is no orthant {orthant} in {dimension}D"))
            })? = true;
        }
        Ok(Self::from_fn(dimension, |orthant| flags[orthant]))
    }

    pub(super) fn from_fn(dims: usize, filled: impl FnMut(usize) -> bool) -> Self {
        Configuration { dims, filled: Orthants::from_fn(dims, filled) }
    }

    #[inline]
    pub(super) fn from_parts(dims: usize, parts: &[u16]) -> Self {
        Configuration { dims, filled: Orthants::from_parts(parts) }
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.dims
    }

    /// The filled orthants, in increasing order.
    pub fn filled_orthants(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.filled.iter()
    }

    /// The number of filled orthants.
    pub fn filled_count(&self) -> usize {
        self.filled.len()
    }

    /// The configuration with filled and empty exchanged.
    #[must_use]
    pub fn complement(&self) -> Self {
        Configuration { filled: self.filled ^ Orthants::all(self.dims), ..*self }
    }

    /// For k from 1 to n, the pairs of filled orthants that meet in dimension n − k and no more:
    /// first those that share a facet, last those that share only the point. O(4^n).
    pub fn adjacency_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.dims];
        for axes in 1..1usize << self.dims {
            let paired = self.filled & self.filled.opposite(axes);
            counts[axes.count_ones() as usize - 1] += paired.len() / 2;
        }
        counts
    }

    /// Whether the point is a vertex, extreme or not: the orthants are constant along no axis.
    pub fn is_vertex(&self) -> bool {
        (0..self.dims).all(|axis| !self.filled.walls(axis).is_empty())
    }

    /// The configuration without the axes along which it is constant: what lies around the element
    /// that the point is in. It has no axes if the point is not on the boundary.
    #[must_use]
    pub fn transverse(&self) -> Self {
        let varying = (0..self.dims).filter(|&axis| !self.filled.walls(axis).is_empty());
        self.block(varying.map(|axis| 1 << axis).sum(), 0)
    }

    /// Whether the element that the point is in is extreme: it is on the boundary, and an odd
    /// number of orthants around it is filled. Every facet is. An extreme *vertex* is a point that
    /// [`is_vertex`](Self::is_vertex) as well.
    pub fn is_extreme(&self) -> bool {
        let transverse = self.transverse();
        transverse.dims > 0 && transverse.filled_count() % 2 == 1
    }

    /// The transverse configuration of the edge that leaves the point along `axis` in
    /// `direction`, if there is one: the orthants on that side must be constant along no other
    /// axis.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    pub fn edge(&self, axis: usize, direction: Direction) -> Result<Option<Self>, Error> {
        check_axis(axis, self.dims)?;
        Ok(self.edges(axis)[usize::from(direction == Direction::Forward)])
    }

    /// The edges below and above the point on `axis`.
    pub(super) fn edges(&self, axis: usize) -> [Option<Self>; 2] {
        let others = (1 << self.dims) - 1 - (1 << axis);
        [0, 1 << axis]
            .map(|side| Some(self.block(others, side)))
            .map(|edge| edge.filter(|edge| edge.is_vertex() && !edge.filled.is_empty()))
    }

    /// The configuration of the orthants that differ from `orthant` only on `axes`, a bit for each.
    pub(super) fn block(&self, axes: usize, orthant: usize) -> Self {
        let mut within = 0;
        Self::from_fn(axes.count_ones() as usize, |_| {
            let filled = self.filled.contains(orthant & !axes | within);
            // Carries run through the other axes, so this counts on `axes` alone.
            within = (within | !axes).wrapping_add(1) & axes;
            filled
        })
    }
}

impl fmt::Debug for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Configuration {}D ", self.dims)?;
        f.debug_set().entries(self.filled_orthants()).finish()
    }
}
