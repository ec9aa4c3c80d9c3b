//! Meshes and pictures through the public interface.

#![cfg(all(
    feature = "render",
    feature = "stl",
    feature = "obj",
    feature = "ply",
    feature = "glb"
))]

mod hidden_surfaces;
mod labels;
mod pictures;
mod triangles;

use evm_core::{Coord, Evm, Hyperbox};
use evm_io::{Grid, Model};

fn cuboid<T: Coord, const N: usize>(min: [T; N], max: [T; N]) -> Evm<T, N> {
    Hyperbox::new(min, max).unwrap().into()
}

fn bare<T: Coord, const N: usize>(solid: Evm<T, N>) -> Model {
    Model::new(solid, Grid::default()).unwrap()
}
