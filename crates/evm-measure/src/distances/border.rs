//! The cells of a solid that have an empty neighbour.

use evm_core::Error;
use evm_core::internal::{CellBox, Hold, RawEvm, paced, par};

/// Their runs, in order. `cells` has a margin around the solid.
pub fn border(solid: &RawEvm, cells: &CellBox) -> Result<(Vec<[u64; 2]>, Hold), Error> {
    let (runs, _runs) = cells.runs(solid)?;
    let _lists = Hold::items::<[[u64; 2]; 3]>(runs.len())?;
    let shrunk = runs.iter().map(|&[start, end]| [start + 1, end - 1]);
    let mut inner: Vec<_> = shrunk.filter(|[start, end]| start < end).collect();
    for axis in 0..solid.dims() - 1 {
        for step in [cells.stride(axis), cells.stride(axis).wrapping_neg()] {
            inner = common(&inner, &runs, step)?;
        }
    }
    let (mut border, mut inner) = (Vec::new(), inner.into_iter().peekable());
    for runs in paced(&runs) {
        for &[mut start, end] in runs? {
            while let Some([from, to]) = inner.next_if(|run| run[0] < end) {
                border.push([std::mem::replace(&mut start, to), from]);
            }
            border.push([start, end]);
        }
    }
    par::held(border)
}

/// The cells that are in `runs`, and in `others` once those are moved by `step`.
fn common(runs: &[[u64; 2]], others: &[[u64; 2]], step: u64) -> Result<Vec<[u64; 2]>, Error> {
    let (mut common, mut first) = (Vec::with_capacity(runs.len()), 0);
    let moved = |index: usize| others.get(index).map(|run| run.map(|at| at.wrapping_add(step)));
    for runs in paced(runs) {
        for &[start, end] in runs? {
            while let Some([from, to]) = moved(first).filter(|other| other[0] < end) {
                if to > start {
                    common.push([from.max(start), to.min(end)]);
                }
                if to > end {
                    break;
                }
                first += 1;
            }
        }
    }
    Ok(common)
}
