//! How the faces around a vertex join into sheets, each of which gets a point of its own.
//!
//! Where four faces meet in an edge, the two that bound the same filled wedge are joined. One sheet
//! may then run through such an edge twice. If that happens at both ends, the edge would have four
//! triangles, so it is *rejoined* around its empty wedges, which parts the sheet at both ends. A
//! vertex with such a *looped* edge has no other edge of four faces, so nothing else changes.

use std::sync::LazyLock;

/// The faces around a vertex.
#[derive(Clone, Copy, Default)]
pub struct Star {
    /// The number of sheets.
    pub sheets: u8,
    /// The edges of four faces: bit `2 * axis` below the vertex and the next bit above it.
    pub crowded: u8,
    /// Those of them that one sheet runs through twice.
    pub looped: u8,
    /// For each axis, the faces across it that look down and those that look up.
    pub faces: [[Faces; 2]; 3],
}

/// The faces at a vertex that look one way. The next axis runs east and the one after it north.
#[derive(Clone, Copy, Default)]
pub struct Faces {
    /// The quadrants that they cover: south-west, south-east, north-west, north-east from bit 0.
    pub quadrants: u8,
    /// The sheet of the face to the south, and of that to the north.
    pub sheets: [u8; 2],
}

/// Marks a vertex whose looped edge is rejoined, above the eight bits of its octants.
pub const REJOINED: u16 = 1 << 8;

/// The star for each set of filled octants, without and with [`REJOINED`].
pub static STARS: LazyLock<Vec<Star>> = LazyLock::new(|| (0..2 * REJOINED).map(star).collect());

fn star(state: u16) -> Star {
    let filled = |octant: usize| state >> octant & 1 == 1;
    // The wall between two neighbouring octants is named by its axis and the lower of them.
    let wall = |a: usize, b: usize| 8 * (a ^ b).ilog2() as usize + a.min(b);
    let mut labels: [usize; 24] = std::array::from_fn(|wall| wall);
    let mut star = Star::default();
    let mut crowded = Vec::new();
    for edge in 0..6 {
        let (axis, side) = (edge / 2, edge % 2);
        let (east, north) = (1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3));
        let around = [0, east, east | north, north].map(|octant| octant | side << axis);
        let sides = (0..4).map(|turn| (around[turn], around[(turn + 1) % 4]));
        let mut walls: Vec<_> =
            sides.filter(|&(a, b)| filled(a) != filled(b)).map(|(a, b)| wall(a, b)).collect();
        if walls.len() == 4 {
            // The first two walls enclose `around[1]`.
            walls.rotate_left(usize::from(filled(around[1]) == (state & REJOINED != 0)));
            crowded.push((edge, walls[0], walls[2]));
        }
        for &[a, b] in walls.as_chunks::<2>().0 {
            labels = labels.map(|label| if label == labels[a] { labels[b] } else { label });
        }
    }
    for (edge, a, b) in crowded {
        star.crowded |= 1 << edge;
        star.looped |= u8::from(labels[a] == labels[b]) << edge;
    }
    let mut sheets = Vec::new();
    for (axis, quadrant) in itertools::iproduct!(0..3, 0..4) {
        let low = (quadrant & 1) << ((axis + 1) % 3) | (quadrant >> 1) << ((axis + 2) % 3);
        let high = low | 1 << axis;
        if filled(low) != filled(high) {
            let label = labels[wall(low, high)];
            let sheet = sheets.iter().position(|&known| known == label).unwrap_or_else(|| {
                sheets.push(label);
                sheets.len() - 1
            });
            let faces = &mut star.faces[axis][usize::from(filled(low))];
            faces.quadrants |= 1 << quadrant;
            faces.sheets[quadrant >> 1] = sheet as u8;
        }
    }
    Star { sheets: sheets.len() as u8, ..star }
}
