//! Polygons of 2D solids and surfaces of 3D ones.

mod front;
mod mesh;
mod polygons;
mod rank_set;
mod rings;
mod sheets;
mod surface;

pub use polygons::{Polygon, ToPolygons};
pub use surface::{Surface, ToSurface};

use evm_core::{Coord, Evm};

mod sealed {
    pub trait Sealed {}
}

impl<T: Coord, const N: usize> sealed::Sealed for Evm<T, N> {}
