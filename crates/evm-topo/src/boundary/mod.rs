//! The typed face of the boundary.

mod edges;
mod element;
mod facets;
#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod graph;
mod level;

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use evm_core::internal::RawEvm;
use evm_core::{Coord, Error};

pub use element::{Element, Facet};
pub use graph::{Graph, Id, extract};
pub use level::{Link, axes_of};

/// The boundary elements of a solid, each once, with their incidence.
///
/// The facets of a solid are the face-connected pieces of its forward and backward
/// [differences](crate::Difference). A facet's own facets follow in the same way, down to vertices,
/// so vertices that are not extreme and even edges are found too. Equal point sets are one element.
///
/// The elements of each dimension are numbered from 0 in the order of their least vertices, and
/// equal solids give equal numbers. Points are ordered lexicographically, by the axis order given to
/// [`boundary_along`](crate::Topology::boundary_along) if there was one. A clone shares its storage.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_topo::Topology;
///
/// let hinged = Evm::from(Hyperbox::new([0, 0, 0], [1, 1, 1])?)
///     ^ Evm::from(Hyperbox::new([1, 1, 0], [2, 2, 1])?);
/// let boundary = hinged.boundary();
/// assert_eq!(boundary.counts(), [14, 23, 12]);
/// let hinge = boundary.elements(1).find(|edge| edge.cofacets().len() == 4).unwrap();
/// assert!(hinge.vertices().eq([[1, 1, 0], [1, 1, 1]]));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Boundary<T: Coord, const N: usize> {
    graph: Arc<dyn Graph>,
    coord: PhantomData<T>,
}

impl<T: Coord, const N: usize> Boundary<T, N> {
    pub(crate) fn of(solid: &RawEvm, order: Option<&[usize]>) -> Result<Self, Error> {
        Ok(Boundary { graph: extract(solid, order)?, coord: PhantomData })
    }

    /// The number of elements of each dimension, from vertices upward. O(1).
    pub fn counts(&self) -> [usize; N] {
        std::array::from_fn(|dimension| self.graph.count(dimension))
    }

    /// The elements of `dimension`, in order. There are none from `N` up. O(1) each.
    pub fn elements(
        &self,
        dimension: usize,
    ) -> impl ExactSizeIterator<Item = Element<'_, T, N>> + DoubleEndedIterator + Clone {
        (0..self.count(dimension)).map(move |index| Element::new(self, Id { dimension, index }))
    }

    /// The element at `index` among those of `dimension`, if there are that many. O(1).
    pub fn element(&self, dimension: usize, index: usize) -> Option<Element<'_, T, N>> {
        (index < self.count(dimension)).then(|| Element::new(self, Id { dimension, index }))
    }

    /// The facets of the solid: the elements of dimension `N − 1` in order, each with its outward
    /// direction. O(1) each.
    pub fn facets(
        &self,
    ) -> impl ExactSizeIterator<Item = Facet<'_, T, N>> + DoubleEndedIterator + Clone {
        self.root().facets()
    }

    /// The boundary tree below the solid, depth first: each facet is followed by its own tree.
    ///
    /// A node's depth is `N` less its element's dimension. An element stands once for each way down
    /// to it, which for the whole boundary is `N!` times or so for a vertex. O(1) each.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Topology;
    ///
    /// let square = Evm::from(Hyperbox::new([0, 0], [1, 1])?).boundary_along([0, 1])?;
    /// assert!(square.tree().map(|node| node.element().dimension()).eq([1, 0, 0, 1, 0, 0]));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn tree(&self) -> impl Iterator<Item = Facet<'_, T, N>> + Clone {
        let mut path = vec![self.root().facets()];
        std::iter::from_fn(move || {
            loop {
                if let Some(node) = path.last_mut()?.next() {
                    path.push(node.element().facets());
                    return Some(node);
                }
                path.pop();
            }
        })
    }

    fn count(&self, dimension: usize) -> usize {
        if dimension < N { self.graph.count(dimension) } else { 0 }
    }

    /// The solid itself, which is never handed out.
    fn root(&self) -> Element<'_, T, N> {
        Element::new(self, Id { dimension: N, index: 0 })
    }
}

impl<T: Coord, const N: usize> fmt::Debug for Boundary<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary").field("counts", &self.counts()).finish_non_exhaustive()
    }
}
