//! Operations on many operands. No step may make, or give, more than `limit` vertices.

use evm_core::internal::{Overspent, RawEvm, par, unify};

use crate::{Operation, combine};

/// The union of `solids`, which have `dims` axes.
pub fn union_all(dims: usize, mut solids: Vec<RawEvm>, limit: usize) -> Result<RawEvm, Overspent> {
    solids.retain(|solid| !solid.is_empty());
    if solids.is_empty() {
        return Ok(RawEvm::empty(dims));
    }
    // Neighbours along axis 0 merge by little more than copying.
    solids.sort_by_cached_key(|solid| solid.range(0));
    union_of_tree(&unify(&solids.iter().collect::<Vec<_>>()), limit)
}

fn union_of_tree(solids: &[RawEvm], limit: usize) -> Result<RawEvm, Overspent> {
    if let [only] = solids {
        return Ok(only.clone());
    }
    let (left, right) = solids.split_at(solids.len() / 2);
    let is_large = solids.iter().map(RawEvm::len).sum::<usize>() >= 1 << 12;
    let (left, right) =
        par::join_if(is_large, || union_of_tree(left, limit), || union_of_tree(right, limit));
    step(&left?, &right?, Operation::Union, limit)
}

/// The intersection of `solids`, of which there must be some.
pub fn intersection_all(mut solids: Vec<RawEvm>, limit: usize) -> Result<RawEvm, Overspent> {
    solids.sort_by_key(RawEvm::len);
    intersection_of_tree(&solids, limit)
}

fn intersection_of_tree(solids: &[RawEvm], limit: usize) -> Result<RawEvm, Overspent> {
    if let [only] = solids {
        return Ok(only.clone());
    }
    let (small, large) = solids.split_at(solids.len() / 2);
    let small = intersection_of_tree(small, limit)?;
    if small.is_empty() {
        return Ok(small);
    }
    step(&small, &intersection_of_tree(large, limit)?, Operation::Intersection, limit)
}

fn step(a: &RawEvm, b: &RawEvm, operation: Operation, limit: usize) -> Result<RawEvm, Overspent> {
    Some(combine::within(a, b, operation, limit)?)
        .filter(|solid| solid.len() <= limit)
        .ok_or(Overspent)
}
