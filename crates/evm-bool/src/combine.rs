//! One operation on two solids: what can be left out, and which kernel does the rest.

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Key, Lattice, Packing, RawEvm, Task, corners, cut, mapped, merge, par, unify,
    with_key_type,
};

use crate::Operation;
use crate::kernels::{bit_planes, line, plane, sections};

/// The result of `operation` on two solids of one dimension.
pub fn combine(a: &RawEvm, b: &RawEvm, operation: Operation) -> Result<RawEvm, Error> {
    if operation == Operation::SymmetricDifference {
        return a.xor(b);
    }
    if a.is_empty() || b.is_empty() {
        let [keeps_a, keeps_b] = operation.keeps();
        return Ok(
            if (b.is_empty() && keeps_a) || (a.is_empty() && !keeps_b) { a } else { b }.clone()
        );
    }
    if a.chart() != b.chart() {
        let both = unify(&[a, b])?;
        return combine(&both[0], &both[1], operation);
    }
    par::in_pool(
        a.len() + b.len(),
        || with_key_type!(a.chart().width(), K => combine_in_chart::<K>(a, b, operation)),
    )
}

fn combine_in_chart<K: Key>(a: &RawEvm, b: &RawEvm, operation: Operation) -> Result<RawEvm, Error> {
    let operands = [a.keys::<K>(), b.keys()];
    if a.dims() == 1 && operands[0].len().abs_diff(operands[1].len()) < 1 << 10 {
        return Ok(result_of(a, b, operation, line::combine(operands, operation)?));
    }
    let both = match common_bounds::<K>(a, b) {
        None => Vec::new(),
        // Only a box has so few vertices.
        Some(window) if a.len() + b.len() == 2 << a.dims() => {
            corners::of_blocks(a.packing(), &[window])?
        }
        Some(window) if [a, b].iter().any(|solid| lies_mostly_outside(solid, window)) => {
            let [a, b] = [narrowed(a, window)?, narrowed(b, window)?];
            mapped(combine_whole::<K>(&a, &b, Operation::Intersection, false)?.keys(), |&key| key)?
        }
        Some(_) => return combine_whole::<K>(a, b, operation, true),
    };
    Ok(result_of(a, b, operation, from_intersection(operands, both, operation)?))
}

/// Runs a kernel on all of two solids. The result is in their chart unless it `may_rechart`.
fn combine_whole<K: Key>(
    a: &RawEvm,
    b: &RawEvm,
    operation: Operation,
    may_rechart: bool,
) -> Result<RawEvm, Error> {
    let (packing, operands) = (a.packing::<K>(), [a.keys(), b.keys()]);
    if a.is_empty() || b.is_empty() {
        return Ok(a.with_keys(from_intersection(operands, Vec::new(), operation)?));
    }
    let kernel = Choice::choose(packing, packing.hull(a.bounds(), b.bounds()), operands);
    if may_rechart && matches!(kernel, Choice::Sections) {
        let squeezed = match plane::squeezed(a, b)? {
            None => Task::Boolean.squeezed(&[a, b])?,
            in_plane => in_plane,
        };
        if let Some([a, b]) = squeezed.as_deref() {
            return with_key_type!(a.chart().width(), To => combine_whole::<To>(a, b, operation, false));
        }
    }
    Ok(result_of(a, b, operation, kernel.run(packing, operands, operation)?))
}

/// The solid of `keys`, which `operation` made of two solids that are not empty. Its bounds often
/// follow from theirs, which saves a pass.
#[inline]
fn result_of<K: Key>(a: &RawEvm, b: &RawEvm, operation: Operation, keys: Vec<K>) -> RawEvm {
    let (packing, of_a, of_b) = (a.packing::<K>(), a.bounds(), b.bounds());
    let is_within =
        packing.at_least(of_a.lo, of_b.lo) | packing.at_least(of_b.hi, of_a.hi) == K::ZERO;
    match operation {
        Operation::Union => RawEvm::with_bounds(a.chart().clone(), keys, packing.hull(of_a, of_b)),
        Operation::Difference if is_within => RawEvm::with_bounds(a.chart().clone(), keys, of_a),
        _ => a.with_keys(keys),
    }
}

/// A kernel, with what it needs.
enum Choice<K> {
    Line,
    BitPlanes(Lattice<K>),
    Plane(Lattice<K>),
    Sections,
}

impl<K: Key> Choice<K> {
    fn choose(packing: Packing<K>, bounds: Block<K>, operands: [&[K]; 2]) -> Self {
        if packing.dims() == 1 {
            Choice::Line
        } else if let Some(lattice) = Task::Boolean.lattice(packing, bounds, &operands) {
            Choice::BitPlanes(lattice)
        } else if let Some(lattice) = plane::lattice(packing, bounds, operands) {
            Choice::Plane(lattice)
        } else {
            Choice::Sections
        }
    }

    fn run(
        &self,
        packing: Packing<K>,
        operands: [&[K]; 2],
        operation: Operation,
    ) -> Result<Vec<K>, Error> {
        match self {
            Choice::Line => line::combine(operands, operation),
            Choice::BitPlanes(lattice) => bit_planes::combine(lattice, operands, operation),
            Choice::Plane(lattice) => plane::combine(lattice, operands, operation),
            Choice::Sections => {
                from_intersection(operands, sections::intersect(packing, operands)?, operation)
            }
        }
    }
}

/// `A − B = A ⊕ (A ∩ B)` and `A ∪ B = A ⊕ B ⊕ (A ∩ B)`, and XOR is a merge.
fn from_intersection<K: Key>(
    [a, b]: [&[K]; 2],
    both: Vec<K>,
    operation: Operation,
) -> Result<Vec<K>, Error> {
    let mut _hold = Hold::list(&both)?;
    let (shorter, longer) = if a.len() < b.len() { (a, b) } else { (b, a) };
    match operation {
        Operation::Intersection => Ok(both),
        Operation::Difference => merge::xor(a, &both),
        Operation::Union if !both.is_empty() => {
            let only_shorter = merge::xor(shorter, &both)?;
            drop((both, _hold));
            _hold = Hold::list(&only_shorter)?;
            merge::xor(longer, &only_shorter)
        }
        Operation::Union | Operation::SymmetricDifference => merge::xor(a, b),
    }
}

fn common_bounds<K: Key>(a: &RawEvm, b: &RawEvm) -> Option<Block<K>> {
    let packing = a.packing::<K>();
    packing.overlap(a.bounds(), b.bounds()).then(|| packing.common(a.bounds(), b.bounds()))
}

/// Whether clipping `solid` to `window`, which is one quick scan, would spare most of the work.
fn lies_mostly_outside<K: Key>(solid: &RawEvm, window: Block<K>) -> bool {
    const SAMPLES: usize = 32;
    let (keys, packing) = (solid.keys::<K>(), solid.packing());
    let is_inside = |index: &usize| {
        let key = keys[cut::scattered(*index, SAMPLES, keys.len())];
        packing.touch(window, Block { lo: key, hi: key })
    };
    keys.len() >= 16 * SAMPLES && (0..SAMPLES).filter(is_inside).count() <= SAMPLES / 16
}

fn narrowed<K: Key>(solid: &RawEvm, window: Block<K>) -> Result<RawEvm, Error> {
    if lies_mostly_outside(solid, window) {
        solid.clipped_to_block(window)
    } else {
        Ok(solid.clone())
    }
}

/// The least ordinal on axis 0 of the intersection or difference of two solids, or `None` if it is
/// empty. The cost follows the vertices before that place.
pub fn first_vertex_position(
    a: &RawEvm,
    b: &RawEvm,
    operation: Operation,
) -> Result<Option<i128>, Error> {
    debug_assert!(!operation.keeps()[1]);
    if a.is_empty() || b.is_empty() {
        return Ok((!a.is_empty() && operation.keeps()[0]).then(|| a.range(0).0));
    }
    let both = unify(&[a, b])?;
    let [a, b] = [&both[0], &both[1]];
    let field = with_key_type!(a.chart().width(), K => first_vertex_field::<K>(a, b, operation)?);
    Ok(field.map(|field| a.chart().scale(0).ordinal(field)))
}

fn first_vertex_field<K: Key>(
    a: &RawEvm,
    b: &RawEvm,
    operation: Operation,
) -> Result<Option<u64>, Error> {
    let keeps_a = operation.keeps()[0];
    let Some(window) = common_bounds::<K>(a, b) else {
        return Ok(keeps_a.then(|| a.field_range(0).0));
    };
    let (a, b) = (if keeps_a { a.clone() } else { narrowed(a, window)? }, narrowed(b, window)?);
    let (packing, operands) = (a.packing::<K>(), [a.keys::<K>(), b.keys()]);
    let bounds = [&a, &b].into_iter().filter(|solid| !solid.is_empty()).map(RawEvm::bounds);
    let Some(bounds) = bounds.reduce(|a, b| packing.hull(a, b)) else { return Ok(None) };
    // The result up to a couplet depends only on the operands up to it, so sweep ever longer
    // beginnings. All of them together cost little more than the last.
    let total = operands[0].len().max(operands[1].len());
    for steps in (0..=total.max(256).ilog(8) - 2).rev() {
        let ends = operands.iter().filter_map(|keys| keys.get(total >> (3 * steps)));
        let last = ends.min().map_or(!K::ZERO, |&key| key | packing.after(0));
        let beginnings = operands.map(|keys| &keys[..keys.partition_point(|&key| key <= last)]);
        let keys =
            Choice::choose(packing, bounds, beginnings).run(packing, beginnings, operation)?;
        if let Some(&first) = keys.first() {
            return Ok(Some(packing.get(first, 0)));
        }
    }
    Ok(None)
}
