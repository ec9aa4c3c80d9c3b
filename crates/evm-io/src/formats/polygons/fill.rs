//! Fills a ring with disjoint rectangles, by the non-zero winding rule.

use evm_core::internal::sort;

use super::union::Rectangle;
use crate::base::Result;
use crate::base::work::{Held, every};

pub(crate) type Point = [f64; 2];

pub(crate) fn edges<P: Copy>(ring: &[P]) -> impl Iterator<Item = [P; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// An edge along y. Crossing it towards greater x adds `turn` to the winding number.
#[derive(Clone, Copy)]
struct Riser {
    x: i64,
    y: [i64; 2],
    turn: i64,
}

/// A stretch of the sweep line, up to the next one, whose winding number has held from `since`.
#[derive(Clone, Copy)]
struct Run {
    start: i64,
    winding: i64,
    since: i64,
}

/// Fills `ring`. Its points are rounded, and slanted edges become staircases on the grid of `step`.
pub(crate) fn fill(
    ring: &[Point],
    step: i64,
    emit: &mut impl FnMut(Rectangle) -> Result<()>,
) -> Result<()> {
    let mut risers = Held::with_capacity(ring.len() / 2)?;
    for edge in edges(ring) {
        add_risers(edge, step, &mut risers)?;
    }
    fill_between(risers, emit)
}

/// Fills what `rings` wind about together, whose slanted edges cancel each other.
#[cfg(feature = "gds")]
pub(crate) fn fill_upright(
    rings: &[Vec<Point>],
    emit: &mut impl FnMut(Rectangle) -> Result<()>,
) -> Result<()> {
    let mut risers = Held::new();
    let mut upright =
        rings.iter().flat_map(|ring| edges(ring)).filter(|[from, to]| from[0] == to[0]);
    upright.try_for_each(|edge| add_risers(edge, 1, &mut risers))?;
    fill_between(risers, emit)
}

fn fill_between(
    mut risers: Held<Riser>,
    emit: &mut impl FnMut(Rectangle) -> Result<()>,
) -> Result<()> {
    sort::by_key(&mut risers, |riser| (riser.x, riser.y[0]))?;
    let outside = |start| Run { start, winding: 0, since: 0 };
    let (mut runs, mut fresh) = (vec![outside(i64::MIN), outside(i64::MAX)], Vec::<Run>::new());
    for (index, &Riser { x, y: [low, high], turn }) in risers.iter().enumerate() {
        every(256, index)?;
        // The runs that the riser only touches end too, so that equal neighbours can join.
        let first = runs.partition_point(|run| run.start < low) - 1;
        let end = runs.partition_point(|run| run.start <= high);
        for pair in runs[first..=end].windows(2) {
            let (Run { start, winding, since }, stop) = (pair[0], pair[1].start);
            if winding != 0 && since < x {
                emit([[since, start], [x, stop]])?;
            }
            let cuts = [start, low.clamp(start, stop), high.clamp(start, stop), stop];
            for (cut, winding) in cuts.windows(2).zip([winding, winding + turn, winding]) {
                if cut[0] < cut[1] && fresh.last().is_none_or(|run| run.winding != winding) {
                    fresh.push(Run { start: cut[0], winding, since: x });
                }
            }
        }
        runs.splice(first..end, fresh.drain(..));
    }
    Ok(())
}

/// About how many rectangles [`fill`] makes.
pub(crate) fn cost(ring: &[Point], step: i64) -> u64 {
    let shorter = |[from, to]: [Point; 2]| (to[0] - from[0]).abs().min((to[1] - from[1]).abs());
    edges(ring).map(|edge| shorter(edge) / step as f64).sum::<f64>() as u64
}

/// Squares whose centre lies on an edge go to one side, whatever the noise of a rotation.
const TIE: f64 = 0.5 + 1e-7;

/// The stairs go around the squares of the grid whose centres lie to either side of the edge. They
/// follow its line as it is before rounding, so shapes that share any part of it still abut.
fn add_risers([from, to]: [Point; 2], step: i64, risers: &mut Held<Riser>) -> Result<()> {
    let (turn, start, end) = if from[1] < to[1] { (1, from, to) } else { (-1, to, from) };
    let [low, high] = [start, end].map(|point| point.map(|x| x.round() as i64));
    let band_end = |band: i64| ((band + 1) * step).min(high[1]);
    let x_in = |band: i64| {
        let middle = ((band * step).max(low[1]) + band_end(band)) as f64 / 2.0;
        let x = start[0] + (end[0] - start[0]) * (middle - start[1]) / (end[1] - start[1]);
        let nearest = (x / step as f64 + TIE).floor() * step as f64;
        (nearest as i64).clamp(low[0].min(high[0]), low[0].max(high[0]))
    };
    if low[0] == high[0] && low[1] < high[1] {
        return risers.push(Riser { x: low[0], y: [low[1], high[1]], turn });
    }
    let mut y = low[1];
    while y < high[1] {
        let mut band = y.div_euclid(step);
        let x = x_in(band);
        // A steep edge keeps its x for many bands.
        let (last, mut stride) = ((high[1] - 1).div_euclid(step), 1);
        while stride > 0 {
            if band + stride <= last && x_in(band + stride) == x {
                band += stride;
                stride *= 2;
            } else {
                stride /= 2;
            }
        }
        risers.push(Riser { x, y: [y, band_end(band)], turn })?;
        every(1 << 12, risers.len())?;
        y = band_end(band);
    }
    Ok(())
}
