//! The typed face of classification.

use std::collections::BTreeMap;

use evm_core::internal::{
    Hold, RawEvm, infallibly, invalid_argument, ordinals_of, paced, solid_of,
};
use evm_core::{Coord, Error, Evm, Hyperbox};

use super::elements::{self, Elements, Selection};
use super::orthants::MAX_AXES;
use super::ranks::{locator, ranked};
use super::{Configuration, EdgeType, VertexType, census};

/// What the boundary of an [`Evm`] looks like around its points. The trait is sealed.
///
/// The methods compile for up to 8 dimensions.
///
/// # Cost
///
/// All but [`configuration_at`](Self::configuration_at) first find the p vertices, extreme or not.
/// That takes O(p) on voxel data and about O(p log p) on boxes of like size. Long bars that pass
/// close to each other in great numbers cost more.
///
/// # Panics
///
/// [`non_manifold_elements`](Self::non_manifold_elements) does if those in one flat fall into 2^32
/// boxes. [`Context::attempt`](evm_core::Context::attempt) gives that as an error.
///
/// # Examples
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_topo::Classify;
///
/// let towers = Evm::from(Hyperbox::new([0, 0, 0], [1, 1, 9])?) ^ Evm::from(Hyperbox::new([1, 1, 0], [2, 2, 9])?);
/// assert!(!towers.is_manifold());
/// assert_eq!(towers.non_manifold_elements()[0].bounds(), Hyperbox::new([1, 1, 0], [1, 1, 9])?);
/// assert_eq!(format!("{:?}", towers.vertex_types().unwrap()), "{V3: 12, V5N: 2}");
/// # Ok::<(), evm_core::Error>(())
/// ```
pub trait Classify<T: Coord, const N: usize>: Sealed {
    /// The orthants that are filled around `point`, which may lie anywhere. O(v).
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`].
    fn configuration_at(&self, point: [T; N]) -> Result<Configuration, Error>;

    /// Every vertex, extreme or not, with its configuration, in lexicographic order.
    fn classified_vertices(
        &self,
    ) -> impl ExactSizeIterator<Item = ([T; N], Configuration)> + use<Self, T, N>;

    /// How many vertices, extreme or not, are of each type that occurs. `None` unless `N` is 3 or 4.
    fn vertex_types(&self) -> Option<BTreeMap<VertexType, usize>>;

    /// How many edges are of each type that occurs. `None` unless `N` is 4.
    ///
    /// An edge runs from a vertex, extreme or not, to the next: it is one of the
    /// [`classified_elements`](Self::classified_elements) of dimension 1.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::Classify;
    ///
    /// let tesseract = Evm::from(Hyperbox::new([0; 4], [5; 4])?);
    /// assert_eq!(format!("{:?}", tesseract.edge_types().unwrap()), "{E3: 32}");
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn edge_types(&self) -> Option<BTreeMap<EdgeType, usize>>;

    /// The boundary elements of `dimension`, ordered by their least points. An edge or face whose
    /// surroundings change along the way is one element for each stretch.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless `dimension` is less than `N`.
    fn classified_elements(&self, dimension: usize) -> Result<Vec<ClassifiedElement<T, N>>, Error>;

    /// Whether every point [is manifold](Configuration::is_manifold). Up to 3D this is exact;
    /// above, `false` is certain but `true` is not a proof.
    fn is_manifold(&self) -> bool;

    /// Where the solid is not manifold: each element that fails and is not on the rim of another
    /// that does, largest dimension first and then by their least points. In 3D these are the edges
    /// with four faces, and the vertices at which only two opposite corners meet.
    fn non_manifold_elements(&self) -> Vec<ClassifiedElement<T, N>>;
}

pub trait Sealed {}

impl<T: Coord, const N: usize> Sealed for Evm<T, N> {}

/// A largest face-connected piece of a solid's boundary that has one configuration throughout.
#[derive(Clone, Debug, PartialEq)]
pub struct ClassifiedElement<T: Coord, const N: usize> {
    configuration: Configuration,
    boxes: Vec<Hyperbox<T, N>>,
}

impl<T: Coord, const N: usize> ClassifiedElement<T, N> {
    /// 0 for a vertex, 1 for an edge, and so on. O(1).
    pub fn dimension(&self) -> usize {
        N - self.configuration.dimension()
    }

    /// The [transverse](Configuration::transverse) configuration, whose axes are those on which the
    /// element is flat, in order. It tells whether the element is manifold, whether it is extreme,
    /// and its type. O(1).
    pub fn configuration(&self) -> Configuration {
        self.configuration
    }

    /// The element as flat boxes that do not overlap, sorted by their low corners. A vertex or an
    /// edge is one box. O(1) each.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = Hyperbox<T, N>> + Clone {
        self.boxes.iter().copied()
    }

    /// The smallest flat box around the element. O(boxes).
    pub fn bounds(&self) -> Hyperbox<T, N> {
        self.boxes().fold(self.boxes[0], |a, b| {
            let pick = |a: T, b: T, is_first| if is_first { a } else { b };
            let [a_min, b_min, a_max, b_max] = [a.min(), b.min(), a.max(), b.max()];
            between(
                std::array::from_fn(|i| pick(a_min[i], b_min[i], a_min[i] < b_min[i])),
                std::array::from_fn(|i| pick(a_max[i], b_max[i], a_max[i] > b_max[i])),
            )
        })
    }
}

fn between<T: Coord, const N: usize>(min: [T; N], max: [T; N]) -> Hyperbox<T, N> {
    // The corners are a solid's coordinates, in order.
    infallibly(|| Hyperbox::new(min, max))
}

fn untyped<T: Coord, const N: usize>(evm: &Evm<T, N>) -> &RawEvm {
    const { assert!(N <= MAX_AXES, "classification works in up to 8 dimensions") };
    solid_of(evm)
}

fn selected<T: Coord, const N: usize>(
    evm: &Evm<T, N>,
    selection: Selection,
) -> Result<Vec<ClassifiedElement<T, N>>, Error> {
    let solid = ranked(untyped(evm))?;
    let Elements { elements, corners, .. } = &elements::elements(&solid, selection)?;
    let _hold = Hold::new(
        elements.len() * size_of::<ClassifiedElement<T, N>>() + corners.len() * size_of::<T>(),
    )?;
    let (locate, mut start) = (locator(&solid), 0);
    let mut element = |&(configuration, end)| {
        let points = corners[std::mem::replace(&mut start, end)..end].as_chunks::<N>().0;
        let boxes =
            points.as_chunks().0.iter().map(|&[min, max]| between(locate(min), locate(max)));
        ClassifiedElement { configuration, boxes: boxes.collect() }
    };
    let mut all = Vec::with_capacity(elements.len());
    for stretch in paced(elements) {
        all.extend(stretch?.iter().map(&mut element));
    }
    Ok(all)
}

impl<T: Coord, const N: usize> Classify<T, N> for Evm<T, N> {
    fn configuration_at(&self, point: [T; N]) -> Result<Configuration, Error> {
        census::configuration_at(untyped(self), &ordinals_of(point)?)
    }

    fn classified_vertices(
        &self,
    ) -> impl ExactSizeIterator<Item = ([T; N], Configuration)> + use<T, N> {
        let solid = infallibly(|| ranked(untyped(self)));
        let ((records, configurations), locate) =
            (infallibly(|| census::vertices(&solid)), locator(&solid));
        (0..records.len()).step_by(N + 1).map(move |start| {
            let point = locate(std::array::from_fn(|axis| records[start + axis]));
            (point, configurations[records[start + N] as usize])
        })
    }

    fn vertex_types(&self) -> Option<BTreeMap<VertexType, usize>> {
        matches!(N, 3 | 4).then(|| infallibly(|| census::vertex_types(&ranked(untyped(self))?)))
    }

    fn edge_types(&self) -> Option<BTreeMap<EdgeType, usize>> {
        (N == 4).then(|| infallibly(|| census::edge_types(&ranked(untyped(self))?)))
    }

    fn classified_elements(&self, dimension: usize) -> Result<Vec<ClassifiedElement<T, N>>, Error> {
        if dimension >= N {
            let reason = format!("a {N}D solid has no boundary elements of dimension {dimension}");
            return Err(invalid_argument(reason));
        }
        selected(self, Selection::Codimension(N - dimension))
    }

    fn is_manifold(&self) -> bool {
        infallibly(|| census::is_manifold(&ranked(untyped(self))?))
    }

    fn non_manifold_elements(&self) -> Vec<ClassifiedElement<T, N>> {
        infallibly(|| selected(self, Selection::Pinches))
    }
}
