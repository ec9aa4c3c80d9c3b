//! The topology of [`Evm`](evm_core::Evm) solids of any dimension: components, cavities, the Euler
//! characteristic, Betti numbers, boundary elements and their incidence, classification, polygons
//! and surfaces.
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//! use evm_topo::Topology;
//!
//! let block = Evm::from(Hyperbox::new([0, 0, 0], [8, 8, 8])?);
//! let solid = block ^ Evm::from(Hyperbox::new([4, 4, 4], [8, 8, 8])?);
//! assert_eq!(solid.components().len(), 1);
//! assert_eq!(solid.euler_characteristic(), 1);
//! assert_eq!(solid.boundary().counts(), [14, 21, 9]);
//! # Ok::<(), evm_core::Error>(())
//! ```
//!
//! Topology only compares coordinates, so it is exact for floats too. Costs are in terms of `v`,
//! the number of extreme vertices, for a fixed dimension. The `parallel` feature (default) works
//! on large solids with rayon's current thread pool; no result depends on the number of threads.
//! All of it obeys a [`Context`](evm_core::Context).

#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod betti;
mod boundary;
mod classification;
mod components;
mod connectivity;
mod contacts;
mod density;
mod differences;
#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod euler;
#[allow(missing_docs, clippy::missing_errors_doc, clippy::len_without_is_empty)]
mod forest;
mod geometry;
mod lazy;
pub mod reference;
mod topology;

pub use evm_core;

pub use boundary::{Boundary, Element, Facet};
pub use classification::{
    ClassifiedElement, Classify, Configuration, EdgeType, Equivalence, VertexType,
};
pub use components::{Component, ComponentIter, Components};
pub use connectivity::Connectivity;
pub use differences::{Difference, Direction};
pub use geometry::{Polygon, Surface, ToPolygons, ToSurface};
pub use topology::Topology;

/// The untyped operations, for the sibling crates. **Outside the compatibility promise.**
#[doc(hidden)]
pub mod internal {
    pub use crate::betti::betti_numbers;
    pub use crate::boundary::{Graph, Id, Link, axes_of, extract as boundary};
    pub use crate::classification::Survey;
    pub use crate::components::{Labelling, cavities, label, label_periodic, largest_first};
    pub use crate::euler::characteristic as euler_characteristic;
    pub use crate::forest::Forest;
}
