//! Moving solids as solids of one more dimension.

use std::ops::Range;

use evm_core::internal::{evm_of, from_ordinal, infallibly, solid_of};
use evm_core::{Coord, Error, Evm};

use crate::Operation;
use crate::boolean::Sealed;
use crate::combine::{combine, first_vertex_position};

/// Motion and collision. The trait is sealed.
///
/// A *track* is a solid whose axis 0 is time, and whose section at each time is where an object
/// is then. [`sweep`](Self::sweep) gives that of a rigid object, and [`Evm::from_sections`] that of
/// one that changes shape. Two objects collide if their tracks
/// [`overlap`](crate::Boolean::overlaps), and the [`intersection`](crate::Boolean::intersection) is
/// the track of all their collisions. Touching is no collision.
///
/// An object rests during a step and jumps between steps, so steps must be short enough that it
/// does not jump over another.
///
/// ```
/// use evm_bool::Motion;
/// use evm_core::{Evm, Hyperbox};
///
/// let cart = Evm::from(Hyperbox::new([0, 0], [2, 2])?);
/// let moving = cart.sweep::<3>((0..10).map(|t| (t..t + 1, [t, 0])))?;
/// let parked = cart.sweep::<3>([(0..10, [6, 1])])?;
/// let collision = moving.first_collision::<2>(&parked).unwrap();
/// assert_eq!(collision.time(), 5);
/// assert_eq!(*collision.region(), Evm::from(Hyperbox::new([6, 1], [7, 2])?));
/// # Ok::<(), evm_core::Error>(())
/// ```
pub trait Motion<T: Coord, const N: usize>: Sealed {
    /// The track, of `M = N + 1` axes, of this solid when it is moved by each step's offset during
    /// that step's time. Between steps that do not meet it is absent. O(v) for each step.
    ///
    /// # Errors
    ///
    /// Those of [`Evm::translate`] and [`Evm::from_sections`]: the times must increase.
    fn sweep<const M: usize>(
        &self,
        steps: impl IntoIterator<Item = (Range<T>, [T; N])>,
    ) -> Result<Evm<T, M>, Error>;

    /// When and where this track and `other` first overlap, in a space of `M = N − 1` axes. Costs
    /// as the intersection of the tracks up to that time does, and O(v) for the rest.
    ///
    /// # Panics
    ///
    /// As [`Boolean`](crate::Boolean) says.
    fn first_collision<const M: usize>(&self, other: &Self) -> Option<Collision<T, M>>;
}

impl<T: Coord, const N: usize> Motion<T, N> for Evm<T, N> {
    fn sweep<const M: usize>(
        &self,
        steps: impl IntoIterator<Item = (Range<T>, [T; N])>,
    ) -> Result<Evm<T, M>, Error> {
        let pose = |(time, offset)| Ok((time, self.translate(offset)?));
        Evm::from_sections(0, steps.into_iter().map(pose).collect::<Result<Vec<_>, Error>>()?)
    }

    fn first_collision<const M: usize>(&self, other: &Self) -> Option<Collision<T, M>> {
        const { assert!(M + 1 == N, "space has one dimension less than a track") };
        let (a, b) = (solid_of(self), solid_of(other));
        let time = infallibly(|| first_vertex_position(a, b, Operation::Intersection))?;
        let region = infallibly(|| {
            combine(&a.section(0, time)?, &b.section(0, time)?, Operation::Intersection)?.admitted()
        });
        Some(Collision { time: from_ordinal(time), region: evm_of(region) })
    }
}

/// The first overlap of two moving objects in a space of `N` axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Collision<T: Coord, const N: usize> {
    time: T,
    region: Evm<T, N>,
}

impl<T: Coord, const N: usize> Collision<T, N> {
    /// When the overlap begins.
    pub fn time(&self) -> T {
        self.time
    }

    /// What both objects occupy from then until one of them next changes. Never empty.
    pub fn region(&self) -> &Evm<T, N> {
        &self.region
    }
}
