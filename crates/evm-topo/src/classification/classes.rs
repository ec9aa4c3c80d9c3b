//! Grouping configurations into classes.

use std::cmp::Reverse;
use std::sync::OnceLock;

use evm_core::Error;
use evm_core::internal::invalid_argument;

use super::Configuration;
use super::orthants::Orthants;

/// The most axes whose classes are listed. Five have over a million up to symmetry.
const MAX_LISTED: usize = 4;

/// When two configurations are of one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equivalence {
    /// A rotation or reflection takes one to the other: 3, 6, 22 and 402 classes in 1D to 4D.
    Symmetry,
    /// The same, or one to the other's complement: 2, 4, 14 and 222 classes.
    SymmetryAndComplement,
    /// They have equal numbers of filled orthants and equal
    /// [adjacency counts](Configuration::adjacency_counts): 3, 6, 22 and 253 classes.
    Adjacency,
    /// The same, or that holds of one and the other's complement: 2, 4, 14 and 145 classes.
    AdjacencyAndComplement,
}

/// What the members of a class have in common, in the order in which classes are numbered.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Invariant {
    filled_count: usize,
    adjacency_counts: Reverse<Vec<usize>>,
    least_image: Option<Orthants>,
}

struct Table {
    representatives: Vec<Configuration>,
    /// The class of each configuration, by its bits.
    classes: Vec<u16>,
}

impl Configuration {
    /// One configuration of each class of `dimension` axes, ordered by the number of filled
    /// orthants and then by falling adjacency counts. The table is computed on first use, in
    /// milliseconds.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for more than 4 axes.
    ///
    /// ```
    /// use evm_topo::{Configuration, Equivalence};
    ///
    /// assert_eq!(Configuration::classes(4, Equivalence::Symmetry)?.len(), 402);
    /// assert_eq!(Configuration::classes(4, Equivalence::Adjacency)?.len(), 253);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn classes(dimension: usize, equivalence: Equivalence) -> Result<&'static [Self], Error> {
        Ok(&table(dimension, equivalence)?.representatives)
    }

    /// The position of this configuration's class among the [`classes`](Self::classes). O(1) once
    /// they are computed.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for more than 4 axes, where
    /// [`is_equivalent`](Self::is_equivalent) still works.
    pub fn class(&self, equivalence: Equivalence) -> Result<usize, Error> {
        Ok(table(self.dims, equivalence)?.classes[bits(self.filled)].into())
    }

    /// Whether the two are of one class. Symmetry tries all n! · 2^n images, which takes up to a
    /// second in 8D.
    pub fn is_equivalent(&self, other: &Self, equivalence: Equivalence) -> bool {
        self.dims == other.dims && invariant(*self, equivalence) == invariant(*other, equivalence)
    }
}

fn bits(orthants: Orthants) -> usize {
    orthants.iter().map(|orthant| 1 << orthant).sum()
}

fn invariant(configuration: Configuration, equivalence: Equivalence) -> Invariant {
    use Equivalence::*;
    let of = |configuration: Configuration| Invariant {
        filled_count: configuration.filled_count(),
        adjacency_counts: Reverse(configuration.adjacency_counts()),
        least_image: matches!(equivalence, Symmetry | SymmetryAndComplement).then(|| {
            let mut least = configuration.filled;
            for_each_image(configuration, 0, &mut |image| least = least.min(image));
            least
        }),
    };
    match equivalence {
        Symmetry | Adjacency => of(configuration),
        SymmetryAndComplement | AdjacencyAndComplement => {
            of(configuration).min(of(configuration.complement()))
        }
    }
}

/// Visits the image under each symmetry that leaves the axes before `axis` alone.
fn for_each_image(configuration: Configuration, axis: usize, visit: &mut impl FnMut(Orthants)) {
    if axis == configuration.dims {
        return visit(configuration.filled);
    }
    for other in axis..configuration.dims {
        let turned = configuration.filled.transposed(axis, other);
        for filled in [turned, turned.mirrored(axis)] {
            for_each_image(Configuration { filled, ..configuration }, axis + 1, visit);
        }
    }
}

fn table(dims: usize, equivalence: Equivalence) -> Result<&'static Table, Error> {
    static TABLES: [[OnceLock<Table>; 4]; MAX_LISTED + 1] =
        [const { [const { OnceLock::new() }; 4] }; MAX_LISTED + 1];
    let tables = TABLES.get(dims).ok_or_else(|| {
        invalid_argument(format!("classes are listed up to {MAX_LISTED}D, not in {dims}D"))
    })?;
    Ok(tables[equivalence as usize].get_or_init(|| compute_table(dims, equivalence)))
}

/// Every equivalence unites whole orbits of the symmetries, so one member speaks for each.
fn compute_table(dims: usize, equivalence: Equivalence) -> Table {
    let (mut orbit_of, mut orbits) = (vec![None; 1 << (1 << dims)], Vec::new());
    for first in 0..orbit_of.len() {
        if orbit_of[first].is_none() {
            let member = Configuration::from_parts(dims, &[first as u16]);
            for_each_image(member, 0, &mut |image| orbit_of[bits(image)] = Some(orbits.len()));
            orbits.push((invariant(member, equivalence), member));
        }
    }
    let mut classes = orbits.clone();
    classes.sort_by_key(|(invariant, member)| (invariant.clone(), member.filled_count()));
    classes.dedup_by(|a, b| a.0 == b.0);
    let class_of_orbit: Vec<_> =
        orbits.iter().map(|orbit| classes.partition_point(|class| class.0 < orbit.0)).collect();
    Table {
        representatives: classes.into_iter().map(|(_, member)| member).collect(),
        classes: orbit_of.into_iter().flatten().map(|orbit| class_of_orbit[orbit] as u16).collect(),
    }
}
