//! The tuned Booleans against the papers' recursion.

use evm_bool::{Boolean, Operation, reference};
use evm_core::reference::VertexList;
use evm_core::{Coord, Evm, Hyperbox};

use crate::invariants::check_solid;

/// Reads two lists of boxes from `bytes`, and compares their unions and each Boolean of those with
/// the reference. The first byte picks the type and the dimension, and the second the scale.
pub fn booleans(bytes: &[u8]) -> bool {
    let [kind, scale, ref boxes @ ..] = *bytes else { return false };
    // Positions are below 2^11, so each of these is exact or saturates.
    let signed = |at: u16| (i64::from(at) - 128) << (scale % 53);
    let narrow = |at: u16| (i32::from(at) - 128).min(127) as i8;
    let wide = |at: u16| u128::from(at) << (scale % 118);
    let real = |at: u16| (f64::from(at) - 128.0) * 0.1 * f64::from(scale).exp2();
    match kind % 12 {
        0 => check::<_, 1>(boxes, signed),
        1 | 2 => check::<_, 2>(boxes, signed),
        3 | 4 => check::<_, 3>(boxes, signed),
        5 => check::<_, 4>(boxes, signed),
        6 => check::<_, 6>(boxes, signed),
        7 => check::<_, 3>(boxes, narrow),
        8 => check::<_, 2>(boxes, wide),
        9 => check::<_, 5>(boxes, wide),
        10 => check::<_, 2>(boxes, real),
        _ => check::<_, 3>(boxes, |at| real(at).clamp(-1e30, 1e30) as f32),
    }
    true
}

/// A record is a byte of flags, then a start, a length and a pitch for each axis. Its box is
/// repeated at that pitch, so that few bytes give solids large enough for every kernel.
fn operands<T: Coord, const N: usize>(
    bytes: &[u8],
    coordinate: impl Fn(u16) -> T,
) -> [Vec<Hyperbox<T, N>>; 2] {
    let most = [0, 512, 512, 128, 32, 12, 6][N];
    let mut operands = [Vec::new(), Vec::new()];
    for record in bytes.chunks_exact(1 + 3 * N) {
        let (flags, axes) = (u16::from(record[0]), record[1..].as_chunks::<3>().0);
        let (copies, period) = (1 << ((flags >> 1) % 8), 8 << ((flags >> 4) % 8));
        let corner = |copy: u16, end: u16| {
            std::array::from_fn(|axis| {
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

fn check<T: Coord, const N: usize>(bytes: &[u8], coordinate: impl Fn(u16) -> T) {
    let agree = |tuned: &Evm<T, N>, plain: &VertexList<T, N>, what: &str| {
        assert!(VertexList::from(tuned) == *plain, "{what} differs from the reference");
        check_solid(&tuned.clone().into());
    };
    let [(a, plain_a), (b, plain_b)] = operands(bytes, coordinate).map(|boxes| {
        let (tuned, plain) = (Evm::from_boxes(&boxes), plain_union(&boxes));
        agree(&tuned, &plain, "from_boxes");
        (tuned, plain)
    });
    use Operation::*;
    for operation in [Union, Intersection, Difference, SymmetricDifference] {
        let plain = reference::combine(&plain_a, &plain_b, operation);
        agree(&a.combine(&b, operation), &plain, &format!("{operation:?}"));
        match operation {
            Intersection => assert_eq!(a.overlaps(&b), !plain.is_empty()),
            Difference => assert_eq!(a.is_subset(&b), plain.is_empty()),
            _ => {}
        }
    }
}
