//! Working on the ranks of coordinates, which are small and have the same order.

use evm_core::internal::{RawEvm, compact, from_ordinal};
use evm_core::{Coord, Error};

/// `solid` in a chart whose fields are the ranks of its coordinates.
pub fn ranked(solid: &RawEvm) -> Result<RawEvm, Error> {
    Ok(compact(&[solid], |_| true)?.swap_remove(0))
}

/// How many coordinates the ranked `solid` has on `axis`.
pub fn rank_count(solid: &RawEvm, axis: usize) -> usize {
    if solid.is_empty() { 0 } else { solid.field_range(axis).1 as usize + 1 }
}

/// Turns the ranks of a point of the ranked `solid` into coordinates.
pub fn locator<T: Coord, const N: usize>(
    solid: &RawEvm,
) -> impl Fn([u32; N]) -> [T; N] + use<T, N> {
    let tables: [Vec<T>; N] = std::array::from_fn(|axis| {
        let scale = solid.chart().scale(axis);
        let ranks = 0..rank_count(solid, axis) as u64;
        ranks.map(|rank| from_ordinal(scale.ordinal(rank))).collect()
    });
    move |ranks| std::array::from_fn(|axis| tables[axis][ranks[axis] as usize])
}
