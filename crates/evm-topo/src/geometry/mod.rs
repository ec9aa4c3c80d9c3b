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

use evm_core::internal::{Solid, from_ordinal};
use evm_core::{Coord, Evm};

mod sealed {
    pub trait Sealed {}
}

impl<T: Coord, const N: usize> sealed::Sealed for Evm<T, N> {}

/// Turns the ranks of a point of the ranked `solid` into coordinates.
fn locator<T: Coord, const N: usize>(solid: &Solid) -> impl Fn([u32; N]) -> [T; N] + Sync + Send {
    let tables: [Vec<T>; N] = std::array::from_fn(|axis| {
        let scale = solid.frame().scale(axis);
        let ranks = 0..rank_count(solid, axis) as u64;
        ranks.map(|rank| from_ordinal(scale.ordinal(rank))).collect()
    });
    move |ranks| std::array::from_fn(|axis| tables[axis][ranks[axis] as usize])
}

/// How many coordinates the ranked `solid` has on `axis`.
fn rank_count(solid: &Solid, axis: usize) -> usize {
    if solid.is_empty() { 0 } else { solid.field_range(axis).1 as usize + 1 }
}
