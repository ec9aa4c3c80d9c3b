//! Moving the sides of a solid outwards.

use evm_core::Error;
use evm_core::internal::{
    Attempt, Block, Hold, Key, PointList, RawEvm, Task, attempted, par, with_key_type,
};

use super::displacement::{Displacement, Side};
use super::{bit_volume, edges};
use crate::cover::union_of_boxes;

/// The union of the boxes of `solid`, each with its sides moved.
pub fn grow(solid: &RawEvm, displacement: &Displacement<'_>) -> Result<RawEvm, Error> {
    if solid.is_empty() {
        return Ok(solid.clone());
    }
    par::in_pool(solid.len(), || {
        let squeezed = || {
            let solids = Task::Morphology.squeezed(&[solid])?.ok_or(None)?;
            bit_volume::grow(&solids[0], displacement)
        };
        let kernels: [&dyn Fn() -> Attempt<RawEvm>; 3] =
            [&|| bit_volume::grow(solid, displacement), &squeezed, &|| {
                edges::grow(solid, displacement)
            }];
        kernels.into_iter().find_map(|kernel| attempted(kernel()).transpose()).unwrap_or_else(
            || with_key_type!(solid.chart().width(), K => grow_boxes::<K>(solid, displacement)),
        )
    })
}

fn grow_boxes<K: Key>(solid: &RawEvm, displacement: &Displacement<'_>) -> Result<RawEvm, Error> {
    let (packing, blocks) = (solid.packing::<K>(), par::held(solid.blocks::<K>()?)?);
    let moved = |blocks: &[Block<K>]| {
        let (mut corners, mut corner) = (PointList::new(solid.dims()), vec![0; solid.dims()]);
        corners.extend(blocks.iter(), 2, |corners, block| {
            for (side, key) in [(Side::Low, block.lo), (Side::High, block.hi)] {
                for (axis, slot) in corner.iter_mut().enumerate() {
                    let ordinal = solid.chart().scale(axis).ordinal(packing.get(key, axis));
                    *slot = displacement(axis, side, ordinal);
                }
                corners.push(&corner);
            }
            Ok(())
        })?;
        Hold::new(corners.bytes()).map(|hold| (corners, hold))
    };
    let share = blocks.0.len().div_ceil(par::parts(blocks.0.len(), 1 << 12));
    let pieces = par::try_map(blocks.0.chunks(share).collect(), moved)?;
    drop(blocks);
    let mut corners = PointList::new(solid.dims());
    pieces.into_iter().for_each(|(piece, _hold)| corners.append(piece));
    union_of_boxes(corners)
}
