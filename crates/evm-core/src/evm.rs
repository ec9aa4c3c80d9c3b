//! The solid.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{BitXor, BitXorAssign};

use crate::internal::{
    Hold, MAX_DIMENSION, PointList, RawEvm, check_axis, debug_some, from_ordinal, hyperbox_of,
    infallibly, mapped, ordinals_of, with_key_type, with_keys,
};
use crate::{AnyEvm, Coord, Error, Hyperbox};

/// An orthogonal solid of `N` dimensions, held as its sorted extreme vertices.
///
/// The model is canonical: two values are equal, and hash alike, exactly when they are the same
/// set of points. Solids are regular, so they have no dangling faces or edges. A value never
/// changes, and a clone shares its storage, which is 8 bytes a vertex for most solids.
///
/// `N` runs from 1 to 32, beyond which a single box would have more than 2^32 vertices.
///
/// `^` is the symmetric difference (the papers' MergeXor), in O(v). The other set operations are
/// in `evm-bool`.
///
/// # Panics
///
/// From 9 dimensions up, the operands of `^` or of another operation can together have
/// [too many distinct coordinates](Error::TooManyCoordinates). A function that has no `Result` then
/// panics, unless [`Context::attempt`](crate::Context::attempt) calls it.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
///
/// let left = Evm::from(Hyperbox::new([0, 0], [1, 1])?);
/// let right = Evm::from(Hyperbox::new([1, 0], [2, 1])?);
/// assert_eq!(left ^ right, Evm::from(Hyperbox::new([0, 0], [2, 1])?));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Evm<T: Coord, const N: usize> {
    pub(crate) solid: RawEvm,
    coord: PhantomData<T>,
}

impl<T: Coord, const N: usize> Evm<T, N> {
    pub(crate) fn wrap(solid: RawEvm) -> Self {
        const { assert!(N >= 1 && N <= MAX_DIMENSION, "the dimension must be from 1 to 32") };
        debug_assert_eq!(solid.dims(), N);
        Evm { solid, coord: PhantomData }
    }

    /// The empty solid.
    pub fn new() -> Self {
        Self::wrap(RawEvm::empty(N))
    }

    /// The solid that has these extreme vertices, in any order. O(v log v), or O(v) if they are
    /// sorted small integers.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`], [`Error::RepeatedVertex`], or [`Error::UnpairedVertex`] if they are
    /// not the extreme vertices of any solid. [`Error::TooManyCoordinates`].
    ///
    /// ```
    /// use evm_core::Evm;
    ///
    /// assert!(Evm::from_vertices([[0, 0], [0, 1], [2, 1], [2, 0]]).is_ok());
    /// assert!(Evm::from_vertices([[0, 0], [0, 1]]).is_err());
    /// ```
    pub fn from_vertices(vertices: impl IntoIterator<Item = [T; N]>) -> Result<Self, Error> {
        let mut points = PointList::new(N);
        points.extend(vertices.into_iter(), 1, |points, vertex| {
            ordinals_of(vertex).map(|ordinals| points.push(&ordinals))
        })?;
        RawEvm::from_points(points)?.map(Self::wrap).map_err(|flaw| Error::from_flaw(flaw, T::TYPE))
    }

    /// Whether the solid has no points. O(1).
    pub fn is_empty(&self) -> bool {
        self.solid.is_empty()
    }

    /// The number of extreme vertices. O(1).
    pub fn vertex_count(&self) -> usize {
        self.solid.len()
    }

    /// The extreme vertices in lexicographic order. O(1) each.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = [T; N]> + DoubleEndedIterator + Clone {
        let chart = self.solid.chart();
        let scales: [_; N] = std::array::from_fn(|axis| chart.scale(axis));
        (0..self.solid.len()).map(move |index| {
            let fields: [u64; N] = with_key_type!(chart.width(), K => {
                let (key, packing) = (self.solid.keys::<K>()[index], crate::internal::Packing::<K>::new(N));
                std::array::from_fn(|axis| packing.get(key, axis))
            });
            std::array::from_fn(|axis| from_ordinal(scales[axis].ordinal(fields[axis])))
        })
    }

    /// The *brinks* along `axis`: the longest runs of extreme edges, each by its low and its high
    /// end. Every extreme vertex ends one brink along each axis.
    ///
    /// They come in lexicographic order with `axis` last. O(1) each, after one sort of the vertices
    /// unless `axis` is the last.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let plate = Evm::from(Hyperbox::new([0, 0], [4, 1])?);
    /// assert!(plate.brinks(0)?.eq([[[0, 0], [4, 0]], [[0, 1], [4, 1]]]));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn brinks(
        &self,
        axis: usize,
    ) -> Result<
        impl ExactSizeIterator<Item = [[T; N]; 2]> + DoubleEndedIterator + Clone + use<T, N>,
        Error,
    > {
        check_axis(axis, N)?;
        let order: Vec<_> = (0..N).filter(|&other| other != axis).chain([axis]).collect();
        let turned = self.solid.permuted(&order)?;
        let places: [usize; N] =
            std::array::from_fn(|of| if of == axis { N - 1 } else { of - usize::from(of > axis) });
        Ok((0..turned.len() / 2).map(move |brink| {
            [0, 1]
                .map(|end| places.map(|place| from_ordinal(turned.ordinal(2 * brink + end, place))))
        }))
    }

    /// The smallest box around the solid, or `None` if it is empty. O(1).
    pub fn bounds(&self) -> Option<Hyperbox<T, N>> {
        (!self.is_empty()).then(|| {
            let ranges: [_; N] = std::array::from_fn(|axis| self.solid.range(axis));
            Hyperbox::from_ordinals(ranges.map(|range| range.0), ranges.map(|range| range.1))
        })
    }

    /// The solid as an ordered union of disjoint boxes, sorted by their low corners.
    ///
    /// A box runs along axis 0 until a couplet ends it, so there are usually fewer boxes than
    /// vertices, and the cost is O(v log v). Bars that cross without sharing a vertex can force up
    /// to O(v^N) boxes. Equal solids give equal boxes, but later releases may cut differently.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let ell = Evm::from(Hyperbox::new([0, 0], [2, 2])?) ^ Evm::from(Hyperbox::new([1, 1], [2, 2])?);
    /// let boxes: Vec<_> = ell.boxes().collect();
    /// assert_eq!(boxes, [Hyperbox::new([0, 0], [2, 1])?, Hyperbox::new([0, 1], [1, 2])?]);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = Hyperbox<T, N>> + use<T, N> {
        let boxes: Vec<_> = infallibly(|| {
            with_keys!(&self.solid, |_, _| {
                let blocks = self.solid.sorted_blocks::<K>()?;
                let _hold = Hold::list(&blocks)?;
                mapped(&blocks, |&block| hyperbox_of(self.solid.chart(), block))
            })
        });
        boxes.into_iter()
    }

    /// The part of the solid inside `window`. O(v), and a sort of the vertices near the window.
    pub fn clip(&self, window: &Hyperbox<T, N>) -> Self {
        let [min, max] = window.ordinals();
        Self::wrap(infallibly(|| self.solid.clipped(&min, &max)?.admitted()))
    }

    /// The same solid with coordinates of another type. O(1) between integer types other than
    /// `u128`, else O(v).
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] unless `U` has every coordinate exactly.
    pub fn cast<U: Coord>(&self) -> Result<Evm<U, N>, Error> {
        AnyEvm::from(self.clone()).to_evm()
    }
}

impl<T: Coord, const N: usize> Default for Evm<T, N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Coord, const N: usize> From<Hyperbox<T, N>> for Evm<T, N> {
    fn from(hyperbox: Hyperbox<T, N>) -> Self {
        let [min, max] = hyperbox.ordinals();
        Self::wrap(infallibly(|| RawEvm::from_box(&min, &max)?.admitted()))
    }
}

impl<T: Coord, const N: usize> PartialEq for Evm<T, N> {
    fn eq(&self, other: &Self) -> bool {
        self.solid == other.solid
    }
}

impl<T: Coord, const N: usize> Eq for Evm<T, N> {}

impl<T: Coord, const N: usize> Hash for Evm<T, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.solid.hash(state);
    }
}

/// The first 32 extreme vertices, and how many more there are.
impl<T: Coord, const N: usize> fmt::Debug for Evm<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Evm ")?;
        debug_some(f, self.vertices())
    }
}

macro_rules! xor_operators {
    ($($other:ty),*) => {$(
        impl<T: Coord, const N: usize> BitXor<$other> for &Evm<T, N> {
            type Output = Evm<T, N>;

            fn bitxor(self, other: $other) -> Evm<T, N> {
                Evm::wrap(infallibly(|| self.solid.xor(&other.solid)?.admitted()))
            }
        }

        impl<T: Coord, const N: usize> BitXor<$other> for Evm<T, N> {
            type Output = Self;

            fn bitxor(self, other: $other) -> Self {
                &self ^ other
            }
        }

        impl<T: Coord, const N: usize> BitXorAssign<$other> for Evm<T, N> {
            fn bitxor_assign(&mut self, other: $other) {
                *self = &*self ^ other;
            }
        }
    )*};
}

xor_operators!(Evm<T, N>, &Evm<T, N>);
