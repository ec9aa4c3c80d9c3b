//! Configurations of orthants, and the classes of vertices and edges.

pub(crate) mod scan;
