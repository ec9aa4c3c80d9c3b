//! The typed face of connected components.

#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
mod labelling;
mod runs;
mod seams;

use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use evm_core::internal::{RawEvm, evm_of, from_ordinal, infallibly};
use evm_core::{Coord, Error, Evm, Hyperbox, Quantity};

use crate::Connectivity;
pub use labelling::{Labelling, cavities, gaps, label, label_periodic, largest_first};

/// The connected components of a solid, in the lexicographic order of their least vertices. On a
/// grid that is the order in which a row-major scan meets them.
///
/// No component is built until it is asked for. The first call that needs contents or bounds finds
/// them for all components in one pass over the solid, and so does the first that needs boxes or a
/// solid. A clone shares all of this.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_topo::Topology;
///
/// let speck = Evm::from(Hyperbox::new([0, 0], [1, 1])?);
/// let plate = Evm::from(Hyperbox::new([2, 0], [6, 3])?);
/// let components = (&speck ^ &plate).components();
/// assert_eq!(components.len(), 2);
/// for component in &components {
///     assert_eq!(component.content(), [1, 12][component.index()]);
/// }
/// assert_eq!(components.largest().map(|largest| largest.to_evm()), Some(plate.clone()));
/// assert_eq!(components.select(|component| component.content() >= 10), plate);
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Components<T: Coord, const N: usize> {
    labelling: Arc<dyn Labelling>,
    coord: PhantomData<T>,
}

impl<T: Coord, const N: usize> Components<T, N> {
    pub(crate) fn of(solid: &RawEvm, connectivity: Connectivity) -> Result<Self, Error> {
        label(solid, T::TYPE, connectivity).map(Self::new)
    }

    pub(crate) fn new(labelling: Arc<dyn Labelling>) -> Self {
        Components { labelling, coord: PhantomData }
    }

    /// The number of components. O(1).
    pub fn len(&self) -> usize {
        self.labelling.count()
    }

    /// Whether there is none, as in the empty solid. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The component at `index`, if there are that many. O(1).
    pub fn get(&self, index: usize) -> Option<Component<'_, T, N>> {
        (index < self.len()).then_some(Component { all: self, index })
    }

    /// The components in order. O(1) each.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = Component<'_, T, N>> + DoubleEndedIterator + Clone {
        self.into_iter()
    }

    /// The component of the greatest content: the first one, if several have it. O(components).
    pub fn largest(&self) -> Option<Component<'_, T, N>> {
        self.iter().min_by(Component::larger_first)
    }

    /// The components by falling content, equal ones in their order. One sort of the components.
    pub fn largest_first(
        &self,
    ) -> impl ExactSizeIterator<Item = Component<'_, T, N>> + DoubleEndedIterator + Clone {
        let order = infallibly(|| largest_first(&*self.labelling));
        order.into_iter().map(|index| Component { all: self, index })
    }

    /// The components that `keep` is true of, as one solid. It is asked once about each, in order.
    /// One pass over the solid, and a sort of what is kept or of what is dropped, whichever is less.
    pub fn select(&self, keep: impl FnMut(Component<'_, T, N>) -> bool) -> Evm<T, N> {
        let kept: Vec<_> = self.iter().map(keep).collect();
        evm_of(infallibly(|| self.labelling.select(&kept)))
    }
}

impl<'a, T: Coord, const N: usize> IntoIterator for &'a Components<T, N> {
    type Item = Component<'a, T, N>;
    type IntoIter = ComponentIter<'a, T, N>;

    fn into_iter(self) -> Self::IntoIter {
        ComponentIter { all: self, indices: 0..self.len() }
    }
}

/// The [`Components`] in order, as `for component in &components` goes through them. O(1) each.
#[derive(Clone, Debug)]
pub struct ComponentIter<'a, T: Coord, const N: usize> {
    all: &'a Components<T, N>,
    indices: Range<usize>,
}

impl<'a, T: Coord, const N: usize> Iterator for ComponentIter<'a, T, N> {
    type Item = Component<'a, T, N>;

    fn next(&mut self) -> Option<Self::Item> {
        self.all.get(self.indices.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<T: Coord, const N: usize> DoubleEndedIterator for ComponentIter<'_, T, N> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.all.get(self.indices.next_back()?)
    }
}

impl<T: Coord, const N: usize> ExactSizeIterator for ComponentIter<'_, T, N> {}

impl<T: Coord, const N: usize> fmt::Debug for Components<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Components").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// One of a solid's [`Components`]. The costs here leave out the passes that all of them share.
#[derive(Clone, Copy, Debug)]
pub struct Component<'a, T: Coord, const N: usize> {
    all: &'a Components<T, N>,
    index: usize,
}

impl<'a, T: Coord, const N: usize> Component<'a, T, N> {
    /// Its place among the components, from 0. O(1).
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its length, area or volume, exact if the coordinates are integers. O(1).
    pub fn content(&self) -> Quantity {
        infallibly(|| self.all.labelling.content(self.index)).clone()
    }

    /// The smallest box around it. O(1).
    pub fn bounds(&self) -> Hyperbox<T, N> {
        hyperbox(|corners| self.all.labelling.bounds(self.index, corners))
    }

    /// Disjoint boxes that make it up. O(1) each.
    ///
    /// They are the pieces that were labelled, so they may be many more than [`Evm::boxes`] gives,
    /// and equal solids may be cut differently.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = Hyperbox<T, N>> + Clone + use<'a, T, N> {
        let (labelling, component) = (&self.all.labelling, self.index);
        (0..infallibly(|| labelling.piece_count(component)))
            .map(move |index| hyperbox(|corners| labelling.piece(component, index, corners)))
    }

    /// It as a solid. One sort of the corners of its [`boxes`](Self::boxes).
    pub fn to_evm(&self) -> Evm<T, N> {
        evm_of(infallibly(|| self.all.labelling.solid(self.index)))
    }

    fn larger_first(a: &Self, b: &Self) -> Ordering {
        let [a, b] =
            [a, b].map(|component| infallibly(|| component.all.labelling.content(component.index)));
        b.partial_cmp(a).unwrap_or(Ordering::Equal)
    }
}

/// The box whose corners `write` gives as ordinals.
fn hyperbox<T: Coord, const N: usize>(
    write: impl FnOnce([&mut [i128]; 2]) -> Result<(), Error>,
) -> Hyperbox<T, N> {
    let (mut min, mut max) = ([0; N], [0; N]);
    infallibly(|| {
        write([&mut min, &mut max])?;
        Hyperbox::new(min.map(from_ordinal), max.map(from_ordinal))
    })
}
