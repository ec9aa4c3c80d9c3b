//! Orthogonal solids in any dimension, stored as their extreme vertices.
//!
//! A solid is a union of axis-aligned boxes. A point is an *extreme vertex* when an odd number of
//! the orthants around it is filled, and those points determine the solid. Each solid has exactly
//! one such model, so [`Evm`] values are equal exactly when the solids are, and cost follows the
//! number of vertices, not the size of the grid.
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//!
//! let block = Evm::from(Hyperbox::new([0, 0, 0], [8, 8, 8])?);
//! let notch = Evm::from(Hyperbox::new([4, 4, 4], [8, 8, 8])?);
//! let solid = &block ^ &notch;
//! assert_eq!(solid.vertex_count(), 14);
//! assert_eq!(solid.section_at::<2>(0, 6)?.vertex_count(), 6);
//! # Ok::<(), evm_core::Error>(())
//! ```
//!
//! Costs in these docs are in terms of `v`, the number of extreme vertices, for a fixed dimension.
//! A [`Context`] limits, cancels and follows long work, here and in the crates that build on this.
//!
//! # Features
//!
//! - `parallel` (default): large operations use rayon's current thread pool, or a context's.
//! - `serde`: `Serialize` and a validating `Deserialize` for [`Evm`] and [`Hyperbox`]. A point is a
//!   tuple of coordinates, a box the tuple of its low and high corner, and a solid the sequence
//!   of its extreme vertices in order.

mod any;
mod context;
mod coord;
mod error;
mod evm;
mod grid;
mod grid_builder;
mod hyperbox;
#[doc(hidden)]
pub mod internal;
mod membership;
mod quantity;
pub mod reference;
mod sections;
#[cfg(feature = "serde")]
mod serialization;
mod transform;

pub use any::AnyEvm;
pub use context::Context;
pub use coord::{Coord, CoordType, Integer};
pub use error::Error;
pub use evm::Evm;
pub use grid::Order;
pub use grid_builder::GridBuilder;
pub use hyperbox::Hyperbox;
pub use internal::terms::Headway;
pub use membership::{Location, Membership, PointIndex};
pub use quantity::Quantity;
