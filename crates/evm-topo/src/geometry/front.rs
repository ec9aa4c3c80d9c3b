//! Triangulating the faces in one plane by comparing coordinates, and nothing else.
//!
//! Points come from west to east, and from south to north on one line. The *front* is the eastern
//! rim of what has been triangulated, with at most one point in each row. A new point joins the
//! front, and each point that then lies no further east than both its neighbours is cut off. The
//! middle corner of every triangle is thus level with another or outside their range, so the
//! triangle keeps its orientation however the axes are stretched: ranks serve as well as
//! coordinates of any type.

use evm_core::internal::bytes_of;

use super::rank_set::RankSet;

/// A point on the rim of the faces.
#[derive(Clone, Copy)]
pub struct RimPoint {
    pub column: u32,
    pub row: u32,
    /// Whether a face covers the south-west, south-east, north-west and north-east, from bit 0.
    pub quadrants: u8,
    /// Its index for the face to the south, and to the north. They differ only where faces pinch.
    pub indices: [u32; 2],
}

#[derive(Clone, Copy, Default)]
struct Node {
    column: u32,
    indices: [u32; 2],
    south: u32,
    north: u32,
    /// Whether a face lies beyond the front from here to the next node.
    open_north: bool,
}

/// A sweep over any number of planes, one after the other.
pub struct Front {
    /// The node of row `r` is at `r + 1`. Node 0 closes the list into a ring.
    nodes: Vec<Node>,
    present: RankSet,
    /// Anticlockwise triangles.
    pub triangles: Vec<[u32; 3]>,
}

impl Front {
    pub fn new(rows: usize, expected_triangles: usize) -> Self {
        Front {
            nodes: vec![Node::default(); rows + 1],
            present: RankSet::new(rows),
            triangles: Vec::with_capacity(expected_triangles),
        }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + bytes_of(&self.triangles)
    }

    #[inline]
    pub fn advance(&mut self, point: RimPoint) {
        let RimPoint { column, indices, .. } = point;
        let [south_west, south_east, north_west, north_east] =
            [0, 1, 2, 3].map(|bit| point.quadrants >> bit & 1 == 1);
        let here = point.row as usize + 1;

        let (mut south, mut north);
        if self.present.contains(here) {
            let old = self.nodes[here];
            (south, north) = (old.south as usize, old.north as usize);
            if south_west {
                self.triangles.push([self.nodes[south].indices[1], indices[0], old.indices[0]]);
            }
            if north_west {
                self.triangles.push([old.indices[1], indices[1], self.nodes[north].indices[0]]);
            }
        } else {
            south = self.present.before(here).unwrap_or(0);
            north = self.nodes[south].north as usize;
            self.present.insert(here);
            if south_west {
                let (south, north) = (self.nodes[south], self.nodes[north]);
                self.triangles.push([south.indices[1], indices[0], north.indices[0]]);
            }
        }
        if south_west {
            south = self.cut_southward(south, column, indices[0]);
        }
        if north_west {
            north = self.cut_northward(north, indices[1]);
        }

        // An edge from the previous point may have closed the face to the south, or opened one.
        self.nodes[south].open_north = south_east;
        let further = self.nodes[south].south as usize;
        if south_west && !south_east && !self.nodes[further].open_north {
            self.present.remove(south);
            south = further;
        }
        if south_east || north_west || north_east {
            self.nodes[here] = Node { column, indices, south: 0, north: 0, open_north: north_west };
            self.link(south, here);
            self.link(here, north);
        } else {
            self.present.remove(here);
            self.link(south, north);
        }
    }

    #[inline]
    fn link(&mut self, south: usize, north: usize) {
        self.nodes[south].north = north as u32;
        self.nodes[north].south = south as u32;
    }

    /// Cuts off nodes from `next` southward for a new point, and gives the first that stays.
    #[inline]
    fn cut_southward(&mut self, mut next: usize, column: u32, index: u32) -> usize {
        loop {
            let node = self.nodes[next];
            let beyond = self.nodes[node.south as usize];
            if !beyond.open_north || node.column > beyond.column || node.column == column {
                return next;
            }
            self.triangles.push([beyond.indices[1], index, node.indices[0]]);
            self.present.remove(next);
            next = node.south as usize;
        }
    }

    #[inline]
    fn cut_northward(&mut self, mut next: usize, index: u32) -> usize {
        loop {
            let node = self.nodes[next];
            let beyond = self.nodes[node.north as usize];
            if !node.open_north || node.column > beyond.column {
                return next;
            }
            self.triangles.push([node.indices[1], index, beyond.indices[0]]);
            self.present.remove(next);
            next = node.north as usize;
        }
    }
}
