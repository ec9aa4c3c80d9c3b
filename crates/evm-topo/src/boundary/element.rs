//! Views of one boundary element.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use evm_core::internal::{debug_some, from_ordinal, infallibly};
use evm_core::{Coord, Evm};

use super::Boundary;
use super::graph::Id;
use super::level::axes_of;
use crate::Direction;

/// A vertex, an edge, a face or a higher element of a [`Boundary`]: a face-connected solid in the
/// axes that it spans, at one coordinate on each of the others.
///
/// Two values are equal when they are the same element of one boundary, or of its clones.
#[derive(Clone, Copy)]
pub struct Element<'a, T: Coord, const N: usize> {
    boundary: &'a Boundary<T, N>,
    id: Id,
}

impl<'a, T: Coord, const N: usize> Element<'a, T, N> {
    pub(super) fn new(boundary: &'a Boundary<T, N>, id: Id) -> Self {
        Element { boundary, id }
    }

    /// 0 for a vertex, 1 for an edge, and so on. O(1).
    pub fn dimension(self) -> usize {
        self.id.dimension
    }

    /// Its place among the elements of its dimension. O(1).
    pub fn index(self) -> usize {
        self.id.index
    }

    /// The axes that it spans, rising. O(1).
    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        axes_of(self.boundary.graph.axes(self.id))
    }

    /// Its own extreme vertices in order, which determine it. O(1) each.
    pub fn vertices(self) -> impl ExactSizeIterator<Item = [T; N]> + DoubleEndedIterator + Clone {
        (0..self.boundary.graph.vertex_count(self.id)).map(move |vertex| {
            let mut ordinals = [0; N];
            self.boundary.graph.vertex(self.id, vertex, &mut ordinals);
            ordinals.map(from_ordinal)
        })
    }

    /// The places of its [`vertices`](Self::vertices) among the elements of dimension 0.
    /// O(log v) each.
    pub fn vertex_indices(
        self,
    ) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone {
        let graph = &self.boundary.graph;
        (0..graph.vertex_count(self.id)).map(move |vertex| graph.vertex_index(self.id, vertex))
    }

    /// The elements one dimension down that bound it, in order. O(1) each.
    pub fn facets(
        self,
    ) -> impl ExactSizeIterator<Item = Facet<'a, T, N>> + DoubleEndedIterator + Clone {
        self.boundary.graph.facets(self.id).iter().map(move |link| {
            let element = self.other(self.dimension() - 1, link.index());
            Facet { element, of: self.id, direction: link.direction() }
        })
    }

    /// The elements one dimension up that have it among their [`facets`](Self::facets), in order.
    /// A facet of the solid has none. O(1) each, after one pass for all elements of its dimension.
    pub fn cofacets(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        let above = self.dimension() + 1;
        let indices =
            if above < N { infallibly(|| self.boundary.graph.cofacets(self.id)) } else { &[] };
        indices.iter().map(move |&index| self.other(above, index as usize))
    }

    /// It as a solid of the axes that it spans, or `None` unless `M` is its dimension. One sort of
    /// its vertices.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Topology;
    ///
    /// let boundary = Evm::from(Hyperbox::new([0, 0, 0], [1, 2, 3])?).boundary_along([1, 0, 2])?;
    /// let face = boundary.element(2, 0).unwrap();
    /// assert_eq!(face.to_evm(), Some(Evm::from(Hyperbox::new([0, 0], [1, 3])?)));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn to_evm<const M: usize>(self) -> Option<Evm<T, M>> {
        let axes: [usize; M] = self.axes().collect::<Vec<_>>().try_into().ok()?;
        Some(infallibly(|| {
            Evm::from_vertices(self.vertices().map(|vertex| axes.map(|axis| vertex[axis])))
        }))
    }

    fn other(self, dimension: usize, index: usize) -> Self {
        Element::new(self.boundary, Id { dimension, index })
    }
}

impl<T: Coord, const N: usize> PartialEq for Element<'_, T, N> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && Arc::ptr_eq(&self.boundary.graph, &other.boundary.graph)
    }
}

impl<T: Coord, const N: usize> Eq for Element<'_, T, N> {}

impl<T: Coord, const N: usize> Hash for Element<'_, T, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<T: Coord, const N: usize> fmt::Debug for Element<'_, T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Element ")?;
        debug_some(f, self.vertices())
    }
}

/// An [`Element`] as a side of the solid, or of an element one dimension up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Facet<'a, T: Coord, const N: usize> {
    element: Element<'a, T, N>,
    of: Id,
    direction: Direction,
}

impl<'a, T: Coord, const N: usize> Facet<'a, T, N> {
    /// The element. O(1).
    pub fn element(self) -> Element<'a, T, N> {
        self.element
    }

    /// The axis that it lies across: the one that it does not span, and what it bounds does. O(1).
    pub fn axis(self) -> usize {
        let graph = &self.element.boundary.graph;
        (graph.axes(self.of) ^ graph.axes(self.element.id)).trailing_zeros() as usize
    }

    /// The way along [`axis`](Self::axis) that leads out of what it bounds. O(1).
    pub fn direction(self) -> Direction {
        self.direction
    }
}
