//! Polygons, surfaces and classification, against the dense grid and known answers.

mod classification;
mod configurations;
mod polygons;
mod surfaces;

use evm_testkit::proptest::strategy::Strategy;
use evm_testkit::{Cells, Scene, scenes_from};

/// The grid of `shape` in which exactly `cells` are filled.
fn cells_at<const N: usize>(shape: [usize; N], cells: &[[i64; N]]) -> Cells<N> {
    Cells::from_fn(shape, |cell| cells.contains(&cell))
}

/// Whether each orthant at `point` is filled. Bit `a` of an orthant's number is its side on axis `a`.
fn orthants<const N: usize>(cells: &Cells<N>, point: [i64; N]) -> Vec<bool> {
    let cell = |orthant: i64| std::array::from_fn(|axis| point[axis] - 1 + (orthant >> axis & 1));
    (0..1 << N).map(|orthant| cells.get(cell(orthant))).collect()
}

/// The points whose orthants are constant along no axis, in order.
fn vertices<const N: usize>(cells: &Cells<N>) -> Vec<[i64; N]> {
    let is_vertex = |point: &[i64; N]| {
        let filled = orthants(cells, *point);
        (0..N).all(|axis| (0..1 << N).any(|o| filled[o] != filled[o ^ 1 << axis]))
    };
    Cells::positions(cells.shape.map(|len| len + 1)).filter(is_vertex).collect()
}

/// Small noisy clumps and long bars in a large grid, too sparse to be scanned without tiles.
fn scattered<const N: usize>(side: usize, count: usize) -> impl Strategy<Value = Scene<N>> {
    scenes_from(move |rng| {
        let mut cells = Cells::from_fn([side; N], |_| false);
        for _ in 0..count {
            let corner: [i64; N] = std::array::from_fn(|_| rng.below(side) as i64);
            let (mut shape, is_bar) = ([2; N], rng.chance(0.3));
            shape[rng.below(N)] = if is_bar { 1 + rng.below(side) } else { 2 };
            for offset in Cells::positions(shape) {
                if let Some(index) = cells.index(std::array::from_fn(|a| corner[a] + offset[a])) {
                    cells.filled[index] ^= is_bar || rng.chance(0.5);
                }
            }
        }
        (cells.shape, [cells.runs()])
    })
}
