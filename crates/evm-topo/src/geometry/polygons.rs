//! 2D solids as polygons with holes.

use evm_core::internal::{Hold, infallibly, solid_of};
use evm_core::{Coord, Evm};

use super::rings;
use super::sealed::Sealed;
use crate::classification::ranks::{locator, ranked};

/// A connected area: one exterior ring and any number of holes.
///
/// A ring lists each of its corners once, without repeating the first, and has no other points. It
/// never crosses or touches itself; two rings may share corners. The area lies on the left, so with
/// axis 0 to the right and axis 1 up the exterior runs anticlockwise and holes run clockwise. This
/// is a valid OGC polygon, wound as GeoJSON asks.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon<T: Coord> {
    exterior: Vec<[T; 2]>,
    holes: Vec<Vec<[T; 2]>>,
}

impl<T: Coord> Polygon<T> {
    /// The outer ring, from its lexicographically least corner. O(1).
    pub fn exterior(&self) -> &[[T; 2]] {
        &self.exterior
    }

    /// The rings of the holes. O(1) each.
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &[[T; 2]]> + Clone {
        self.holes.iter().map(Vec::as_slice)
    }

    /// The exterior, then the holes. O(1) each.
    pub fn rings(&self) -> impl Iterator<Item = &[[T; 2]]> + Clone {
        std::iter::once(self.exterior()).chain(self.holes())
    }
}

/// The outline of a 2D [`Evm`]. The trait is sealed.
pub trait ToPolygons<T: Coord>: Sealed {
    /// One polygon for each face-connected component, ordered by their least corners. An island in
    /// a hole is a polygon of its own, and so are parts that meet only at points.
    ///
    /// O(v log v), and O(log v) for each point where the solid touches itself.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_topo::ToPolygons;
    ///
    /// let frame = Evm::from(Hyperbox::new([0, 0], [3, 3])?) ^ Evm::from(Hyperbox::new([1, 1], [2, 2])?);
    /// let polygons = frame.to_polygons();
    /// assert_eq!(polygons[0].exterior(), [[0, 0], [3, 0], [3, 3], [0, 3]]);
    /// assert!(polygons[0].holes().eq([[[1, 1], [1, 2], [2, 2], [2, 1]]]));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    fn to_polygons(&self) -> Vec<Polygon<T>>;
}

impl<T: Coord> ToPolygons<T> for Evm<T, 2> {
    fn to_polygons(&self) -> Vec<Polygon<T>> {
        let solid = infallibly(|| ranked(solid_of(self)));
        let locate = locator::<T, 2>(&solid);
        let (mut polygons, mut hold, mut bytes) = (Vec::new(), Hold::default(), 0);
        infallibly(|| {
            rings::for_each_ring(&solid, &mut |ring| {
                bytes += size_of::<Polygon<T>>() + ring.points.len() * size_of::<[T; 2]>();
                hold.grow_to(bytes)?;
                if ring.polygon == polygons.len() {
                    polygons.push(Polygon { exterior: Vec::new(), holes: Vec::new() });
                }
                let polygon = &mut polygons[ring.polygon];
                let points = ring.points.iter().map(|&ranks| locate(ranks)).collect();
                if ring.is_hole {
                    polygon.holes.push(points)
                } else {
                    polygon.exterior = points
                }
                Ok(())
            })
        });
        polygons
    }
}
