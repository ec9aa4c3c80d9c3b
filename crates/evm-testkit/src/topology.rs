//! The oracle for topology.
