//! A solid as its oriented boundary, and back.
//!
//! Patches are checked on the ranks of their coordinates, where each can be given a thickness of
//! one cell. The cells under those that face forward on an axis must be the solid less its copy
//! moved one cell back.

use std::array::from_fn;

use evm_bool::Boolean;
use evm_core::internal::{
    Block, Hold, Packing, Pass, PointList, RawEvm, arithmetic, checkpoint, corners, corners_of,
    evm_of, from_ordinal, infallibly, ordinal, solid_of, sort, with_key_type,
};
use evm_core::{Coord, Evm, Hyperbox, Quantity};
use evm_topo::{Direction, Facet, Topology};

use crate::base::work::{Held, attempt, caught};
use crate::base::{Error, Result};

/// A box-shaped piece of a solid's boundary: a segment in 2D, a rectangle in 3D. A facet of another
/// shape is given as several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Patch<T: Coord, const N: usize> {
    extent: Hyperbox<T, N>,
    axis: usize,
    direction: Direction,
}

impl<T: Coord, const N: usize> Patch<T, N> {
    /// The patch that covers `extent`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Malformed`](crate::ErrorKind::Malformed) unless `extent` is flat on exactly one
    /// axis.
    pub fn new(extent: Hyperbox<T, N>, direction: Direction) -> Result<Self> {
        let mut flat = (0..N).filter(|&axis| extent.min()[axis] == extent.max()[axis]);
        match (flat.next(), flat.next()) {
            (Some(axis), None) => Ok(Patch { extent, axis, direction }),
            _ => Err(Error::malformed(format!(
                "a patch is flat on exactly one axis, which the box from {:?} to {:?} is not",
                extent.min(),
                extent.max()
            ))),
        }
    }

    /// The patches that make up one of [`Boundary::facets`](evm_topo::Boundary::facets). Costs as
    /// [`Evm::boxes`] of the facet does.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Malformed`](crate::ErrorKind::Malformed) if it is a facet of a boundary element,
    /// not of a solid.
    pub fn of_facet(facet: Facet<'_, T, N>) -> Result<impl Iterator<Item = Self> + use<T, N>> {
        let dimension = facet.element().dimension();
        if dimension + 1 != N {
            return Err(Error::malformed(format!(
                "a {dimension}D element is no facet of a {N}D solid"
            )));
        }
        attempt(|| cut(facet.element().vertices().collect(), facet.axis(), facet.direction()))
    }

    /// The points that it covers.
    pub fn extent(&self) -> Hyperbox<T, N> {
        self.extent
    }

    /// The axis on which it is flat.
    pub fn axis(&self) -> usize {
        self.axis
    }

    /// The direction of its outward normal.
    pub fn direction(&self) -> Direction {
        self.direction
    }
}

/// The whole boundary of `solid` as patches that do not overlap, axis by axis. Costs as
/// [`Topology::differences`] on each axis does, and [`Evm::boxes`] of each difference.
pub fn patches<T: Coord, const N: usize>(solid: &Evm<T, N>) -> impl Iterator<Item = Patch<T, N>> {
    let differences = (0..N).flat_map(|axis| infallibly(|| solid.differences(axis)));
    differences.flat_map(|part| cut(part.vertices().collect(), part.axis(), part.direction()))
}

/// The patches of the flat solid across `axis` that has these extreme vertices.
fn cut<T: Coord, const N: usize>(
    vertices: Vec<[T; N]>,
    axis: usize,
    direction: Direction,
) -> impl Iterator<Item = Patch<T, N>> + use<T, N> {
    let at = vertices.first().map_or_else(T::default, |vertex| vertex[axis]);
    let moved = move |mut point: [T; N], to: T| {
        point[axis] = to;
        point
    };
    let mut ends = PointList::new(N);
    for (end, vertex) in (0..2).flat_map(|end| vertices.iter().map(move |vertex| (end, vertex))) {
        let mut point = vertex.map(ordinal_of);
        point[axis] = end;
        ends.push(&point);
    }
    let prism = infallibly(|| RawEvm::from_points(ends))
        .unwrap_or_else(|_| unreachable!("a facet is a solid"));
    evm_of::<i128, N>(prism).boxes().filter_map(move |piece| {
        let [min, max] =
            [piece.min(), piece.max()].map(|corner| moved(corner.map(from_ordinal), at));
        Some(Patch { extent: Hyperbox::new(min, max).ok()?, axis, direction })
    })
}

/// The solid whose boundary is exactly `patches`, which may come in any order and be cut in any way.
/// Costs a sort, and 2N unions of boxes and differences of solids.
///
/// # Errors
///
/// [`ErrorKind::Malformed`](crate::ErrorKind::Malformed), with a place where it shows, if the
/// patches leave a gap, overlap, face the wrong way, or have the same on both sides.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_io::representations::{patches, from_patches};
///
/// let cube = Evm::from(Hyperbox::new([0; 3], [2; 3])?);
/// assert_eq!(from_patches(patches(&cube))?, cube);
/// assert!(from_patches(patches(&cube).take(5)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn from_patches<T: Coord, const N: usize>(
    patches: impl IntoIterator<Item = Patch<T, N>>,
) -> Result<Evm<T, N>> {
    let mut all = Held::new();
    patches.into_iter().try_for_each(|patch| all.push(patch))?;
    caught(|| solid_within(&all))
}

fn solid_within<T: Coord, const N: usize>(patches: &[Patch<T, N>]) -> Result<Evm<T, N>> {
    let ranks = RankTables::of(patches.iter().flat_map(|patch| corners_of(&patch.extent)))?;
    // On the tables, and on the layers of one side.
    let _hold = Hold::items::<Hyperbox<i64, N>>(patches.len())?;
    let refusal = |fault: &str, layer, axis, direction| {
        let place = ranks.face::<T>(layer, axis, direction);
        let place = place.map(|face| format!(" from {:?} to {:?}", face.min(), face.max()));
        let place = place.unwrap_or_default();
        Error::malformed(format!("the patches bound no solid: {fault}{place}"))
    };

    let (mut given, pass) = (Vec::new(), Pass::new("joining patches", patches.len() as u64));
    for (axis, direction) in sides(N) {
        let alike =
            patches.iter().filter(|patch| (patch.axis, patch.direction) == (axis, direction));
        let layers = alike
            .map(|patch| {
                checkpoint()?;
                ranks.layer(patch)
            })
            .collect::<Result<Vec<_>>>()?;
        let union = Evm::from_boxes(&layers);
        if cell_count(union.boxes()) != cell_count(layers.iter().copied()) {
            return Err(refusal("two overlap", some_overlap(&layers), axis, direction));
        }
        given.push(union);
        pass.advance(layers.len() as u64)?;
    }

    // Crossing a patch enters or leaves the solid, so those across axis 0 determine it.
    let across = patches.iter().filter(|patch| patch.axis == 0);
    let solid: Evm<i64, N> = evm_of(enclosed_by(across.map(|patch| ranks.corners(patch)), &ranks));
    let is_open = |hyperbox: &Hyperbox<i64, N>| hyperbox.max()[0] as usize == ranks.0[0].len();
    if let Some(open) = solid.bounds().filter(is_open).and_then(|_| solid.boxes().find(is_open)) {
        return Err(refusal("none on axis 0 ends what begins", open, 0, Direction::Backward));
    }
    for ((axis, direction), given) in sides(N).zip(given) {
        let needed = exposed(&solid, axis, direction);
        if needed == given {
            continue;
        }
        let way = if direction == Direction::Forward { "forward" } else { "backward" };
        let faults = [
            (
                given.difference(&needed),
                format!("one faces {way} on axis {axis} where no solid ends"),
            ),
            (needed.difference(&given), format!("none faces {way} on axis {axis}")),
        ];
        for (layers, fault) in faults {
            if let Some(layer) = layers.boxes().next() {
                return Err(refusal(&format!("{fault},"), layer, axis, direction));
            }
        }
    }
    Ok(mapped(solid_of(&solid), &|axis, rank| ranks.0[axis][rank as usize]))
}

fn sides(dimension: usize) -> impl Iterator<Item = (usize, Direction)> {
    (0..dimension).flat_map(|axis| [(axis, Direction::Backward), (axis, Direction::Forward)])
}

fn ordinal_of<T: Coord>(finite: T) -> i128 {
    ordinal(finite).unwrap_or_default()
}

fn mapped<T: Coord, const N: usize>(
    solid: &RawEvm,
    map: &dyn Fn(usize, i128) -> i128,
) -> Evm<T, N> {
    evm_of(infallibly(|| solid.map_ordinals(&|axis, at| Ok(map(axis, at)))))
}

/// The cells of `solid` whose neighbour on one side is empty.
fn exposed<const N: usize>(solid: &Evm<i64, N>, axis: usize, direction: Direction) -> Evm<i64, N> {
    let step = if direction == Direction::Forward { -1 } else { 1 };
    let moved = mapped(solid_of(solid), &|other, at| if other == axis { at + step } else { at });
    solid.difference(&moved)
}

/// The points that have an odd number of `faces` below them on axis 0. If the faces do not close,
/// the solid runs past the last rank.
fn enclosed_by<const N: usize>(
    faces: impl Iterator<Item = [[i64; N]; 2]>,
    ranks: &RankTables<N>,
) -> RawEvm {
    let mut points = PointList::new(N);
    for [min, mut max] in faces {
        max[0] = ranks.0[0].len() as i64;
        points.push(&min.map(i128::from));
        points.push(&max.map(i128::from));
    }
    let chart = infallibly(|| points.chart());
    with_key_type!(chart.width(), K => {
        let keys = infallibly(|| points.into_keys::<K>(&chart));
        let blocks: Vec<_> = keys.as_chunks().0.iter().map(|&[lo, hi]| Block { lo, hi }).collect();
        RawEvm::new(chart, infallibly(|| corners::of_blocks(Packing::new(N), blocks)))
    })
}

fn cell_count<const N: usize>(boxes: impl Iterator<Item = Hyperbox<i64, N>>) -> Quantity {
    let cells = |hyperbox: Hyperbox<i64, N>| {
        let side = |axis: usize| u128::from(hyperbox.max()[axis].abs_diff(hyperbox.min()[axis]));
        (0..N).fold(1.into(), |all, axis| arithmetic::product(&all, &side(axis).into()))
    };
    boxes.map(cells).sum()
}

/// A box that two of `boxes` share, of which some must overlap.
fn some_overlap<const N: usize>(mut boxes: &[Hyperbox<i64, N>]) -> Hyperbox<i64, N> {
    while boxes.len() > 1 {
        let (left, right) = boxes.split_at(boxes.len() / 2);
        let union = Evm::from_boxes(left);
        if let Some(shared) = union.intersection(&Evm::from_boxes(right)).boxes().next() {
            return shared;
        }
        let is_disjoint = cell_count(union.boxes()) == cell_count(left.iter().copied());
        boxes = if is_disjoint { right } else { left };
    }
    unreachable!("boxes with more cells than their union overlap")
}

/// The distinct ordinals of each axis, in order.
struct RankTables<const N: usize>([Vec<i128>; N]);

impl<const N: usize> RankTables<N> {
    fn of(points: impl Iterator<Item = [i128; N]> + Clone) -> Result<Self> {
        let mut tables = from_fn(|_| Vec::new());
        for (axis, table) in tables.iter_mut().enumerate() {
            let mut ordinals = Held::new();
            points.clone().try_for_each(|point| ordinals.push(point[axis]))?;
            sort::plainly(&mut ordinals)?;
            ordinals.dedup();
            *table = ordinals.to_vec();
        }
        Ok(RankTables(tables))
    }

    fn rank(&self, axis: usize, ordinal: i128) -> i64 {
        self.0[axis].partition_point(|&entry| entry < ordinal) as i64
    }

    fn corners<T: Coord>(&self, patch: &Patch<T, N>) -> [[i64; N]; 2] {
        corners_of(&patch.extent).map(|corner| from_fn(|axis| self.rank(axis, corner[axis])))
    }

    /// The cells on the solid's side of `patch`.
    fn layer<T: Coord>(&self, patch: &Patch<T, N>) -> Result<Hyperbox<i64, N>> {
        let [mut min, mut max] = self.corners(patch);
        match patch.direction {
            Direction::Backward => max[patch.axis] += 1,
            Direction::Forward => min[patch.axis] -= 1,
        }
        Ok(Hyperbox::new(min, max)?)
    }

    /// The side of `layer` that faces this way, unless it is past the last rank.
    fn face<T: Coord>(
        &self,
        layer: Hyperbox<i64, N>,
        axis: usize,
        direction: Direction,
    ) -> Option<Hyperbox<T, N>> {
        let (mut min, mut max) = (layer.min(), layer.max());
        match direction {
            Direction::Backward => max[axis] = min[axis],
            Direction::Forward => min[axis] = max[axis],
        }
        let place = |corner: [i64; N]| {
            let mut point = [T::default(); N];
            for (axis, &rank) in corner.iter().enumerate() {
                point[axis] = from_ordinal(*self.0[axis].get(rank as usize)?);
            }
            Some(point)
        };
        Hyperbox::new(place(min)?, place(max)?).ok()
    }
}
