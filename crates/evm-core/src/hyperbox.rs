//! Axis-aligned boxes.

use std::hash::{Hash, Hasher};

use crate::internal::{from_ordinal, ordinal};
use crate::{Coord, Error};

/// An axis-aligned box from a low corner to a high corner.
///
/// A box may be flat. It then has no interior, and as a solid it is empty.
///
/// ```
/// use evm_core::Hyperbox;
///
/// let brick = Hyperbox::new([0, 0, 0], [4, 2, 1])?;
/// assert_eq!(brick.max(), [4, 2, 1]);
/// assert!(Hyperbox::new([1.0], [0.5]).is_err());
/// # Ok::<(), evm_core::Error>(())
/// ```
// Never `Ord`, whose `min` and `max` would take the place of ours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hyperbox<T: Coord, const N: usize> {
    min: [T; N],
    max: [T; N],
}

impl<T: Coord, const N: usize> Hyperbox<T, N> {
    /// The box between two corners.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] or [`Error::MinAboveMax`].
    #[inline]
    pub fn new(min: [T; N], max: [T; N]) -> Result<Self, Error> {
        let (min, max) = (ordinals_of(min)?, ordinals_of(max)?);
        match (0..N).find(|&axis| min[axis] > max[axis]) {
            Some(axis) => Err(Error::MinAboveMax { axis }),
            None => Ok(Self::from_ordinals(min, max)),
        }
    }

    /// The low corner.
    #[inline]
    pub fn min(&self) -> [T; N] {
        self.min
    }

    /// The high corner.
    #[inline]
    pub fn max(&self) -> [T; N] {
        self.max
    }

    /// Whether the box is flat on some axis.
    #[inline]
    pub fn is_flat(&self) -> bool {
        (0..N).any(|axis| self.min[axis] == self.max[axis])
    }

    #[inline]
    pub(crate) fn from_ordinals(min: [i128; N], max: [i128; N]) -> Self {
        Hyperbox { min: min.map(from_ordinal), max: max.map(from_ordinal) }
    }

    #[inline]
    pub(crate) fn ordinals(&self) -> [[i128; N]; 2] {
        [self.min, self.max].map(|corner| corner.map(|value| ordinal(value).unwrap_or_default()))
    }
}

/// The ordinals of `point`.
///
/// # Errors
///
/// [`Error::NotFinite`].
#[inline]
pub fn ordinals_of<T: Coord, const N: usize>(point: [T; N]) -> Result<[i128; N], Error> {
    let mut ordinals = [0; N];
    for axis in 0..N {
        match ordinal(point[axis]) {
            Some(ordinal) => ordinals[axis] = ordinal,
            None => return Err(Error::NotFinite { axis }),
        }
    }
    Ok(ordinals)
}

/// Writes the ordinals of a box's two `corners`, with the checks of [`Hyperbox::new`].
///
/// # Errors
///
/// Its own, and [`Error::InvalidArgument`] unless all have one length.
#[inline]
pub fn check_box<T: Coord>(corners: [&[T]; 2], [min, max]: [&mut [i128]; 2]) -> Result<(), Error> {
    if let Some(corner) = corners.iter().find(|corner| corner.len() != min.len()) {
        let reason = format!("a corner is {}D, but the solid is {}D", corner.len(), min.len());
        return Err(Error::InvalidArgument { reason });
    }
    for axis in 0..min.len() {
        let ends = ordinal(corners[0][axis]).zip(ordinal(corners[1][axis]));
        let Some(ends) = ends else { return Err(Error::NotFinite { axis }) };
        (min[axis], max[axis]) = ends;
        if ends.0 > ends.1 {
            return Err(Error::MinAboveMax { axis });
        }
    }
    Ok(())
}

impl<T: Coord, const N: usize> Eq for Hyperbox<T, N> {}

impl<T: Coord, const N: usize> Hash for Hyperbox<T, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ordinals().hash(state);
    }
}
