//! Operations on many operands.

use evm_core::internal::{Solid, par, unify};

use crate::Operation;
use crate::combine::combine;

/// The union of `solids`, which have `dims` axes.
pub fn union_all(dims: usize, mut solids: Vec<Solid>) -> Solid {
    solids.retain(|solid| !solid.is_empty());
    if solids.is_empty() {
        return Solid::empty(dims);
    }
    // Neighbours along axis 0 merge by little more than copying.
    solids.sort_by_cached_key(|solid| solid.range(0));
    union_of_tree(&unify(&solids.iter().collect::<Vec<_>>()))
}

fn union_of_tree(solids: &[Solid]) -> Solid {
    if let [only] = solids {
        return only.clone();
    }
    let (left, right) = solids.split_at(solids.len() / 2);
    let is_large = solids.iter().map(Solid::len).sum::<usize>() >= 1 << 12;
    let (left, right) = par::join_if(is_large, || union_of_tree(left), || union_of_tree(right));
    combine(&left, &right, Operation::Union)
}

/// The intersection of `solids`, if there is any.
pub fn intersection_all(mut solids: Vec<Solid>) -> Option<Solid> {
    solids.sort_by_key(Solid::len);
    (!solids.is_empty()).then(|| intersection_of_tree(&solids))
}

fn intersection_of_tree(solids: &[Solid]) -> Solid {
    if let [only] = solids {
        return only.clone();
    }
    let (small, large) = solids.split_at(solids.len() / 2);
    let small = intersection_of_tree(small);
    if small.is_empty() {
        small
    } else {
        combine(&small, &intersection_of_tree(large), Operation::Intersection)
    }
}
