//! The nearest of many points, found for a leaf of other points at a time.

use std::array::from_fn;

use evm_core::Error;
use evm_core::internal::{CellBox, Hold, Metric, Pass, checkpoint, par, sort, with_vectors};

/// The points in a leaf, which are worked on side by side.
const LANES: usize = 16;

type Lanes = [f64; LANES];
/// The low and the high corner of a box.
type Hull<const D: usize> = [[f64; D]; 2];

/// A k-d tree of the centres of cells. The leaves of a node are halved among its children.
pub struct Tree<const D: usize> {
    points: Vec<[f64; D]>,
    /// Each node, then all below its first child, then all below its second.
    hulls: Vec<Hull<D>>,
    weights: [f64; D],
    _hold: Hold,
}

impl<const D: usize> Tree<D> {
    /// The tree of the cells of `runs`, of which there must be some.
    pub fn new(runs: &[[u64; 2]], cells: &CellBox, metric: &Metric) -> Result<Self, Error> {
        let count = runs.iter().map(|[start, end]| (end - start) as usize).sum::<usize>();
        let _hold = Hold::items::<[f64; D]>(count + count / 4)?;
        let (shape, mut points) = (cells.shape(), Vec::with_capacity(count));
        for &[start, end] in runs {
            let (mut cell, mut rest) = ([0.0; D], start);
            for (axis, side) in shape.iter().enumerate().rev() {
                (cell[axis], rest) = ((rest % side) as f64, rest / side);
            }
            let leans: [f64; D] = from_fn(|axis| metric.lean(axis, cell));
            for _ in start..end {
                points.push(from_fn(|axis| cell[axis] + leans[axis]));
                cell[shape.len() - 1] += 1.0;
                if points.len() % (1 << 16) == 0 {
                    checkpoint()?;
                }
            }
        }
        let weights = from_fn(|axis| metric.weights().get(axis).copied().unwrap_or(0.0));
        let mut hulls = vec![[[0.0; D]; 2]; 2 * count.div_ceil(LANES) - 1];
        arrange(&mut points, &mut hulls, &weights)?;
        Ok(Tree { points, hulls, weights, _hold })
    }

    /// The square of the distance from each point to the nearest of `other`.
    pub fn squares_to(&self, other: &Self) -> Result<Vec<f64>, Error> {
        let pass = Pass::new("measuring distances", self.points.len() as u64);
        par::gather(self.points.chunks(256 * LANES).collect(), |points| {
            let (mut squares, mut pending) = (Vec::with_capacity(points.len()), Vec::new());
            for leaf in points.chunks(LANES) {
                let lanes = from_fn(|axis| from_fn(|lane| leaf[lane.min(leaf.len() - 1)][axis]));
                let nearest = with_vectors!(u64, other.nearest(&lanes, &mut pending));
                squares.extend_from_slice(&nearest[..leaf.len()]);
                checkpoint()?;
            }
            pass.advance(points.len() as u64).map(|()| squares)
        })
    }

    /// `pending` holds nodes to visit, each with its first leaf and its number of leaves.
    #[inline(always)]
    fn nearest(&self, lanes: &[Lanes; D], pending: &mut Vec<[usize; 3]>) -> Lanes {
        let mut best = [f64::INFINITY; LANES];
        let centre: [f64; D] = from_fn(|axis| lanes[axis].iter().sum::<f64>() / LANES as f64);
        pending.push([0, 0, self.points.len().div_ceil(LANES)]);
        while let Some([node, first, leaves]) = pending.pop() {
            let [low, high] = &self.hulls[node];
            let squares = self
                .squares(lanes, |axis, at| greater(greater(low[axis] - at, at - high[axis]), 0.0));
            if !squares.iter().zip(&best).fold(false, |any, (square, best)| any | (square < best)) {
                continue;
            }
            if leaves == 1 {
                for point in self.points[first * LANES..].iter().take(LANES) {
                    let squares = self.squares(lanes, |axis, at| at - point[axis]);
                    best = from_fn(|lane| lesser(best[lane], squares[lane]));
                }
                continue;
            }
            let half = leaves / 2;
            let mut children =
                [[node + 1, first, half], [node + 2 * half, first + half, leaves - half]];
            let gap = |[node, ..]: [usize; 3]| {
                let [low, high] = &self.hulls[node];
                let side =
                    |axis: usize| greater(low[axis] - centre[axis], centre[axis] - high[axis]);
                (0..D)
                    .map(|axis| (greater(side(axis), 0.0) * self.weights[axis]).powi(2))
                    .sum::<f64>()
            };
            // The nearer goes first, and so is pushed last.
            if gap(children[0]) < gap(children[1]) {
                children.swap(0, 1);
            }
            pending.extend(children);
        }
        best
    }

    /// For each lane, the square of the offset that `side` gives for its coordinates.
    #[inline(always)]
    fn squares(&self, lanes: &[Lanes; D], side: impl Fn(usize, f64) -> f64) -> Lanes {
        let mut squares = [0.0; LANES];
        for (axis, (lanes, weight)) in lanes.iter().zip(self.weights).enumerate() {
            for (square, &at) in squares.iter_mut().zip(lanes) {
                *square += (side(axis, at) * weight).powi(2);
            }
        }
        squares
    }
}

/// These need not mind NaN, and so are one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn hull_of<const D: usize>(points: impl Iterator<Item = [f64; D]>) -> Hull<D> {
    points.fold([[f64::INFINITY; D], [f64::NEG_INFINITY; D]], |[low, high], point| {
        [from_fn(|at| lesser(low[at], point[at])), from_fn(|at| greater(high[at], point[at]))]
    })
}

/// Orders `points` as leaves and fills in their `hulls`, cutting across the longest side.
fn arrange<const D: usize>(
    points: &mut [[f64; D]],
    hulls: &mut [Hull<D>],
    weights: &[f64; D],
) -> Result<(), Error> {
    hulls[0] = hull_of(points.iter().copied());
    let ([low, high], half) = (hulls[0], points.len().div_ceil(LANES) / 2);
    if half == 0 {
        return Ok(());
    }
    let side = |&axis: &usize| (high[axis] - low[axis]) * weights[axis];
    let axis = (0..D).max_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or(0);
    sort::select(points, half * LANES, |point| (point[axis] - low[axis]).to_bits())?;
    let (is_large, (first, second)) = (half >= 1 << 10, points.split_at_mut(half * LANES));
    let (below_first, below_second) = hulls[1..].split_at_mut(2 * half - 1);
    let (first, second) = par::join_if(
        is_large,
        || arrange(first, below_first, weights),
        || arrange(second, below_second, weights),
    );
    first.and(second)
}
