//! Orders faces from back to front.
//!
//! Faces can hide each other in a cycle, so no sort will do. Space is split at the plane of a
//! face instead, cutting those that cross it: nothing behind that plane hides anything before it.

use std::array::from_fn;
use std::cmp::Ordering;

use evm_core::internal::{Hold, checkpoint, paced};

use super::camera::Vector;
use super::faces::Triangle;
use super::panel::Panel;
use crate::base::Result;

/// Up to this many triangles all stay, so that zooming in finds those too small for a sample.
const ALL_UP_TO: usize = 2_000;

/// A convex part of a triangle.
pub(super) struct Piece {
    pub corners: Vec<Vector>,
    axis: usize,
    pub shade: u32,
}

/// The triangles worth painting.
pub(super) fn visible(
    Panel { faces, buffer, .. }: &Panel,
) -> Result<impl Iterator<Item = &Triangle>> {
    let mut seen = vec![faces.triangles.len() <= ALL_UP_TO; faces.triangles.len()];
    for samples in paced(&buffer.samples) {
        for sample in samples? {
            if let Some(seen) = seen.get_mut(sample.triangle as usize) {
                *seen = true;
            }
        }
    }
    Ok(faces.triangles.iter().zip(seen).filter_map(|(triangle, seen)| seen.then_some(triangle)))
}

/// Groups of pieces from back to front. The pieces of a group share a plane and a shade.
pub(super) fn back_to_front(panel: &Panel) -> Result<Vec<Vec<Piece>>> {
    // A piece has its corners beside it, and is copied when it is cut.
    let each = 2 * size_of::<(Piece, [Vector; 4])>();
    let pieces = visible(panel)?.map(|triangle| Piece {
        corners: triangle.corners.map(|corner| panel.faces.points[corner as usize]).into(),
        axis: triangle.axis.into(),
        shade: triangle.shade,
    });
    let mut groups = Vec::new();
    let pieces: Vec<_> = pieces.collect();
    let _hold = Hold::new(each * pieces.len())?;
    order(pieces, panel.faces.toward, &mut groups)?;
    Ok(groups)
}

fn order(pieces: Vec<Piece>, toward: [f64; 3], groups: &mut Vec<Vec<Piece>>) -> Result<()> {
    let Some((axis, level)) = best_plane(&pieces) else { return Ok(()) };
    checkpoint()?;
    let (mut behind, mut within, mut before) = (Vec::new(), Vec::new(), Vec::new());
    for piece in pieces {
        if piece.axis == axis && piece.corners[0][axis] == level {
            within.push(piece);
        } else {
            behind.extend(piece.beyond(axis, level, -toward[axis]));
            before.extend(piece.beyond(axis, level, toward[axis]));
        }
    }
    order(behind, toward, groups)?;
    // The pieces are still in the order of their parts.
    let mut within = within.into_iter().peekable();
    while let Some(shade) = within.peek().map(|piece| piece.shade) {
        groups.push(std::iter::from_fn(|| within.next_if(|piece| piece.shade == shade)).collect());
    }
    order(before, toward, groups)
}

/// Of the median planes of the three axes, the one that cuts least and divides most evenly.
fn best_plane(pieces: &[Piece]) -> Option<(usize, f64)> {
    let median = |axis: usize| {
        let across = pieces.iter().filter(|piece| piece.axis == axis);
        let mut levels: Vec<_> = across.map(|piece| piece.corners[0][axis]).collect();
        let middle = levels.len().checked_sub(1)? / 2;
        Some((axis, *levels.select_nth_unstable_by(middle, f64::total_cmp).1))
    };
    (0..3).filter_map(median).min_by_key(|&(axis, level)| {
        let [below, above] = [-1.0, 1.0]
            .map(|side| pieces.iter().filter(|piece| piece.reaches(axis, level, side)).count());
        4 * (below + above) + below.abs_diff(above)
    })
}

impl Piece {
    fn reaches(&self, axis: usize, level: f64, side: f64) -> bool {
        self.corners.iter().any(|corner| (corner[axis] - level) * side > 0.0)
    }

    /// The part above the plane if `side` is 1, and below it if −1.
    fn beyond(&self, axis: usize, level: f64, side: f64) -> Option<Self> {
        if !self.reaches(axis, level, side) {
            return None;
        }
        let side_of = |corner: Vector| ((corner[axis] - level) * side).partial_cmp(&0.0);
        let mut corners = Vec::new();
        for (&a, &b) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            if side_of(a) != Some(Ordering::Less) {
                corners.push(a);
            }
            if a[axis] != level && side_of(a) == side_of(b).map(Ordering::reverse) {
                let t = (level - a[axis]) / (b[axis] - a[axis]);
                corners.push(from_fn(|i| if i == axis { level } else { a[i] + t * (b[i] - a[i]) }));
            }
        }
        Some(Self { corners, ..*self })
    }
}
