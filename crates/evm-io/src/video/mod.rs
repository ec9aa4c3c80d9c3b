//! Frames as a solid of four dimensions.
