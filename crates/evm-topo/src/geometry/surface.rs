//! 3D solids as triangle meshes.

use evm_core::internal::{Hold, paced, solid_of};
use evm_core::{Coord, Error, Evm};

use super::mesh;
use super::sealed::Sealed;
use crate::classification::ranks::{locator, ranked};

/// The exact boundary of a 3D solid, as indexed triangles.
///
/// - The points are the solid's vertices, extreme or not, and no others: coplanar cells are merged
///   into whole faces. No point lies within an edge, and no triangle is flat.
/// - Triangles run anticlockwise seen from outside, with axes 0, 1 and 2 right-handed.
/// - Every edge, as a pair of indices, has exactly two triangles, which run through it in opposite
///   directions, and the triangles at each point form one fan. Where the solid
///   [touches itself](Self::touches_itself), that takes several points at one position.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface<T: Coord> {
    points: Vec<[T; 3]>,
    triangles: Vec<[u32; 3]>,
    direction_ends: [usize; 6],
    touches_itself: bool,
}

impl<T: Coord> Surface<T> {
    /// The points, in lexicographic order. O(1).
    pub fn points(&self) -> &[[T; 3]] {
        &self.points
    }

    /// The triangles, as indices of [`points`](Self::points). O(1).
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The outward unit normal of each of the [`triangles`](Self::triangles). O(1) each.
    pub fn normals(&self) -> impl ExactSizeIterator<Item = [i8; 3]> + Clone + use<T> {
        let ends = self.direction_ends;
        (0..self.triangles.len()).map(move |triangle| {
            let direction = ends.partition_point(|&end| end <= triangle);
            let mut normal = [0; 3];
            normal[direction / 2] = if direction % 2 == 0 { -1 } else { 1 };
            normal
        })
    }

    /// Whether the solid touches itself along an edge or at a point. A format without indices, such
    /// as STL, then cannot say which triangles are neighbours. O(1).
    pub fn touches_itself(&self) -> bool {
        self.touches_itself
    }
}

/// The boundary of a 3D [`Evm`] as triangles. The trait is sealed.
pub trait ToSurface<T: Coord>: Sealed {
    /// The exact surface. It depends on the solid alone, not on the number of threads.
    ///
    /// O(p) for p points on voxel data, and about O(p log p) on boxes of like size. Long bars that
    /// pass close to each other in great numbers cost more.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyPoints`] if the surface has 2^32 points or more.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::ToSurface;
    ///
    /// let surface = Evm::from(Hyperbox::new([0, 0, 0], [40, 30, 20])?).to_surface()?;
    /// assert_eq!((surface.points().len(), surface.triangles().len()), (8, 12));
    /// assert!(!surface.touches_itself());
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn to_surface(&self) -> Result<Surface<T>, Error>;
}

impl<T: Coord> ToSurface<T> for Evm<T, 3> {
    fn to_surface(&self) -> Result<Surface<T>, Error> {
        let solid = ranked(solid_of(self))?;
        let mesh::Mesh { vertices, point_count, triangles, direction_ends, touches_itself, _hold } =
            mesh::mesh(&solid)?;
        let locate = locator::<T, 3>(&solid);
        let (_points, mut points) =
            (Hold::items::<[T; 3]>(point_count)?, Vec::with_capacity(point_count));
        for stretch in paced(&vertices) {
            for vertex in stretch? {
                points.extend(std::iter::repeat_n(locate(vertex.at), vertex.points.into()));
            }
        }
        Ok(Surface { points, triangles, direction_ends, touches_itself })
    }
}
