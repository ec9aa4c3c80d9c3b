//! Components, the Euler characteristic, differences and boundaries, against independent answers.

mod betti;
mod boundary;
mod components;
mod euler;
mod known_answers;

use std::collections::BTreeSet;

use evm_core::Evm;
use evm_testkit::Cells;

fn solid_of<const N: usize>(cells: &[[i64; N]]) -> Evm<i64, N> {
    Evm::from_vertices(odd_corners(cells, [true; N])).unwrap()
}

/// The points that are a corner of an odd number of `cells`, which are one long on the axes that
/// they `span`.
fn odd_corners<const N: usize>(cells: &[[i64; N]], span: [bool; N]) -> Vec<[i64; N]> {
    let mut odd = BTreeSet::new();
    for cell in cells {
        for corner in Cells::positions(span.map(|spans| 1 + usize::from(spans))) {
            let point: [i64; N] = std::array::from_fn(|axis| cell[axis] + corner[axis]);
            if !odd.remove(&point) {
                odd.insert(point);
            }
        }
    }
    odd.into_iter().collect()
}
