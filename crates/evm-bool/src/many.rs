//! Operations on many operands.

use evm_core::Error;
use evm_core::internal::{Hold, RawEvm, admit_step, checkpoint, par, unify};

use crate::{Operation, combine};

/// The union of `solids`, which have `dims` axes.
pub fn union_all(dims: usize, mut solids: Vec<RawEvm>) -> Result<RawEvm, Error> {
    solids.retain(|solid| !solid.is_empty());
    if solids.is_empty() {
        return Ok(RawEvm::empty(dims));
    }
    // For single boxes, the list and its copy in one chart weigh as much as the vertices.
    let _hold = Hold::items::<[RawEvm; 2]>(solids.len())?;
    // Neighbours along axis 0 merge by little more than copying.
    solids.sort_by_cached_key(|solid| solid.range(0));
    union_of_tree(&unify(&solids.iter().collect::<Vec<_>>())?)
}

fn union_of_tree(solids: &[RawEvm]) -> Result<RawEvm, Error> {
    if let [only] = solids {
        return Ok(only.clone());
    }
    let (left, right) = solids.split_at(solids.len() / 2);
    let is_large = solids.iter().map(RawEvm::len).sum::<usize>() >= 1 << 12;
    let (left, right) = par::join_if(is_large, || union_of_tree(left), || union_of_tree(right));
    step(&left?, &right?, Operation::Union)
}

/// The intersection of `solids`, of which there must be some.
pub fn intersection_all(mut solids: Vec<RawEvm>) -> Result<RawEvm, Error> {
    solids.sort_by_key(RawEvm::len);
    intersection_of_tree(&solids)
}

fn intersection_of_tree(solids: &[RawEvm]) -> Result<RawEvm, Error> {
    if let [only] = solids {
        return Ok(only.clone());
    }
    let (small, large) = solids.split_at(solids.len() / 2);
    let small = intersection_of_tree(small)?;
    if small.is_empty() {
        return Ok(small);
    }
    step(&small, &intersection_of_tree(large)?, Operation::Intersection)
}

fn step(a: &RawEvm, b: &RawEvm, operation: Operation) -> Result<RawEvm, Error> {
    let solid = combine::combine(a, b, operation)?;
    checkpoint()?;
    admit_step(a.len() + b.len(), || solid.len()).map(|()| solid)
}
