//! The papers' Boolean algorithm in plain form (Pérez-Aguila 2010, Algorithm 3).
//!
//! It is the readable specification, a second oracle, and the baseline of the benchmarks.

use evm_core::Coord;
use evm_core::reference::VertexList;

use crate::Operation;

/// `operation` on two lists of one dimension, by recursion on their sections.
///
/// Every couplet rebuilds a whole section of the result, so the cost is the sum of the sizes of
/// all sections at all depths: up to O(v^N).
///
/// ```
/// use evm_bool::{Boolean, Operation, reference};
/// use evm_core::{Evm, Hyperbox};
///
/// let a = Evm::from(Hyperbox::new([0, 0], [2, 2])?);
/// let b = Evm::from(Hyperbox::new([1, 1], [3, 3])?);
/// let plain = reference::combine(&(&a).into(), &(&b).into(), Operation::Union);
/// assert_eq!(plain.to_evm()?, a.union(&b));
/// # Ok::<(), evm_core::Error>(())
/// ```
pub fn combine<T: Coord, const N: usize>(
    a: &VertexList<T, N>,
    b: &VertexList<T, N>,
    operation: Operation,
) -> VertexList<T, N> {
    if a.dimension() <= 1 {
        return combine_segments(a, b, operation);
    }
    let mut result = VertexList::new(a.dimension());
    let mut couplets = [a, b].map(|operand| operand.couplets().peekable());
    let [mut section_a, mut section_b, mut section] =
        [(); 3].map(|()| VertexList::new(a.dimension() - 1));
    while let [Some(&(next_a, _)), Some(&(next_b, _))] = couplets.each_mut().map(|rest| rest.peek())
    {
        let at = if next_a < next_b { next_a } else { next_b };
        for (rest, section) in couplets.iter_mut().zip([&mut section_a, &mut section_b]) {
            if let Some((_, couplet)) = rest.next_if(|(next, _)| *next == at) {
                *section = section.merge_xor(&couplet);
            }
        }
        let next_section = combine(&section_a, &section_b, operation);
        result.put_couplet(at, &section.merge_xor(&next_section));
        section = next_section;
    }
    // PutBool: past the end of one operand, the result is all of the other or nothing.
    for (rest, keep) in couplets.into_iter().zip(operation.keeps()) {
        if keep {
            rest.for_each(|(at, couplet)| result.put_couplet(at, &couplet));
        }
    }
    result
}

/// BooleanOperation1D: each vertex enters or leaves its operand.
fn combine_segments<T: Coord, const N: usize>(
    a: &VertexList<T, N>,
    b: &VertexList<T, N>,
    operation: Operation,
) -> VertexList<T, N> {
    let mut result = VertexList::new(1);
    let [mut a, mut b] =
        [a, b].map(|operand| operand.vertices().iter().map(|vertex| vertex[N - 1]).peekable());
    let (mut in_a, mut in_b, mut inside) = (false, false, false);
    loop {
        let at = match (a.peek(), b.peek()) {
            (Some(&next_a), Some(&next_b)) if next_b < next_a => next_b,
            (Some(&next), _) | (None, Some(&next)) => next,
            (None, None) => return result,
        };
        in_a ^= a.next_if_eq(&at).is_some();
        in_b ^= b.next_if_eq(&at).is_some();
        if operation.on_bits(in_a, in_b) != inside {
            inside = !inside;
            result.put_vertex(at);
        }
    }
}
