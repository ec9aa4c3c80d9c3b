//! Shapes whose slanted edges lie within their union: seams that lead to a hole, and rectangles that
//! were cut into triangles.
//!
//! Where slanted edges cancel, running both ways along one line, the other edges alone bound the
//! union. Across shapes that needs each to wind one way only, as a simple ring does.

use evm_core::internal::Hold;
use hashbrown::HashMap;

use super::outline::{Figure, Ring};
use crate::base::Result;
use crate::base::work::every;
use crate::formats::polygons::fill::{edges, fill_upright};
use crate::formats::polygons::union::Rectangle;

/// A longer ring is not tested for being simple, which takes the square of its length.
const MOST_CORNERS: usize = 256;

type Corner = [i128; 2];

/// Fills those of `figures` that are axis-aligned together, and tells which they are.
pub(super) fn fill_aligned(
    figures: &[&Figure],
    emit: &mut impl FnMut(Rectangle) -> Result<()>,
) -> Result<Vec<bool>> {
    let _hold =
        Hold::new(200 * figures.iter().map(|figure| figure.points().count()).sum::<usize>())?;
    let (mut is_filled, mut simple) = (vec![false; figures.len()], Vec::new());
    for (index, figure) in figures.iter().enumerate() {
        every(64, index)?;
        let Some(mut ring) = figure.whole_ring() else { continue };
        if groups(&[&ring]).iter().all(Option::is_some) {
            is_filled[index] = true;
            fill_upright(&[as_reals(&ring)], emit)?;
        } else if is_simple(&ring) {
            if edges(&ring).map(|[from, to]| turn([0, 0], from, to)).sum::<i128>() < 0 {
                ring.reverse();
            }
            simple.push((index, ring));
        }
    }
    let mut members = HashMap::<_, Vec<_>>::new();
    let found = groups(&simple.iter().map(|(_, ring)| &ring[..]).collect::<Vec<_>>());
    for ((index, ring), group) in simple.iter().zip(found) {
        if let Some(group) = group {
            is_filled[*index] = true;
            members.entry(group).or_default().push(as_reals(ring));
        }
    }
    members.values().try_for_each(|rings| fill_upright(rings, emit))?;
    Ok(is_filled)
}

/// For each ring, a number that it shares with those whose slanted edges overlap its own, unless
/// some slanted edge of that group does not cancel.
fn groups(rings: &[&[Corner]]) -> Vec<Option<usize>> {
    // Each end of a slanted edge: its line, its x, the change in edges there and in their winding.
    let mut ends = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        for [from, to] in edges(ring).filter(|[from, to]| from[0] != to[0] && from[1] != to[1]) {
            let (way, low, high) = if from[0] < to[0] { (1, from, to) } else { (-1, to, from) };
            let (run, rise) = (high[0] - low[0], high[1] - low[1]);
            let [run, rise] = [run, rise].map(|part| part / divisor(run, rise.abs()));
            let line = (run, rise, run * low[1] - rise * low[0]);
            ends.extend([(line, low[0], 1, way, index), (line, high[0], -1, -way, index)]);
        }
    }
    ends.sort_unstable();
    let (mut parents, mut is_open) = (Vec::from_iter(0..rings.len()), vec![false; rings.len()]);
    let (mut covering, mut winding) = (0, 0);
    for pair in ends.windows(2) {
        let ((_, at, count, way, index), (_, next, .., other)) = (pair[0], pair[1]);
        (covering, winding) = (covering + count, winding + way);
        if covering > 0 {
            is_open[index] |= winding != 0 && at < next;
            let [a, b] = [index, other].map(|ring| root(&mut parents, ring));
            parents[a] = b;
        }
    }
    let roots: Vec<_> = (0..rings.len()).map(|ring| root(&mut parents, ring)).collect();
    roots.iter().enumerate().for_each(|(ring, &root)| is_open[root] |= is_open[ring]);
    roots.into_iter().map(|root| (!is_open[root]).then_some(root)).collect()
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}

fn divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { divisor(b, a % b) }
}

/// Twice the area of the triangle, and negative if it runs clockwise.
fn turn(a: Corner, b: Corner, c: Corner) -> i128 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether only neighbouring edges touch.
fn is_simple(ring: &[Corner]) -> bool {
    let touch = |[a, b]: [Corner; 2], [c, d]: [Corner; 2]| {
        let overlap =
            |i: usize| a[i].min(b[i]) <= c[i].max(d[i]) && c[i].min(d[i]) <= a[i].max(b[i]);
        let straddles = |a, b, c, d| turn(a, b, c).signum() * turn(a, b, d).signum() <= 0;
        overlap(0) && overlap(1) && straddles(a, b, c, d) && straddles(c, d, a, b)
    };
    let is_apart = |(index, edge): (usize, _)| {
        let before = edges(ring).take(index.saturating_sub(1));
        before.skip(usize::from(index + 1 == ring.len())).all(|other| !touch(edge, other))
    };
    ring.len() <= MOST_CORNERS && edges(ring).enumerate().all(is_apart)
}

fn as_reals(ring: &[Corner]) -> Ring {
    ring.iter().map(|corner| corner.map(|x| x as f64)).collect()
}
