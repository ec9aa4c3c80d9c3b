//! The Betti numbers of the closed solid, over the field of two elements.
//!
//! Closed boxes that touch pairwise share a point, and what they share is a box. So by the nerve
//! theorem the solid has the homology of the complex whose simplices are the cliques of its boxes'
//! contacts. [`nerve`] builds that graph and thins it, and [`cliques`] finds the ranks of what is
//! left. Neither sees a grid.

mod cliques;
mod nerve;

use evm_core::internal::{RawEvm, invalid_argument, par};
use evm_core::{CoordType, Error};

use crate::{Connectivity, components, density, euler};

/// Up to this many boxes' worth of vertices, one nerve is quicker than three other kernels.
const FEW_BOXES: usize = 6;
/// The fewest vertices worth a thread.
const FORK_FROM: usize = 1 << 12;
/// The most contacts, and the most entries of a matrix. They take up to 16 bytes each.
const MOST_ENTRIES: usize = 1 << 29;

/// The Betti numbers of `solid`, one for each axis, from b0.
pub fn betti_numbers(solid: &RawEvm) -> Result<Vec<usize>, Error> {
    let (dims, boxes) = (solid.dims(), solid.len() >> solid.dims());
    if dims == 1 || solid.is_empty() || solid.len() == 1 << dims {
        let mut numbers = vec![0; dims];
        numbers[0] = boxes;
        return Ok(numbers);
    }
    if boxes <= FEW_BOXES {
        return of_nerve(solid, dims);
    }
    let solid = density::densest(solid)?;
    // In many dimensions the space around sparse boxes falls into far more boxes than they do.
    if dims > 3 && !density::is_dense(&solid) { of_nerve(&solid, dims) } else { by_duality(&solid) }
}

/// The first `count` Betti numbers.
fn of_nerve(solid: &RawEvm, count: usize) -> Result<Vec<usize>, Error> {
    cliques::betti_numbers(nerve::thinned(solid)?, count)
}

/// Spares the two highest ranks: the last number counts cavities, and the Euler characteristic
/// gives one more. `solid` must have two axes or more and not be empty.
fn by_duality(solid: &RawEvm) -> Result<Vec<usize>, Error> {
    // Contents are not asked for, so any type that has all ordinals will do.
    let (dims, any_type, is_large) = (solid.dims(), CoordType::I128, solid.len() >= FORK_FROM);
    let lowest = || match dims {
        ..=3 => Ok(vec![components::label(solid, any_type, Connectivity::FULL)?.count()]),
        _ => of_nerve(solid, dims - 2),
    };
    let cavities = || -> Result<_, Error> {
        let (_, is_enclosed) = components::gaps(solid, any_type, Connectivity::FACE)?;
        Ok(is_enclosed.into_iter().filter(|&is| is).count())
    };
    let ((numbers, euler), cavities) = par::join_if(
        is_large,
        || par::join_if(is_large, lowest, || euler::characteristic(solid)),
        || (dims > 2).then(cavities).transpose(),
    );
    let (mut numbers, euler) = (numbers?, euler?);
    let missing = numbers.len();
    numbers.extend([0].into_iter().chain(cavities?));
    let alternating = numbers.iter().rev().fold(0, |sum, &number| number as i64 - sum);
    numbers[missing] = euler.abs_diff(alternating) as usize;
    Ok(numbers)
}

/// Refuses a list of too many `entries`, even where no limit on memory is set.
fn admit_entries(entries: usize) -> Result<(), Error> {
    if entries <= MOST_ENTRIES {
        return Ok(());
    }
    Err(invalid_argument("the solid is too intricate for Betti numbers: over 2^29 incidences"))
}

#[cfg(test)]
mod tests {
    use evm_core::internal::solid_of;
    use evm_testkit::{for_all, in_dimensions, scenes};

    #[test]
    fn the_formulas_agree_with_the_ranks() {
        fn check<const N: usize>() {
            for_all(40, scenes::<N, 1>(&[40, 600, 4000]), |scene| {
                let [solid] = &scene.solids();
                let ranks = super::of_nerve(solid_of(solid), N).unwrap();
                assert_eq!(super::betti_numbers(solid_of(solid)).unwrap(), ranks);
                if N > 1 && !solid.is_empty() {
                    assert_eq!(super::by_duality(solid_of(solid)).unwrap(), ranks);
                }
            });
        }
        in_dimensions!(check: 1, 2, 3, 4, 5);
    }
}
