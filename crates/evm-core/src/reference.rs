//! The papers' primitives in plain form, on a sorted list of vertices.
//!
//! The `reference` modules of the other crates build the papers' algorithms on these. They are the
//! readable specification and the baseline of the benchmarks, and share no code with the tuned
//! paths.

use std::cmp::Ordering;

use crate::{Coord, Evm};

/// The sorted extreme vertices of a solid, or of a couplet or section of one.
///
/// Each step of the papers' recursion drops the first axis. Here the vertices keep all `N`
/// coordinates, and the dropped ones are zero.
///
/// ```
/// use evm_core::reference::VertexList;
/// use evm_core::{Evm, Hyperbox};
///
/// let cube = VertexList::from(&Evm::from(Hyperbox::new([1, 1, 1], [3, 3, 3])?));
/// let (at, face) = cube.couplets().next().unwrap();
/// assert_eq!((at, face.dimension(), face.vertices().len()), (1, 2, 4));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct VertexList<T: Coord, const N: usize> {
    dimension: usize,
    vertices: Vec<[T; N]>,
}

/// Methods cost O(1) unless they say otherwise.
impl<T: Coord, const N: usize> VertexList<T, N> {
    /// InitEVM: the empty list on the last `dimension` axes, or on all if that is above `N`.
    pub fn new(dimension: usize) -> Self {
        VertexList { dimension: dimension.min(N), vertices: Vec::new() }
    }

    /// The number of axes that have not been dropped.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The vertices, in order.
    pub fn vertices(&self) -> &[[T; N]] {
        &self.vertices
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    /// ReadHvl and GetCoord: each couplet across the first axis left, with its coordinate. O(v).
    /// There is none when no axis is left.
    pub fn couplets(&self) -> impl Iterator<Item = (T, Self)> {
        let axis = N - self.dimension;
        let vertices = if axis < N { &self.vertices[..] } else { &[] };
        vertices.chunk_by(move |a, b| a[axis] == b[axis]).map(move |couplet| {
            let mut vertices = couplet.to_vec();
            vertices.iter_mut().for_each(|vertex| vertex[axis] = T::default());
            (couplet[0][axis], VertexList { dimension: self.dimension - 1, vertices })
        })
    }

    /// SetCoord and PutHvl: appends `couplet` at the coordinate `at`, which has to lie above those
    /// appended before. O(the couplet's vertices).
    pub fn put_couplet(&mut self, at: T, couplet: &Self) {
        let axis = (N - self.dimension).min(N - 1);
        self.vertices.extend(couplet.vertices.iter().map(|&vertex| {
            let mut vertex = vertex;
            vertex[axis] = at;
            vertex
        }));
    }

    /// Appends one vertex to a list of dimension 1, at the coordinate `at`.
    pub fn put_vertex(&mut self, at: T) {
        let mut vertex = [T::default(); N];
        vertex[N - 1] = at;
        self.vertices.push(vertex);
    }

    /// MergeXor: the vertices that stand in exactly one of the lists. O(v).
    ///
    /// It is also GetSection, from a section and the next couplet, and GetHvl, from two sections.
    pub fn merge_xor(&self, other: &Self) -> Self {
        let (mut a, mut b) = (&self.vertices[..], &other.vertices[..]);
        let mut vertices = Vec::with_capacity(a.len() + b.len());
        while let (Some(from_a), Some(from_b)) = (a.first(), b.first()) {
            match from_a.partial_cmp(from_b) {
                Some(Ordering::Less) => vertices.extend(a.split_off_first()),
                Some(Ordering::Greater) => vertices.extend(b.split_off_first()),
                _ => (a, b) = (&a[1..], &b[1..]),
            }
        }
        vertices.extend_from_slice(a);
        vertices.extend_from_slice(b);
        VertexList { dimension: self.dimension, vertices }
    }

    /// The solid of a list that has all `N` axes. O(v).
    ///
    /// # Errors
    ///
    /// As [`Evm::from_vertices`], if the list is not the model of one.
    pub fn to_evm(&self) -> Result<Evm<T, N>, crate::Error> {
        Evm::from_vertices(self.vertices.iter().copied())
    }
}

impl<T: Coord, const N: usize> From<&Evm<T, N>> for VertexList<T, N> {
    fn from(evm: &Evm<T, N>) -> Self {
        VertexList { dimension: N, vertices: evm.vertices().collect() }
    }
}
