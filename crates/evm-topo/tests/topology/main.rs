//! Components, the Euler characteristic, differences and boundaries, against independent answers.

mod components;
mod euler;

use std::collections::BTreeSet;

use evm_core::Evm;
use evm_testkit::Cells;

/// The solid of unit `cells`: the points that are a corner of an odd number of them.
fn solid_of<const N: usize>(cells: &[[i64; N]]) -> Evm<i64, N> {
    let mut odd = BTreeSet::new();
    for cell in cells {
        for corner in Cells::positions([2; N]) {
            let point: [i64; N] = std::array::from_fn(|axis| cell[axis] + corner[axis]);
            if !odd.remove(&point) {
                odd.insert(point);
            }
        }
    }
    Evm::from_vertices(odd).unwrap()
}
