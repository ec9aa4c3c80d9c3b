//! The Euler characteristic of the closed solid.

mod bit_planes;
mod boxes;

use evm_core::Error;
use evm_core::internal::{RawEvm, Task, with_key_type};

use crate::density;

/// The Euler characteristic of `solid`.
pub fn characteristic(solid: &RawEvm) -> Result<i64, Error> {
    if solid.is_empty() || solid.dims() == 1 {
        return Ok(solid.len() as i64 / 2);
    }
    let solid = density::densest(solid)?;
    with_key_type!(solid.chart().width(), K => match Task::Topology.lattice_of::<K>(&solid) {
        Some(lattice) => bit_planes::characteristic(&lattice, solid.keys()),
        None => boxes::characteristic(&solid),
    })
}
