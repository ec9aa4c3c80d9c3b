//! The seeded random solids that are measured, and the operations on them.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;

use anyhow::{Result, bail};
use clap::ValueEnum;
use evm_bool::Boolean;
use evm_core::reference::VertexList;
use evm_core::{Evm, Hyperbox, Order};
use evm_measure::Measure;
use evm_testkit::{Rng, random_boxes};
use evm_topo::Topology;

/// What a random solid is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Source {
    /// Half of the cells of a grid
    Cells,
    /// Overlapping boxes with sides from 1 to 100
    Boxes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Operation {
    /// Boundary elements along the natural axis order
    Boundary,
    /// Boundary elements of all orders
    WholeBoundary,
    /// Labelling and counting face-connected components
    Components,
    /// The Euler characteristic
    Euler,
    /// The union of two solids
    Union,
    /// Their intersection
    Intersection,
    /// Their difference
    Difference,
    /// The union of the boxes, or of a box for each filled cell
    FromBoxes,
    /// Content and contacts
    Measures,
}

/// Whose code runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Form {
    Tuned,
    Reference,
}

macro_rules! display_as_argument {
    ($($type:ty),*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
            }
        }
    )*};
}

display_as_argument!(Source, Operation, Form);

/// Digests a result, so that two forms can be compared after the clock has stopped.
pub type Answer = Box<dyn FnOnce() -> u64>;

/// A random solid of any dimension, with a second one for the Booleans.
pub trait Subject {
    /// The extreme vertices of the solid, or of each of the two on average.
    fn vertices(&self, operation: Operation) -> usize;
    /// Does the work, unless the operation has no such form.
    fn run(&self, operation: Operation, form: Form) -> Option<Answer>;
}

/// A solid of about `vertices` extreme vertices.
pub fn generate(
    dimension: usize,
    source: Source,
    vertices: usize,
    rng: &mut Rng,
) -> Result<Box<dyn Subject>> {
    macro_rules! among {
        ($($n:literal),*) => {
            match dimension {
                $($n => Ok(Box::new(Solids::<$n>::new(source, vertices, rng)?)),)*
                _ => bail!("the dimension must be from 2 to 8, not {dimension}"),
            }
        };
    }
    among!(2, 3, 4, 5, 6, 7, 8)
}

struct Solids<const N: usize> {
    /// What the first solid is the union of.
    boxes: Vec<Hyperbox<i64, N>>,
    tuned: [Evm<i64, N>; 2],
    plain: [VertexList<i64, N>; 2],
}

impl<const N: usize> Solids<N> {
    fn new(source: Source, vertices: usize, rng: &mut Rng) -> Result<Self> {
        let mut solid = || random_solid(source, vertices, rng);
        let ((first, boxes), (second, _)) = (solid()?, solid()?);
        let tuned = [first, second];
        Ok(Solids { boxes, plain: tuned.each_ref().map(VertexList::from), tuned })
    }
}

/// A solid of about `vertices` extreme vertices, and the boxes that it is the union of.
pub fn random_solid<const N: usize>(
    source: Source,
    vertices: usize,
    rng: &mut Rng,
) -> Result<(Evm<i64, N>, Vec<Hyperbox<i64, N>>)> {
    match source {
        Source::Cells => random_cells(vertices, rng),
        Source::Boxes => {
            let boxes = random_boxes(vertices.div_ceil(1 << N), rng);
            Ok((Evm::from_boxes(&boxes), boxes))
        }
    }
}

fn random_cells<const N: usize>(
    vertices: usize,
    rng: &mut Rng,
) -> Result<(Evm<i64, N>, Vec<Hyperbox<i64, N>>)> {
    // Half of the grid's points are extreme vertices.
    let mut shape = [1usize; N];
    for axis in (0..N).cycle() {
        if shape.iter().map(|len| len + 1).product::<usize>() >= 2 * vertices {
            break;
        }
        shape[axis] += 1;
    }
    let (mut filled, mut boxes) = (Vec::new(), Vec::new());
    for cell in evm_testkit::Cells::positions(shape) {
        let is_filled = rng.chance(0.5);
        filled.push(is_filled);
        boxes.extend(is_filled.then(|| evm_testkit::hyperbox(cell, cell.map(|at| at + 1))));
    }
    Ok((Evm::from_grid(shape, Order::RowMajor, &filled, |&cell| cell)?, boxes))
}

/// Keeps `result`, to be hashed as `comparable` puts it.
fn answer<R: 'static, H: Hash>(result: R, comparable: impl FnOnce(R) -> H + 'static) -> Answer {
    let result = black_box(result);
    Box::new(move || {
        let mut hasher = DefaultHasher::new();
        comparable(result).hash(&mut hasher);
        hasher.finish()
    })
}

impl Operation {
    fn boolean(self) -> Option<evm_bool::Operation> {
        match self {
            Operation::Union => Some(evm_bool::Operation::Union),
            Operation::Intersection => Some(evm_bool::Operation::Intersection),
            Operation::Difference => Some(evm_bool::Operation::Difference),
            _ => None,
        }
    }
}

impl<const N: usize> Subject for Solids<N> {
    fn vertices(&self, operation: Operation) -> usize {
        let [first, second] = self.tuned.each_ref().map(Evm::vertex_count);
        if operation.boolean().is_some() { first.midpoint(second) } else { first }
    }

    fn run(&self, operation: Operation, form: Form) -> Option<Answer> {
        use std::convert::identity;
        let ([solid, other], [list, other_list]) = (&self.tuned, &self.plain);
        Some(match (operation, form) {
            (Operation::Boundary, Form::Tuned) => {
                let boundary = solid.boundary_along(std::array::from_fn(identity)).ok()?;
                answer(boundary, |boundary| boundary.counts().to_vec())
            }
            (Operation::Boundary, Form::Reference) => {
                let levels = evm_topo::reference::boundary_elements(list);
                answer(levels, |levels| levels.iter().map(Vec::len).collect::<Vec<_>>())
            }
            (Operation::Components, Form::Tuned) => answer(solid.components(), |all| all.len()),
            (Operation::Components, Form::Reference) => {
                answer(evm_topo::reference::components(list), |all| all.len())
            }
            (Operation::Measures, Form::Tuned) => answer(solid.measures(), |measures| {
                (measures.content().to_u128(), measures.contacts().and_then(|all| all.to_u128()))
            }),
            (Operation::Measures, Form::Reference) => {
                let content = evm_measure::reference::content(list).to_u128();
                let contacts = evm_measure::reference::contacts(list).ok();
                answer((content, contacts.and_then(|all| all.to_u128())), identity)
            }
            (Operation::WholeBoundary, Form::Tuned) => answer(solid.boundary(), |all| all.counts()),
            (Operation::Euler, Form::Tuned) => answer(solid.euler_characteristic(), identity),
            (Operation::FromBoxes, Form::Tuned) => answer(Evm::from_boxes(&self.boxes), identity),
            (_, Form::Tuned) => answer(solid.combine(other, operation.boolean()?), |result| {
                result.vertices().collect::<Vec<_>>()
            }),
            (_, Form::Reference) => {
                let result = evm_bool::reference::combine(list, other_list, operation.boolean()?);
                answer(result, |result| result.vertices().to_vec())
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solids_have_about_the_size_asked_for_and_both_forms_agree() {
        for (dimension, source) in [(2, Source::Cells), (3, Source::Boxes), (4, Source::Cells)] {
            let subject = generate(dimension, source, 400, &mut Rng::new(1)).unwrap();
            let mut compared = 0;
            for &operation in Operation::value_variants() {
                assert!((300..600).contains(&subject.vertices(operation)));
                let tuned = subject.run(operation, Form::Tuned).unwrap()();
                if let Some(plain) = subject.run(operation, Form::Reference) {
                    assert_eq!(plain(), tuned, "{operation}");
                    compared += 1;
                }
            }
            assert_eq!(compared, 6);
        }
    }
}
