//! Cohen and Hickey's simplexation.
//!
//! It joins a polytope's least vertex to the simplices of each facet that lacks that vertex. In a
//! box those are the high facets, so each simplex is a path from the low corner to the high corner
//! that crosses the axes in some order, and no sets of vertices need be intersected.

use evm_core::internal::{arithmetic, corners_of, real_from_ordinal};
use evm_core::{Coord, Evm, Hyperbox, Quantity};

/// The Cohen–Hickey simplexation of each of [`Evm::boxes`]: N! simplices a box, made one at a time
/// in O(N) each.
///
/// They fill the solid and their interiors are disjoint. Within a box they meet face to face; those
/// of neighbouring boxes need not.
///
/// ```
/// use evm_core::{Evm, Hyperbox, Quantity};
/// use evm_io::representations::simplices;
///
/// let brick = Evm::from(Hyperbox::new([0, 0, 0], [1, 2, 5])?);
/// let first = simplices(&brick).next().unwrap();
/// assert!(first.vertices().eq([[0, 0, 0], [1, 0, 0], [1, 2, 0], [1, 2, 5]]));
/// let total: Quantity = simplices(&brick).map(|simplex| simplex.normalized_content()).sum();
/// assert_eq!(total, 6 * 10);
/// # Ok::<(), evm_core::Error>(())
/// ```
pub fn simplices<T: Coord, const N: usize>(
    solid: &Evm<T, N>,
) -> impl Iterator<Item = Simplex<T, N>> + use<T, N> {
    solid.boxes().flat_map(|hyperbox| {
        let orders =
            std::iter::successors(Some(std::array::from_fn(|axis| axis as u8)), next_order);
        orders.map(move |order| Simplex { hyperbox, order })
    })
}

/// A triangle, a tetrahedron or their like, whose vertices are corners of one box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simplex<T: Coord, const N: usize> {
    hyperbox: Hyperbox<T, N>,
    /// The axes in the order that the path of the vertices crosses them.
    order: [u8; N],
}

impl<T: Coord, const N: usize> Simplex<T, N> {
    /// The N + 1 vertices, from the box's low corner to its high corner. O(N) each.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = [T; N]> + Clone + use<T, N> {
        let Simplex { hyperbox, order } = *self;
        (0..N + 1).map(move |steps| {
            let mut vertex = hyperbox.min();
            for &axis in &order[..steps] {
                vertex[usize::from(axis)] = hyperbox.max()[usize::from(axis)];
            }
            vertex
        })
    }

    /// Whether the edges from the first vertex to the others, in order, have a positive determinant:
    /// in 2D, whether the vertices run counterclockwise. Swapping two vertices turns it. O(N²).
    pub fn is_positive(&self) -> bool {
        let inversions =
            |at: usize| self.order[..at].iter().filter(move |&&axis| axis > self.order[at]);
        (0..N).flat_map(inversions).count().is_multiple_of(2)
    }

    /// N! times the content, which is exact on integers. O(N).
    pub fn normalized_content(&self) -> Quantity {
        let [min, max] = corners_of(&self.hyperbox);
        let side = |(min, max): (i128, i128)| match T::TYPE.is_float() {
            true => arithmetic::real(real_from_ordinal(max) - real_from_ordinal(min)),
            false => max.abs_diff(min).into(),
        };
        min.into_iter()
            .zip(max)
            .map(side)
            .fold(1.into(), |all, side| arithmetic::product(&all, &side))
    }
}

/// The permutation after `order` in lexicographic order.
fn next_order<const N: usize>(order: &[u8; N]) -> Option<[u8; N]> {
    let mut order = *order;
    let pivot = (1..N).rfind(|&at| order[at - 1] < order[at])? - 1;
    let successor = (pivot..N).rfind(|&at| order[at] > order[pivot])?;
    order.swap(pivot, successor);
    order[pivot + 1..].reverse();
    Some(order)
}
