//! The tuned Booleans against the papers' recursion.

use std::array::from_fn;

use evm_bool::{Boolean, Budget, Morphology, Operation, StructuringBox, reference};
use evm_core::internal::{from_ordinal, ordinal, sum_of_ordinals};
use evm_core::reference::VertexList;
use evm_core::{Coord, Error, Evm, Hyperbox};

use crate::invariants::check_solid;

/// The position that stands for 0 in a signed type.
const ORIGIN: u16 = 128;

/// The most vertices of an operand. The reference would take seconds on more.
const MOST_VERTICES: usize = 10_000;

/// Reads two lists of boxes from `bytes`, and compares their unions and each Boolean of those with
/// the reference, with and without a budget, and a dilation with the union of grown boxes.
///
/// The first byte picks the type and the dimension, the second the scale, and the third the most
/// boxes, the budget and the reach of the dilation.
pub fn booleans(bytes: &[u8]) -> bool {
    let [kind, scale, size, ref boxes @ ..] = *bytes else { return false };
    // Positions are below 2^11, so each of these is exact or saturates.
    let signed = |at: u16| (i64::from(at) - i64::from(ORIGIN)) << (scale % 53);
    let narrow = |at: u16| (i32::from(at) - i32::from(ORIGIN)).min(127) as i8;
    let wide = |at: u16| u128::from(at) << (scale % 118);
    let real = |at: u16| (f64::from(at) - f64::from(ORIGIN)) * 0.1 * f64::from(scale).exp2();
    match kind % 12 {
        0 => check::<_, 1>(boxes, size, signed),
        1 | 2 => check::<_, 2>(boxes, size, signed),
        3 | 4 => check::<_, 3>(boxes, size, signed),
        5 => check::<_, 4>(boxes, size, signed),
        6 => check::<_, 6>(boxes, size, signed),
        7 => check::<_, 3>(boxes, size, narrow),
        8 => check::<_, 2>(boxes, size, wide),
        9 => check::<_, 5>(boxes, size, wide),
        10 => check::<_, 2>(boxes, size, real),
        _ => check::<_, 3>(boxes, size, |at| real(at).clamp(-1e30, 1e30) as f32),
    }
}

/// A record is a byte of flags, then a start, a length and a pitch for each axis. Its box is
/// repeated at that pitch, so that few bytes give solids large enough for every kernel.
fn operands<T: Coord, const N: usize>(
    bytes: &[u8],
    most: usize,
    coordinate: impl Fn(u16) -> T,
) -> [Vec<Hyperbox<T, N>>; 2] {
    let mut operands = [Vec::new(), Vec::new()];
    for record in bytes.chunks_exact(1 + 3 * N) {
        let (flags, axes) = (u16::from(record[0]), record[1..].as_chunks::<3>().0);
        let (copies, period) = (1 << ((flags >> 1) % 8), 8 << ((flags >> 4) % 8));
        let corner = |copy: u16, end: u16| {
            from_fn(|axis| {
                let [start, length, pitch] = axes[axis].map(u16::from);
                coordinate(
                    (start + copy * pitch) % (period + axis as u16) + end * (length % period),
                )
            })
        };
        let boxes = (0..copies).map(|copy| Hyperbox::new(corner(copy, 0), corner(copy, 1)));
        let operand = &mut operands[usize::from(flags % 2)];
        let room = most - operand.len();
        operand.extend(boxes.take(room).map(|hyperbox| hyperbox.expect("corners in order")));
    }
    operands
}

fn plain_union<T: Coord, const N: usize>(boxes: &[Hyperbox<T, N>]) -> VertexList<T, N> {
    match boxes {
        [] => VertexList::new(N),
        [only] => (&Evm::from(*only)).into(),
        _ => {
            let (first, second) = boxes.split_at(boxes.len() / 2);
            reference::combine(&plain_union(first), &plain_union(second), Operation::Union)
        }
    }
}

fn check<T: Coord, const N: usize>(bytes: &[u8], size: u8, coordinate: impl Fn(u16) -> T) -> bool {
    // The reference slows with each box and each axis, so only one size in sixteen has many.
    let most =
        if size % 16 == 15 { [1024, 1024, 512, 300, 72, 24] } else { [64, 64, 32, 16, 8, 4] };
    let boxes = operands(bytes, most[N - 1], &coordinate);
    if boxes.iter().any(|boxes| Budget::new(MOST_VERTICES).from_boxes(boxes).is_err()) {
        return false;
    }
    let budget = Budget::new(usize::from(size).pow(2) / 8);
    let agree = |tuned: &Evm<T, N>, budgeted, plain: &VertexList<T, N>, what: &str| {
        assert!(VertexList::from(tuned) == *plain, "{what} differs from the reference");
        check_solid(&tuned.clone().into());
        check_budgeted(budgeted, tuned, budget);
    };
    let [(a, plain_a), (b, plain_b)] = boxes.each_ref().map(|boxes| {
        let (tuned, plain) = (Evm::from_boxes(boxes), plain_union(boxes));
        agree(&tuned, budget.from_boxes(boxes), &plain, "from_boxes");
        (tuned, plain)
    });
    use Operation::*;
    for operation in [Union, Intersection, Difference, SymmetricDifference] {
        let plain = reference::combine(&plain_a, &plain_b, operation);
        let budgeted = budget.combine(&a, &b, operation);
        agree(&a.combine(&b, operation), budgeted, &plain, &format!("{operation:?}"));
        match operation {
            Intersection => assert_eq!(a.overlaps(&b), !plain.is_empty()),
            Difference => assert_eq!(a.is_subset(&b), plain.is_empty()),
            _ => {}
        }
    }
    let reach = |positions: u8| {
        let far = coordinate(ORIGIN + u16::from(positions));
        moved(far, coordinate(ORIGIN), true).expect("a short distance")
    };
    let sides = [size / 4 % 8, size / 32].map(|most| from_fn(|axis| reach(most >> (axis % 2))));
    check_dilation(&a, &boxes[0], sides, budget);
    true
}

fn check_budgeted<T: Coord, const N: usize>(
    outcome: Result<Evm<T, N>, Error>,
    expected: &Evm<T, N>,
    budget: Budget,
) {
    match outcome {
        Ok(solid) => assert!(solid == *expected && solid.vertex_count() <= budget.vertices()),
        Err(error) => assert!(matches!(error, Error::OverBudget { .. }), "{error}"),
    }
}

/// The sum or the difference, unless it leaves the type.
fn moved<T: Coord>(at: T, by: T, down: bool) -> Option<T> {
    sum_of_ordinals(ordinal(at)?, by, down).map(from_ordinal)
}

fn check_dilation<T: Coord, const N: usize>(
    solid: &Evm<T, N>,
    boxes: &[Hyperbox<T, N>],
    [below, above]: [[T; N]; 2],
    budget: Budget,
) {
    let corner = |corner: [T; N], by: [T; N], down| -> Option<[T; N]> {
        let all: Option<Vec<_>> = (0..N).map(|axis| moved(corner[axis], by[axis], down)).collect();
        all?.try_into().ok()
    };
    let grown = boxes.iter().filter(|hyperbox| !hyperbox.is_flat()).map(|hyperbox| {
        Hyperbox::new(corner(hyperbox.min(), below, true)?, corner(hyperbox.max(), above, false)?)
            .ok()
    });
    let expected = grown.collect::<Option<Vec<_>>>().map(Evm::from_boxes);
    let by = StructuringBox::new(below, above).expect("reaches that are not negative");
    assert!(solid.dilate(&by).ok() == expected, "the dilation differs from the grown boxes");
    if let Some(expected) = expected {
        check_budgeted(budget.dilate(solid, &by), &expected, budget);
    }
}
