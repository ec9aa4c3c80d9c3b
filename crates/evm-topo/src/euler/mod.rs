//! The Euler characteristic of the closed solid.

mod bit_planes;
mod boxes;

use evm_core::internal::{RawEvm, with_key_type};

use crate::density;

pub fn characteristic(solid: &RawEvm) -> i64 {
    if solid.is_empty() || solid.dims() == 1 {
        return solid.len() as i64 / 2;
    }
    let solid = density::densest(solid);
    with_key_type!(solid.chart().width(), K => match density::lattice::<K>(&solid) {
        Some(lattice) => bit_planes::characteristic(&lattice, solid.keys()),
        None => boxes::characteristic(&solid),
    })
}
