//! The operations on untyped solids of one dimension. Each result may have so many `vertices`.

use evm_core::Error;
use evm_core::internal::{PointList, RawEvm};

use crate::combine::first_vertex_position;
use crate::{Operation, cover, many};

/// Any number of vertices that the context allows.
pub const ANY: usize = usize::MAX;

/// The result of `operation`.
#[inline]
pub fn combine(
    a: &RawEvm,
    b: &RawEvm,
    operation: Operation,
    vertices: usize,
) -> Result<RawEvm, Error> {
    RawEvm::budgeted(vertices, a.len() + b.len(), || crate::combine::combine(a, b, operation))
}

/// The union of the boxes in `corners`: each a low corner, then a high corner not below it.
pub fn union_of_boxes(corners: PointList, vertices: usize) -> Result<RawEvm, Error> {
    RawEvm::budgeted(vertices, corners.len(), || cover::union_of_boxes(corners))
}

/// The union of `solids`, which have `dims` axes.
pub fn union_all(dims: usize, solids: Vec<RawEvm>, vertices: usize) -> Result<RawEvm, Error> {
    RawEvm::budgeted(vertices, total(&solids), || many::union_all(dims, solids))
}

/// The intersection of `solids`, if there are any.
pub fn intersection_all(solids: Vec<RawEvm>, vertices: usize) -> Result<Option<RawEvm>, Error> {
    (!solids.is_empty())
        .then(|| RawEvm::budgeted(vertices, total(&solids), || many::intersection_all(solids)))
        .transpose()
}

fn total(solids: &[RawEvm]) -> usize {
    solids.iter().map(RawEvm::len).sum()
}

/// Whether all of `inner` is in `outer`.
pub fn is_subset(inner: &RawEvm, outer: &RawEvm) -> Result<bool, Error> {
    let sticks_out = |axis| {
        let (inner, outer) = (inner.range(axis), outer.range(axis));
        inner.0 < outer.0 || inner.1 > outer.1
    };
    if !inner.is_empty() && !outer.is_empty() && (0..inner.dims()).any(sticks_out) {
        return Ok(false);
    }
    Ok(first_vertex_position(inner, outer, Operation::Difference)?.is_none())
}

/// Whether the interiors meet.
pub fn overlaps(a: &RawEvm, b: &RawEvm) -> Result<bool, Error> {
    Ok(first_vertex_position(a, b, Operation::Intersection)?.is_some())
}
