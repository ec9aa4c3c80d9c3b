//! Configurations of orthants, and the classes of vertices, edges and other elements.
//!
//! Everything about a whole solid follows from its vertices and their configurations ([`scan`]).

mod census;
mod classes;
mod classify;
mod configuration;
mod elements;
mod manifold;
pub(crate) mod orthants;
pub(crate) mod ranks;
pub(crate) mod scan;
#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod survey;
mod vertex_type;

pub use classes::Equivalence;
pub use classify::{ClassifiedElement, Classify};
pub use configuration::Configuration;
pub use survey::Survey;
pub use vertex_type::{EdgeType, VertexType};
