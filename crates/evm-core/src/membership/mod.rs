//! Where points, segments and boxes lie with respect to a solid.
