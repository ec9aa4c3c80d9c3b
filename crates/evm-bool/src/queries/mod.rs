//! Shadows and collisions.
