//! The thesis's other representations of a solid.
