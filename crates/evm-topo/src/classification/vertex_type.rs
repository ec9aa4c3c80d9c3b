//! The named types of vertex in 3D and 4D, and of edge in 4D.

use std::fmt;

use super::Configuration;

/// A type of vertex in 3D or 4D, told by its extreme and non-extreme edges. It displays as its name.
///
/// In 3D, where an edge is extreme if it is manifold, there are eight types. They serve for the
/// elements of dimension n − 3 of any solid.
///
/// | | V3 | V4 | V4N1 | V4N2 | V5N | V6 | V6N1 | V6N2 |
/// | --- | --- | --- | --- | --- | --- | --- | --- | --- |
/// | extreme edges | 3 | 4 | 3 | 2 | 4 | 6 | 3 | 0 |
/// | non-extreme edges | 0 | 0 | 1 | 2 | 1 | 0 | 3 | 6 |
///
/// In 4D there are 27. `VX4N1` has four extreme edges and one other, and `-2` marks a second way
/// to arrange them. `VX0`, `VX2` and `VX0N2` are the types of points that are no vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexType {
    dims: u8,
    edges: u8,
    non_extreme: u8,
    is_second: bool,
}

impl VertexType {
    /// The number of extreme edges at the vertex. O(1).
    pub fn extreme_edges(&self) -> usize {
        (self.edges - self.non_extreme).into()
    }

    /// The number of its other edges. O(1).
    pub fn non_extreme_edges(&self) -> usize {
        self.non_extreme.into()
    }
}

impl Configuration {
    /// The type of a vertex in 3D, or of any point in 4D, and else `None`. For that of an element
    /// of dimension n − 3, ask its [`transverse`](Self::transverse) configuration.
    pub fn vertex_type(&self) -> Option<VertexType> {
        if !(self.dims == 3 && self.is_vertex() || self.dims == 4) {
            return None;
        }
        let (mut extreme, mut non_extreme, mut non_extreme_lines) = (0, 0, 0);
        for axis in 0..self.dims {
            let parities = self.edges(axis).map(|edge| edge.map(|edge| edge.filled_count() % 2));
            extreme += parities.iter().filter(|&&parity| parity == Some(1)).count() as u8;
            non_extreme += parities.iter().filter(|&&parity| parity == Some(0)).count() as u8;
            non_extreme_lines += usize::from(parities == [Some(0); 2]);
        }
        // Four extreme edges are perpendicular at an extreme vertex, and else lie in a plane.
        let is_extreme = self.filled_count() % 2 == 1;
        let is_second = self.dims == 4
            && match (extreme, non_extreme) {
                (0, 6) => non_extreme_lines == 2,
                (2, 3) => non_extreme_lines == 1,
                (4, 2) => is_extreme,
                (4, _) => !is_extreme,
                _ => false,
            };
        Some(VertexType {
            dims: self.dims as u8,
            edges: extreme + non_extreme,
            non_extreme,
            is_second,
        })
    }
}

impl fmt::Display for VertexType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (edges, extreme) = (self.edges, self.extreme_edges());
        let second = if self.is_second { "-2" } else { "" };
        f.pad(&match (self.dims, self.non_extreme) {
            (3, 0) => format!("V{edges}"),
            (3, _) if edges == 5 => "V5N".to_owned(),
            (3, _) => format!("V{edges}N{}", if extreme == 3 { 1 } else { 2 }),
            (_, 0) => format!("VX{extreme}{second}"),
            (_, others) => format!("VX{extreme}N{others}{second}"),
        })
    }
}

impl fmt::Debug for VertexType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A type of edge in 4D, told by the manifold and the other faces around it. It displays as its
/// name.
///
/// A cut across an edge shows a vertex in 3D, whose edges are those faces. So the eight types are
/// those of [`VertexType`] with E for V: E3, E4, E4N1, E4N2, E5N, E6, E6N1 and E6N2.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeType(pub(super) VertexType);

impl EdgeType {
    /// The type of the 3D vertex that a cut across the edge shows. O(1).
    pub fn transverse(&self) -> VertexType {
        self.0
    }
}

impl fmt::Display for EdgeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string().replace('V', "E"))
    }
}

impl fmt::Debug for EdgeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
