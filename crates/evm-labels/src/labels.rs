//! The typed face.

use std::marker::PhantomData;

use evm_core::internal::{Metric, checked_evm_of, evm_of, infallibly, solid_of};
use evm_core::{Coord, Error, Evm, Integer};

use crate::growth::Reach;
use crate::matching::{Matching, Overlap};
use crate::parts::Parts;
use crate::share::{Contact, Share};

/// Solids that are known by their index. They may overlap. A clone costs O(1).
///
/// Finding pairs costs O(k log k) for k boxes in all, and the pairs of boxes that meet.
///
/// # Errors
///
/// From 9 dimensions up, any method may meet [`Error::TooManyCoordinates`].
#[derive(Clone, Debug)]
pub struct Labels<T: Coord, const N: usize> {
    parts: Parts,
    coord: PhantomData<T>,
}

impl<T: Coord, const N: usize> Labels<T, N> {
    /// These solids, in their order. O(1) for each.
    pub fn new(solids: impl IntoIterator<Item = Evm<T, N>>) -> Self {
        let solids = solids.into_iter().map(|solid| solid_of(&solid).clone());
        Labels { parts: Parts::of_solids(N, T::TYPE, solids.collect()), coord: PhantomData }
    }

    /// How many there are. O(1).
    pub fn len(&self) -> usize {
        self.parts.count()
    }

    /// Whether there is none. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The one at `index`, if there are that many. O(1).
    pub fn get(&self, index: usize) -> Option<Evm<T, N>> {
        (index < self.len()).then(|| evm_of(infallibly(|| self.parts.solid(index))))
    }

    /// Every two that share a facet on which one ends and the other begins, sorted by their indices.
    ///
    /// # Errors
    ///
    /// Those of the context.
    pub fn adjacency(&self) -> Result<Vec<Contact>, Error> {
        let contact = |axes: &[Share]| {
            let content = axes.iter().map(|share| &share.content).sum();
            Contact { a: axes[0].a as usize, b: axes[0].b as usize, content }
        };
        Ok(self.parts.contacts()?.chunk_by(|x, y| (x.a, x.b) == (y.a, y.b)).map(contact).collect())
    }

    /// Every one of these and one of `other` that share some content, sorted by their indices.
    ///
    /// # Errors
    ///
    /// Those of the context.
    pub fn overlaps(&self, other: &Self) -> Result<Vec<Overlap>, Error> {
        Overlap::all(&self.parts, &other.parts)
    }

    /// These as the truth, paired with those of a `guess` where the Jaccard index is `above` this.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless that is from 0 up to but not including 1.
    pub fn matching(&self, guess: &Self, above: f64) -> Result<Matching, Error> {
        Matching::new(&self.overlaps(guess)?, [self.len(), guess.len()], above)
    }

    /// Each with the empty cells within `radius` to which it is the nearest, among cells whose
    /// sides are `spacing`. Of two that are equally near, the first takes a cell.
    ///
    /// It costs the cells of the bounds times the radius, and the memory of two sections.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the radius is negative, a spacing is not positive, or the
    /// bounds have over 2^37 cells or 2^30 in a section.
    /// [`Error::CoordinateOverflow`] if one leaves the range of `T`.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_labels::Labels;
    ///
    /// let span = |from, to| Hyperbox::new([from], [to]).map(Evm::from);
    /// let grown = Labels::new([span(0, 1)?, span(4, 5)?]).grow(2.0, [1.0])?;
    /// assert_eq!((grown.get(0), grown.get(1)), (Some(span(-2, 3)?), Some(span(3, 7)?)));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn grow(&self, radius: f64, spacing: [f64; N]) -> Result<Self, Error>
    where
        T: Integer,
    {
        let solids =
            self.parts.grown(&Reach::Ball(radius), &Metric::upright(&spacing)?)?.solids()?;
        let typed = solids.iter().cloned().map(checked_evm_of).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::new(typed))
    }
}
