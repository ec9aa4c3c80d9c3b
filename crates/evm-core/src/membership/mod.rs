//! Set membership: where a point, a segment or a box lies.

mod index;
mod parts;
mod point;
mod tree;

pub use index::PointIndex;
pub use parts::Membership;
pub use point::Location;
