//! The papers' algorithms for content and contacts in plain form (Pérez-Aguila 2010, Algorithms 2,
//! 4 and 5).
//!
//! They are the readable specification, a second oracle, and the baseline of the benchmarks. Each
//! costs the sum of the sizes of all sections at all depths: up to O(v^N).

use evm_bool::Operation;
use evm_bool::reference::combine;
use evm_core::internal::{arithmetic, ordinal};
use evm_core::reference::VertexList;
use evm_core::{Error, Integer, Quantity};

fn distance<T: Integer>(from: T, to: T) -> u128 {
    ordinal(from).zip(ordinal(to)).map_or(0, |(from, to)| from.abs_diff(to))
}

/// Algorithm 2: the sum over the slices of their thickness times the content of their section.
pub fn content<T: Integer, const N: usize>(solid: &VertexList<T, N>) -> Quantity {
    if solid.dimension() == 0 {
        return (solid.vertices().len() as u128).into();
    }
    if solid.dimension() == 1 {
        let segments = solid.vertices().as_chunks().0.iter();
        return segments.map(|[from, to]| distance(from[N - 1], to[N - 1])).sum::<u128>().into();
    }
    let mut total = Quantity::from(0);
    for_each_section(solid, |_, section, thickness| {
        total = total.clone() + arithmetic::product(&content(section), &thickness.into());
    });
    total
}

/// Algorithm 4: the contacts along the first axis, inside each slice and between it and the last.
pub fn internal_contacts<T: Integer, const N: usize>(solid: &VertexList<T, N>) -> Quantity {
    let mut total = Quantity::from(0);
    for_each_section(solid, |previous, section, thickness| {
        let inside = arithmetic::product(&content(section), &(thickness - 1).into());
        let between = match solid.dimension() {
            1 => 0.into(),
            _ => content(&combine(previous, section, Operation::Intersection)),
        };
        total = total.clone() + inside + between;
    });
    total
}

/// Algorithm 5: [`internal_contacts`] with each axis sorted first in turn.
///
/// # Errors
///
/// As [`VertexList::to_evm`], if the list is not the model of a solid.
pub fn contacts<T: Integer, const N: usize>(solid: &VertexList<T, N>) -> Result<Quantity, Error> {
    let solid = solid.to_evm()?;
    let along = |first: usize| {
        let turned = solid.permute_axes(std::array::from_fn(|axis| (first + axis) % N))?;
        Ok(internal_contacts(&VertexList::from(&turned)))
    };
    (0..N).map(along).sum()
}

/// Algorithm 1: gives `process` each section with the one before it and its slice's thickness.
fn for_each_section<T: Integer, const N: usize>(
    solid: &VertexList<T, N>,
    mut process: impl FnMut(&VertexList<T, N>, &VertexList<T, N>, u128),
) {
    let mut previous = VertexList::new(solid.dimension().saturating_sub(1));
    let mut couplets = solid.couplets().peekable();
    while let (Some((from, couplet)), Some(&(to, _))) = (couplets.next(), couplets.peek()) {
        let section = previous.merge_xor(&couplet);
        process(&previous, &section, distance(from, to));
        previous = section;
    }
}
