//! 2D solids to and from the polygons of [`geo_types`].
//!
//! ```
//! use evm_io::geo::{from_polygons, geo_types::Rect, to_multi_polygon};
//!
//! let bars = [Rect::new((0.0, 0.0), (4.0, 0.5)), Rect::new((0.0, 0.0), (0.5, 4.0))];
//! let corner = from_polygons(&bars.map(Rect::to_polygon))?;
//! assert_eq!(corner.vertex_count(), 6);
//!
//! let polygons = to_multi_polygon(&corner);
//! assert_eq!(polygons.0.len(), 1);
//! assert_eq!(from_polygons(&polygons)?, corner);
//! # Ok::<(), evm_io::Error>(())
//! ```

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::internal::{Hold, evm_of, ordinals_of, sort};
use evm_core::{Coord, Evm};
use evm_topo::ToPolygons;
/// The version of `geo-types` that these functions take and give.
pub use geo_types;
use geo_types::{CoordNum, LineString, MultiPolygon, Polygon};

use crate::base::work::Held;
use crate::base::{Error, Place, Result};
use crate::formats::polygons::fill::{Point, fill};
use crate::formats::polygons::union::{Union, rectangles};

/// A valid polygon for each face-connected component. Exteriors run anticlockwise and holes
/// clockwise, and no ring crosses or touches itself. O(v log v).
pub fn to_multi_polygon<T: Coord + CoordNum>(solid: &Evm<T, 2>) -> MultiPolygon<T> {
    let line = |ring: &[[T; 2]]| ring.iter().copied().collect::<LineString<T>>();
    let polygons = solid.to_polygons().into_iter();
    polygons
        .map(|part| Polygon::new(line(part.exterior()), part.holes().map(line).collect()))
        .collect()
}

/// The exact union of `polygons`, each its exterior less its holes.
///
/// Polygons may overlap, and rings may run either way. A ring that crosses itself covers the points
/// that it winds about. About O(n log n) for n points, unless edges cross often.
///
/// # Errors
/// If an edge is not parallel to an axis, or a coordinate is not finite. The error places the
/// polygon, counting from 0.
pub fn from_polygons<'a, T: Coord + CoordNum>(
    polygons: impl IntoIterator<Item = &'a Polygon<T>>,
) -> Result<Evm<T, 2>> {
    let (mut count, mut hold) = (0, Hold::default());
    let checked = |(index, polygon): (usize, &Polygon<T>)| {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        count += rings.clone().map(|ring| ring.0.len()).sum::<usize>();
        hold.grow_to(count * size_of::<[i128; 2]>())?;
        let rings: Result<Vec<_>> = rings.map(ordinals).collect();
        rings.map_err(|error| error.at(Place::Part(format!("polygon {index}"))))
    };
    let polygons: Vec<_> = polygons.into_iter().enumerate().map(checked).collect::<Result<_>>()?;

    // Filling only compares coordinates, so their ranks serve for every type.
    let table = |axis: usize| -> Result<_> {
        let mut table = Held::with_capacity(count)?;
        table.extend(polygons.iter().flatten().flatten().map(|at| at[axis]));
        sort::plainly(&mut table)?;
        table.dedup();
        Ok(table)
    };
    let tables = [table(0)?, table(1)?];
    let ranks = |point: &[i128; 2]| {
        [0, 1].map(|axis| tables[axis].partition_point(|&other| other < point[axis]) as f64)
    };
    let add = |rings: &[Vec<[i128; 2]>], union: &mut Union| {
        rings.iter().try_for_each(|ring| {
            fill(&ring.iter().map(ranks).collect::<Vec<Point>>(), 1, &mut |part| union.add(part))
        })
    };
    let mut all = Union::new(ANY);
    for rings in &polygons {
        if rings.len() == 1 {
            add(rings, &mut all)?;
            continue;
        }
        let [exterior, holes] = [&rings[..1], &rings[1..]].map(|rings| {
            let mut union = Union::new(ANY);
            add(rings, &mut union)?;
            union.finish()
        });
        let solid = combine(&exterior?, &holes?, Operation::Difference, ANY)?;
        rectangles(&solid)?.iter().try_for_each(|&part| all.add(part))?;
    }
    // Every coordinate of the union is one of a ring.
    Ok(evm_of(all.finish()?.map_ordinals(&|axis, rank| Ok(tables[axis][rank as usize]))?))
}

/// The points of a closed ring whose edges are parallel to the axes.
fn ordinals<T: Coord + CoordNum>(ring: &LineString<T>) -> Result<Vec<[i128; 2]>> {
    let points = ring.coords().map(|point| ordinals_of([point.x, point.y]));
    let points = points.collect::<Result<_, _>>()?;
    match ring.lines().find(|edge| edge.start.x != edge.end.x && edge.start.y != edge.end.y) {
        Some(geo_types::Line { start, end }) => Err(Error::unsupported(format!(
            "the edge from ({}, {}) to ({}, {}) is slanted",
            start.x, start.y, end.x, end.y
        ))),
        None => Ok(points),
    }
}
