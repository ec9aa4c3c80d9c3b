//! Tracing the boundary of a 2D solid into simple rings. Axis 0 runs east and axis 1 north.
//!
//! A sweep links the corners, keeping the solid on the left. Where two filled quadrants meet at a
//! point, a *pinch*, each gets a corner of its own, so that a loop of links bounds one component
//! only. A loop that passes a pinch twice is then cut there.

use evm_core::Error;
use evm_core::internal::{Hold, Pass, RawEvm, checkpoint, sort, with_keys};

use super::rank_set::RankSet;
use crate::classification::ranks::rank_count;

/// A simple ring.
pub struct Ring<'a> {
    /// The number of its component. Components are numbered as they are first met.
    pub polygon: usize,
    pub is_hole: bool,
    pub points: &'a [[u32; 2]],
}

#[derive(Clone, Copy)]
enum Role {
    Plain,
    /// The south-west corner of a hole, if it is the first of its loop. The edge that starts at the
    /// given corner is the nearest one to the south.
    Above(usize),
    /// One of the two corners of a pinch, with the other.
    Twin(usize),
}

struct Corner {
    at: [u32; 2],
    next: usize,
    role: Role,
}

/// An edge that the sweep line crosses.
#[derive(Clone, Copy, Default)]
struct Edge {
    west_end: usize,
    filled_north: bool,
}

struct RingTracer {
    corners: Vec<Corner>,
    crossed: RankSet,
    edges: Vec<Edge>,
    pinches: Vec<usize>,
}

/// Gives `visit` every ring of the ranked `solid`.
pub fn for_each_ring(
    solid: &RawEvm,
    visit: &mut dyn FnMut(Ring<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let rows = rank_count(solid, 1);
    let pass = Pass::new("linking corners", solid.len() as u64);
    let (_hold, mut watch) = (Hold::items::<Edge>(rows)?, pass.watch());
    let mut sweep = RingTracer {
        corners: watch.reserved(solid.len())?,
        crossed: RankSet::new(rows),
        edges: vec![Edge::default(); rows],
        pinches: Vec::new(),
    };
    with_keys!(solid, |keys, packing| {
        for &[south, north] in keys.as_chunks::<2>().0 {
            let x = packing.get(south, 0) as u32;
            sweep.pass_brink(x, packing.last(south) as usize, packing.last(north) as usize);
            watch.list(2, &sweep.corners)?;
        }
    });
    trace(&sweep.corners, visit)
}

impl RingTracer {
    fn pass_brink(&mut self, x: u32, south: usize, north: usize) {
        let beneath = self.crossed.before(south).map(|y| self.edges[y]);
        let beneath = beneath.filter(|edge| edge.filled_north);
        let mut filled_west = beneath.is_some() != self.crossed.contains(south);
        let mut from = self.add(x, south, beneath.map_or(Role::Plain, |e| Role::Above(e.west_end)));
        self.end_or_start_edge(from, south, !filled_west);

        let earlier = std::iter::successors(Some(north), |&y| self.crossed.before(y));
        self.pinches.extend(earlier.skip(1).take_while(|&y| y > south));
        while let Some(y) = self.pinches.pop() {
            let first = self.corners.len();
            let [lower, upper] = [first + 1, first].map(|twin| self.add(x, y, Role::Twin(twin)));
            self.link(from, lower, filled_west);
            let (west, east) = if filled_west { (lower, upper) } else { (upper, lower) };
            self.end_or_start_edge(west, y, filled_west);
            self.end_or_start_edge(east, y, filled_west);
            (from, filled_west) = (upper, !filled_west);
        }

        let last = self.add(x, north, Role::Plain);
        self.link(from, last, filled_west);
        self.end_or_start_edge(last, north, filled_west);
    }

    fn add(&mut self, x: u32, y: usize, role: Role) -> usize {
        self.corners.push(Corner { at: [x, y as u32], next: 0, role });
        self.corners.len() - 1
    }

    fn link(&mut self, a: usize, b: usize, forward: bool) {
        let (from, to) = if forward { (a, b) } else { (b, a) };
        self.corners[from].next = to;
    }

    /// Ends the edge of row `y` at `corner`, or starts one that is `filled_north` if there is none.
    fn end_or_start_edge(&mut self, corner: usize, y: usize, filled_north: bool) {
        if self.crossed.contains(y) {
            self.crossed.remove(y);
            self.link(self.edges[y].west_end, corner, self.edges[y].filled_north);
        } else {
            self.crossed.insert(y);
            self.edges[y] = Edge { west_end: corner, filled_north };
        }
    }
}

fn trace(
    corners: &[Corner],
    visit: &mut dyn FnMut(Ring<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    /// Where a corner was met.
    #[derive(Clone, Copy)]
    struct Visit {
        polygon: usize,
        place_in_path: usize,
    }
    const UNSEEN: usize = usize::MAX;
    let _hold = Hold::items::<Visit>(corners.len())?;
    let mut visits = Vec::new();
    sort::resize(&mut visits, corners.len(), Visit { polygon: UNSEEN, place_in_path: 0 })?;
    let (mut polygons, mut path) = (0, Vec::new());
    for first in 0..corners.len() {
        if visits[first].polygon != UNSEEN {
            continue;
        }
        let (polygon, is_hole) = match corners[first].role {
            Role::Above(corner) => (visits[corner].polygon, true),
            _ => (polygons, false),
        };
        polygons += usize::from(!is_hole);
        let mut corner = first;
        while visits[corner].polygon == UNSEEN {
            // Two loops of one component never share a pinch, so the twin is on this path.
            if let Role::Twin(twin) = corners[corner].role
                && visits[twin].polygon == polygon
            {
                let start = visits[twin].place_in_path;
                visit(Ring { polygon, is_hole: true, points: &path[start..] })?;
                path.truncate(start);
            }
            visits[corner] = Visit { polygon, place_in_path: path.len() };
            // One ring may be the whole outline.
            if path.len() as u16 == u16::MAX {
                checkpoint()?;
            }
            path.push(corners[corner].at);
            corner = corners[corner].next;
        }
        visit(Ring { polygon, is_hole, points: &path })?;
        path.clear();
    }
    Ok(())
}
