//! The papers' algorithms for differences, components and boundary elements in plain form
//! (Pérez-Aguila 2011, Algorithms 2, 3 and 4).
//!
//! They are the readable specification, a second oracle, and the baseline of the benchmarks. Each
//! costs at least the sum of the sizes of all sections at all depths: up to O(v^N).

use std::collections::BTreeSet;

use evm_bool::Operation;
use evm_bool::reference::combine;
use evm_core::Coord;
use evm_core::internal::{from_ordinal, ordinal};
use evm_core::reference::VertexList;

use crate::Direction;

/// Algorithm 2: the differences across the first axis that are not empty, each with its coordinate.
///
/// The loop takes in the last couplet too, which holds the last forward difference.
pub fn differences<T: Coord, const N: usize>(
    solid: &VertexList<T, N>,
) -> Vec<(T, Direction, VertexList<T, N>)> {
    let mut differences = Vec::new();
    let mut before = VertexList::new(solid.dimension().saturating_sub(1));
    for (at, couplet) in solid.couplets() {
        let after = before.merge_xor(&couplet);
        for (direction, a, b) in
            [(Direction::Backward, &after, &before), (Direction::Forward, &before, &after)]
        {
            // The section of a line is a point or nothing.
            let difference = match a.dimension() {
                0 => a.clone(),
                _ => combine(a, b, Operation::Difference),
            };
            differences.extend((!difference.is_empty()).then_some((at, direction, difference)));
        }
        before = after;
    }
    differences
}

/// Algorithm 3: the face-connected components, in the order of their least vertices.
///
/// Each component of a section is intersected with each of the section before. Labels are merged
/// by union-find, since the paper's relabelling loop overwrites the label that it compares with.
pub fn components<T: Coord, const N: usize>(solid: &VertexList<T, N>) -> Vec<VertexList<T, N>> {
    if solid.dimension() == 0 {
        return Vec::from_iter((!solid.is_empty()).then(|| solid.clone()));
    }
    if solid.dimension() == 1 {
        let segment = |ends: &[[T; N]]| {
            let mut segment = VertexList::new(1);
            ends.iter().for_each(|end| segment.put_vertex(end[N - 1]));
            segment
        };
        return solid.vertices().chunks(2).map(segment).collect();
    }

    // Every component of every section, with the two ends of its slice.
    let (mut pieces, mut parents) = (Vec::<(VertexList<T, N>, [T; 2])>::new(), Vec::new());
    let (mut section, mut previous) = (VertexList::new(solid.dimension() - 1), 0..0);
    let mut couplets = solid.couplets().peekable();
    while let (Some((from, couplet)), Some(&(to, _))) = (couplets.next(), couplets.peek()) {
        section = section.merge_xor(&couplet);
        for piece in components(&section) {
            let label = pieces.len();
            parents.push(label);
            for earlier in previous.clone() {
                if !combine(&piece, &pieces[earlier].0, Operation::Intersection).is_empty() {
                    let (a, b) = (root(&mut parents, earlier), root(&mut parents, label));
                    parents[a.max(b)] = a.min(b);
                }
            }
            pieces.push((piece, [from, to]));
        }
        previous = previous.end..pieces.len();
    }

    // A piece adds its section to its component's couplet at each end of its slice.
    let mut couplets = vec![Vec::<(T, VertexList<T, N>)>::new(); pieces.len()];
    for (label, (piece, ends)) in pieces.iter().enumerate() {
        let couplets = &mut couplets[root(&mut parents, label)];
        for &at in ends {
            match couplets.iter_mut().rev().take(2).find(|(known, _)| *known == at) {
                Some((_, couplet)) => *couplet = couplet.merge_xor(piece),
                None => couplets.push((at, piece.clone())),
            }
        }
    }
    let assemble = |couplets: &Vec<(T, VertexList<T, N>)>| {
        let mut component = VertexList::new(solid.dimension());
        couplets.iter().for_each(|(at, couplet)| component.put_couplet(*at, couplet));
        component
    };
    couplets.iter().filter(|couplets| !couplets.is_empty()).map(assemble).collect()
}

fn root(parents: &mut [usize], mut label: usize) -> usize {
    while parents[label] != label {
        parents[label] = parents[parents[label]];
        label = parents[label];
    }
    label
}

/// Algorithm 4: the boundary elements found along the axes in their natural order. For each
/// dimension from 0 it gives the sorted elements, each as its sorted extreme vertices.
///
/// Elements are looked up in a sorted set, where the paper searches a list.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_topo::reference;
///
/// let square = Evm::from(Hyperbox::new([0, 0], [1, 1])?);
/// let elements = reference::boundary_elements(&(&square).into());
/// assert_eq!(elements[1], [[[0, 0], [0, 1]], [[1, 0], [1, 1]]]);
/// # Ok::<(), evm_core::Error>(())
/// ```
pub fn boundary_elements<T: Coord, const N: usize>(
    solid: &VertexList<T, N>,
) -> Vec<Vec<Vec<[T; N]>>> {
    let mut elements = vec![BTreeSet::new(); solid.dimension()];
    collect_elements(solid, [T::default(); N], &mut elements);
    let points = |element: Vec<[i128; N]>| element.iter().map(|at| at.map(from_ordinal)).collect();
    elements.into_iter().map(|level| level.into_iter().map(points).collect()).collect()
}

/// `previous` holds the coordinates of the axes that `solid` has dropped. Elements are kept as
/// ordinals, since floats have no total order.
fn collect_elements<T: Coord, const N: usize>(
    solid: &VertexList<T, N>,
    mut previous: [T; N],
    elements: &mut [BTreeSet<Vec<[i128; N]>>],
) {
    let axis = N - solid.dimension();
    for (at, _, difference) in differences(solid) {
        previous[axis] = at;
        for facet in components(&difference) {
            let complete = |&vertex: &[T; N]| {
                let mut point = vertex;
                point[..=axis].copy_from_slice(&previous[..=axis]);
                point.map(|coordinate| ordinal(coordinate).unwrap_or_default())
            };
            elements[facet.dimension()].insert(facet.vertices().iter().map(complete).collect());
            collect_elements(&facet, previous, elements);
        }
    }
}
