//! The typed face of connected components.

mod labelling;
mod runs;

use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use evm_core::internal::{RawEvm, evm_of, from_ordinal};
use evm_core::{Coord, Evm, Hyperbox, Quantity};

use crate::Connectivity;
use labelling::Labelling;
pub(crate) use labelling::cavities;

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
    pub(crate) fn of(solid: &RawEvm, connectivity: Connectivity) -> Self {
        Components { labelling: labelling::label(solid, T::TYPE, connectivity), coord: PhantomData }
    }

    /// The number of components. O(1).
    pub fn len(&self) -> usize {
        self.labelling.len()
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
        (0..self.len()).map(|index| Component { all: self, index })
    }

    /// The component of the greatest content: the first one, if several have it. O(components).
    pub fn largest(&self) -> Option<Component<'_, T, N>> {
        self.iter().min_by(Component::larger_first)
    }

    /// The components by falling content, equal ones in their order. One sort of the components.
    pub fn largest_first(
        &self,
    ) -> impl ExactSizeIterator<Item = Component<'_, T, N>> + DoubleEndedIterator + Clone {
        let mut components: Vec<_> = self.iter().collect();
        components.sort_by(Component::larger_first);
        components.into_iter()
    }

    /// The components that `keep` is true of, as one solid. It is asked once about each, in order.
    /// One pass over the solid, and a sort of what is kept or of what is dropped, whichever is less.
    pub fn select(&self, keep: impl FnMut(Component<'_, T, N>) -> bool) -> Evm<T, N> {
        evm_of(self.labelling.select(&self.iter().map(keep).collect::<Vec<_>>()))
    }
}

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
        self.all.labelling.content(self.index).clone()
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
        (0..labelling.piece_count(component))
            .map(move |index| hyperbox(|corners| labelling.piece(component, index, corners)))
    }

    /// It as a solid. One sort of the corners of its [`boxes`](Self::boxes).
    pub fn to_evm(&self) -> Evm<T, N> {
        evm_of(self.all.labelling.solid(self.index))
    }

    fn larger_first(a: &Self, b: &Self) -> Ordering {
        let [a, b] = [a, b].map(|component| component.all.labelling.content(component.index));
        b.partial_cmp(a).unwrap_or(Ordering::Equal)
    }
}

/// The box whose corners `write` gives as ordinals.
fn hyperbox<T: Coord, const N: usize>(write: impl FnOnce([&mut [i128]; 2])) -> Hyperbox<T, N> {
    let (mut min, mut max) = ([0; N], [0; N]);
    write([&mut min, &mut max]);
    Hyperbox::new(min.map(from_ordinal), max.map(from_ordinal)).expect("a block is a box")
}
