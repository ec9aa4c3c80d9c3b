//! The surface of a 3D solid, on the ranks of its coordinates.

use evm_core::Error;
use evm_core::internal::{
    Hold, Pass, RawEvm, bytes_of, paced, paced_indices, paced_mut, par, sort, too_many_points,
    with_keys,
};

use super::front::{Front, RimPoint};
use super::sheets::{REJOINED, STARS, Star};
use crate::classification::ranks::rank_count;
use crate::classification::scan;

/// The fewest vertices worth a thread.
const FORK_FROM: usize = 1 << 12;

/// A vertex of the solid, which stands for one point on each sheet through it.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub at: [u32; 3],
    first_point: u32,
    /// Its entry in [`STARS`].
    state: u16,
    pub points: u8,
}

pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub point_count: usize,
    pub triangles: Vec<[u32; 3]>,
    /// Where the triangles end that look down axis 0, up axis 0, down axis 1 and so on.
    pub direction_ends: [usize; 6],
    pub touches_itself: bool,
    pub _hold: Hold,
}

/// Meshes the ranked `solid`.
pub fn mesh(solid: &RawEvm) -> Result<Mesh, Error> {
    let stars = STARS.as_slice();
    let counts = [0, 1, 2].map(|axis| rank_count(solid, axis));
    let mut vertices = with_keys!(solid, |keys, packing| {
        let sites = scan::sites::<K, 1>(keys, packing)?;
        let _hold = Hold::list(&sites)?;
        par::mapped(&sites, |site| Vertex {
            at: [0, 1, 2].map(|axis| packing.get(site.key, axis) as u32),
            first_point: 0,
            state: site.orthants[0],
            points: 0,
        })?
    });
    let mut hold = Hold::list(&vertices)?;
    rejoin_looped_edges(&mut vertices, stars, counts)?;

    let (mut point_count, mut touches_itself) = (0, false);
    for stretch in paced_mut(&mut vertices) {
        for vertex in stretch? {
            let star = &stars[usize::from(vertex.state)];
            (vertex.first_point, vertex.points) = (point_count as u32, star.sheets);
            point_count += usize::from(star.sheets);
            touches_itself |= (star.sheets > 1) | (star.crowded != 0);
        }
    }
    if u32::try_from(point_count).is_err() {
        return Err(too_many_points(point_count));
    }

    // A stable sort by the last axis of one cyclic order of the axes gives the next.
    let large = vertices.len() >= FORK_FROM;
    let pass = &Pass::new("triangulating", 3 * vertices.len() as u64);
    let across = |axis, sorted: &[Vertex]| triangulate(sorted, axis, stars, counts, pass);
    let (across_0, others) = par::join_if(
        large,
        || across(0, &vertices),
        || {
            let (by_2, _hold) = sorted_by(&vertices, 2, counts[2])?;
            let (across_2, across_1) = par::join_if(
                large,
                || across(2, &by_2),
                || across(1, &sorted_by(&by_2, 1, counts[1])?.0),
            );
            Ok::<_, Error>([across_1?, across_2?])
        },
    );
    let directions: Vec<_> = [across_0?].into_iter().chain(others?).flatten().collect();
    let mut total = 0;
    let direction_ends = std::array::from_fn(|direction| {
        total += directions[direction].iter().map(|piece| piece.0.len()).sum::<usize>();
        total
    });
    let triangles = par::joined(directions.into_iter().flatten().collect())?;
    hold.resize(bytes_of(&vertices) + bytes_of(&triangles))?;
    Ok(Mesh { vertices, point_count, triangles, direction_ends, touches_itself, _hold: hold })
}

/// Marks both ends of each edge that is looped at both.
fn rejoin_looped_edges(
    vertices: &mut [Vertex],
    stars: &[Star],
    counts: [usize; 3],
) -> Result<(), Error> {
    let mut ends: [Vec<([u32; 3], usize)>; 3] = Default::default();
    for indices in paced_indices(vertices.len()) {
        let indices = indices?;
        for (vertex, index) in vertices[indices.clone()].iter().zip(indices) {
            let crowded = stars[usize::from(vertex.state)].crowded;
            if crowded != 0 {
                let axes = (0..3).filter(|axis| crowded >> (2 * axis) & 0b11 != 0);
                axes.for_each(|axis| ends[axis].push((vertex.at, index)));
            }
        }
    }
    let _hold = Hold::new(ends.iter().map(bytes_of).sum())?;
    for (axis, mut ends) in ends.into_iter().enumerate() {
        for (later, &count) in counts.iter().enumerate().skip(axis + 1) {
            let range = (0, count as u64);
            sort::by_field(&mut ends, &mut Vec::new(), range, |end| end.0[later].into())?;
        }
        for pair in ends.windows(2) {
            let (low, high) = (pair[0].1, pair[1].1);
            let looped = |index: usize| stars[usize::from(vertices[index].state)].looped;
            if looped(low) == 0b10 << (2 * axis) && looped(high) == 0b01 << (2 * axis) {
                vertices[low].state |= REJOINED;
                vertices[high].state |= REJOINED;
            }
        }
    }
    Ok(())
}

/// A stable counting sort by `axis`, which has `count` ranks.
fn sorted_by(vertices: &[Vertex], axis: usize, count: usize) -> Result<(Vec<Vertex>, Hold), Error> {
    let (hold, mut starts) = (Hold::items::<Vertex>(vertices.len())?, vec![0u32; count + 1]);
    let mut sorted = Vec::with_capacity(vertices.len());
    for stretch in paced(vertices) {
        let stretch = stretch?;
        stretch.iter().for_each(|vertex| starts[vertex.at[axis] as usize + 1] += 1);
        sorted.extend_from_slice(stretch);
    }
    (1..count).for_each(|rank| starts[rank] += starts[rank - 1]);
    for stretch in paced(vertices) {
        for vertex in stretch? {
            let slot = &mut starts[vertex.at[axis] as usize];
            sorted[*slot as usize] = *vertex;
            *slot += 1;
        }
    }
    Ok((sorted, hold))
}

/// Lists of triangles, each with a hold on its memory.
type Pieces = Vec<(Vec<[u32; 3]>, Hold)>;

/// The triangles that look down `axis` and those that look up it, in pieces. `vertices` are sorted
/// by the cyclic order of axes that starts with it.
fn triangulate(
    mut vertices: &[Vertex],
    axis: usize,
    stars: &[Star],
    counts: [usize; 3],
    pass: &Pass,
) -> Result<[Pieces; 2], Error> {
    let (east, north) = ((axis + 1) % 3, (axis + 2) % 3);
    let share = vertices.len().div_ceil(2 * par::parts(vertices.len(), FORK_FROM) - 1);
    let whole_planes = std::iter::from_fn(|| {
        let last = vertices[..share.min(vertices.len())].last()?.at[axis];
        vertices.split_off(..vertices.partition_point(|vertex| vertex.at[axis] <= last))
    });
    let pieces = par::try_map(whole_planes.collect(), |vertices| {
        let mut hold = Hold::items::<[u32; 3]>(vertices.len())?;
        let mut fronts = [(); 2].map(|()| Front::new(counts[north], vertices.len() / 2));
        for stretch in vertices.chunks(1 << 14) {
            for vertex in stretch {
                let both = &stars[usize::from(vertex.state)].faces[axis];
                let mut advance = |side: usize| {
                    fronts[side].advance(RimPoint {
                        column: vertex.at[east],
                        row: vertex.at[north],
                        quadrants: both[side].quadrants,
                        indices: both[side]
                            .sheets
                            .map(|sheet| vertex.first_point + u32::from(sheet)),
                    });
                };
                // Every vertex has a face across each axis, and most have only one.
                advance(usize::from(both[0].quadrants == 0));
                if (both[0].quadrants != 0) & (both[1].quadrants != 0) {
                    advance(1);
                }
            }
            hold.grow_to(fronts.iter().map(Front::bytes).sum())?;
            if vertices.len() > stretch.len() {
                pass.advance(stretch.len() as u64)?;
            }
        }
        drop(hold);
        let [mut down, up] = fronts.map(|front| front.triangles);
        down.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        Ok::<_, Error>((par::held(down)?, par::held(up)?))
    })?;
    let (down, up) = pieces.into_iter().unzip();
    Ok([down, up])
}
