//! Polygons of 2D solids and surfaces of 3D ones.
