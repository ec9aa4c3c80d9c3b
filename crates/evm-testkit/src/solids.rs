//! Solids to test on.

use evm_core::internal::Width;
use evm_core::{Coord, Evm, Hyperbox};

use crate::{Cells, Rng, hyperbox, random_boxes_in};

/// Widest gaps for [`spread`] that lead to unit grids, sparse grids, ranked axes and wide keys.
pub const GAPS: [i64; 4] = [1, 9, 1 << 14, 1 << 45];

/// A shape of about `cells` cells, with axes of length 1 now and then.
pub fn random_shape<const N: usize>(cells: usize, rng: &mut Rng) -> [usize; N] {
    let side = (cells as f64).powf(1.0 / N as f64) as usize;
    std::array::from_fn(|_| if rng.chance(0.1) { 1 } else { 1 + side / 2 + rng.below(side) })
}

/// The cells whose coordinates have an even sum.
pub fn checkerboard<const N: usize>(shape: [usize; N]) -> Cells<N> {
    Cells::from_fn(shape, |cell| cell.iter().sum::<i64>() % 2 == 0)
}

/// Cells that are filled or not by chance, on a grid of about equal sides and at most `points`
/// corners. About half of those are extreme vertices.
pub fn grid_of_noise<const N: usize>(points: usize, seed: u64) -> Cells<N> {
    let (mut shape, rng) = ([1; N], &mut Rng::new(seed));
    for axis in (0..N).cycle() {
        shape[axis] += 1;
        if shape.iter().map(|len| len + 1).product::<usize>() > points {
            shape[axis] -= 1;
            break;
        }
    }
    Cells::from_fn(shape, |_| rng.chance(0.5))
}

/// The solid of `cells` with each cell so wide that it is sparse, and that width. It is still
/// narrow enough not to be ranked, which would make it dense again.
pub fn widened<const N: usize>(cells: &Cells<N>) -> (Evm<i64, N>, i64) {
    let longest = cells.shape.into_iter().max().unwrap_or(0) as i64;
    let width = (Width::Single.capacity(N) / 2) as i64 / (longest + 2);
    let lines = cells.shape.map(|len| (0..=len as i64).map(|line| line * width).collect());
    (stretched(&cells.to_evm(), &lines), width)
}

/// The Menger sponge, `3^level` cells a side.
pub fn menger_sponge(level: u32) -> Cells<3> {
    Cells::from_fn([3usize.pow(level); 3], |cell| {
        (0..level).all(|digit| cell.iter().filter(|&&at| at / 3i64.pow(digit) % 3 == 1).count() < 2)
    })
}

/// A grid of `shape` of a random kind: empty, full, a checkerboard, noise, or overlapping boxes.
pub fn sample<const N: usize>(shape: [usize; N], rng: &mut Rng) -> Cells<N> {
    Cells::from_boxes(shape, &sample_boxes(shape, rng))
}

pub(crate) fn sample_boxes<const N: usize>(
    shape: [usize; N],
    rng: &mut Rng,
) -> Vec<Hyperbox<i64, N>> {
    match rng.below(16) {
        0 => Vec::new(),
        1 => vec![hyperbox([0; N], shape.map(|len| len as i64))],
        2 => checkerboard(shape).runs(),
        3..=7 => {
            let density = [0.02, 0.2, 0.5, 0.8, 0.98][rng.below(5)];
            Cells::from_fn(shape, |_| rng.chance(density)).runs()
        }
        _ => {
            let longest = 1 + rng.below(shape.into_iter().max().unwrap_or(1));
            let fitting: usize = shape.iter().map(|len| (2 * len).div_ceil(longest + 1)).product();
            let count = 1 + rng.below(fitting + 2);
            random_boxes_in(shape, count, longest, rng)
        }
    }
}

/// For each axis, `shape[axis] + 1` increasing coordinates around zero with gaps up to `widest`.
pub fn spread<const N: usize>(shape: [usize; N], widest: i64, rng: &mut Rng) -> [Vec<i64>; N] {
    shape.map(|len| {
        let mut at = -rng.between(0, widest * len as i64 / 2);
        let next = |_| {
            at += rng.between(1, widest);
            at
        };
        (0..=len).map(next).collect()
    })
}

/// `evm` with each coordinate replaced by its entry in its axis's increasing `lines`. Topology and
/// set operations commute with this, so the oracle on a small grid can judge wide coordinates.
pub fn stretched<T: Coord, const N: usize>(evm: &Evm<i64, N>, lines: &[Vec<T>; N]) -> Evm<T, N> {
    let moved =
        evm.vertices().map(|vertex| std::array::from_fn(|axis| lines[axis][vertex[axis] as usize]));
    Evm::from_vertices(moved).expect("the lines increase")
}
