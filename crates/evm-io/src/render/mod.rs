//! Pictures of solids.
