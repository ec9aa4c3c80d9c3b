//! Which kernel runs on a dense solid, on a sparse one, and on one that ranks make dense.

use evm_bool::{Boolean, Morphology, StructuringBox};
use evm_core::Evm;
use evm_core::internal::Kernel::{self, BitPlanes, BitRow, Boxes, Counters, Line};
use evm_core::internal::kernels_of;
use evm_testkit::memory::alone;
use evm_testkit::{Cells, grid_of_noise, hyperbox, in_dimensions, topology, widened};
use evm_topo::{Classify, Topology, reference};

/// The points of a grid whose noise is too little to be worth ranking, and of one whose is not.
const SMALL: usize = 400;
const LARGE: usize = 12_000;

#[track_caller]
fn check<R: PartialEq>(dims: usize, kernels: &[Kernel], expected: R, work: impl FnOnce() -> R) {
    let mut found = None;
    assert_eq!(kernels_of(|| found = Some(work())), kernels, "{dims}D");
    assert!(found == Some(expected), "{dims}D on {kernels:?}");
}

/// The solid of `cells` and the width of a cell, which is 1 unless it `is_wide`.
fn solid<const N: usize>(cells: &Cells<N>, is_wide: bool) -> (Evm<i64, N>, i64) {
    if is_wide { widened(cells) } else { (cells.to_evm(), 1) }
}

/// The points of each grid, whether its cells are wide, and the kernel for it. A line has no planes.
fn cases(dims: usize, on_a_line: Kernel) -> [(usize, bool, Kernel); 3] {
    [(LARGE, false, BitPlanes), (LARGE, true, BitPlanes), (SMALL, true, Boxes)].map(
        |(points, is_wide, kernel)| (points, is_wide, if dims == 1 { on_a_line } else { kernel }),
    )
}

#[test]
fn booleans() {
    fn each<const N: usize>() {
        for (points, is_wide, kernel) in cases(N, Line) {
            let [a, b] = [1, 2].map(|seed| grid_of_noise::<N>(points.max(8 << N), seed));
            let rest = a.combine(&b, |a, b| a && !b);
            let [a, b, rest] = [a, b, rest].map(|cells| solid(&cells, is_wide).0);
            check(N, &[kernel], rest, || a.difference(&b));
        }
    }
    let _alone = alone();
    in_dimensions!(each: 1, 2, 3, 4, 5, 6, 7, 8);
}

#[test]
fn the_plane_has_kernels_of_its_own() {
    let _alone = alone();
    let [a, b] = [1, 2].map(|seed| grid_of_noise::<2>(2000, seed));
    let both = a.combine(&b, |a, b| a && b);
    let runs = a.runs();
    check(2, &[Counters], a.to_evm(), || Evm::from_boxes(&runs));
    check(2, &[Boxes], Cells::from_boxes(a.shape, &runs[..99]).to_evm(), || {
        Evm::from_boxes(&runs[..99])
    });
    let [a, b, both] = [a, b, both].map(|cells| cells.to_evm().scale([1, 1000]).unwrap());
    check(2, &[BitRow], both, || a.intersection(&b));
    check_dilation::<2>(4000, true, Counters);
}

/// Dilates by one cell along the last axis.
fn check_dilation<const N: usize>(points: usize, is_wide: bool, kernel: Kernel) {
    let mut cells = grid_of_noise::<N>(points, 1);
    cells.filled.chunks_mut(cells.shape[N - 1]).for_each(|row| row[row.len() - 1] = false);
    let along = |by: i64| std::array::from_fn::<_, N, _>(|axis| if axis == N - 1 { by } else { 0 });
    let below = |cell: [i64; N]| std::array::from_fn(|axis| cell[axis] - along(1)[axis]);
    let grown = Cells::from_fn(cells.shape, |cell| cells.get(cell) || cells.get(below(cell)));
    let (before, width) = solid(&cells, is_wide);
    let by = StructuringBox::new([0; N], along(width)).unwrap();
    check(N, &[kernel], solid(&grown, is_wide).0, || before.dilate(&by).unwrap());
}

#[test]
fn morphology() {
    fn each<const N: usize>() {
        for (points, is_wide, kernel) in cases(N, Boxes) {
            let points = if points == LARGE { 3 * LARGE } else { points.max(3usize.pow(N as u32)) };
            check_dilation::<N>(points, is_wide, kernel);
        }
    }
    let _alone = alone();
    in_dimensions!(each: 1, 2, 3, 4, 5, 6, 7, 8);
}

#[test]
fn components_and_the_euler_characteristic() {
    fn each<const N: usize>() {
        for (points, is_wide, kernel) in cases(N, Boxes) {
            let cells = grid_of_noise::<N>(points.max(8 << N), 1);
            let (solid, _) = solid(&cells, is_wide);
            check(N, &[kernel], topology::components(&cells, 1).len(), || solid.components().len());
            // On a line it is half the vertices.
            let kernels = if N == 1 { &[][..] } else { &[kernel] };
            check(N, kernels, topology::euler_characteristic(&cells), || {
                solid.euler_characteristic()
            });
        }
    }
    let _alone = alone();
    in_dimensions!(each: 1, 2, 3, 4, 5, 6, 7, 8);
}

/// Only polygons have a dense kernel. From 5D up, 64-bit keys leave no room to make them sparse.
#[test]
fn edges() {
    fn each<const N: usize>() {
        let for_dense = if N == 2 { &[BitRow][..] } else { &[BitRow, Boxes] };
        for (is_wide, kernels) in [(false, for_dense), (true, &[Boxes])] {
            let (solid, _) = solid(&grid_of_noise::<N>(SMALL, 1), is_wide);
            let levels = reference::boundary_elements(&(&solid).into());
            check(N, kernels, std::array::from_fn(|dimension| levels[dimension].len()), || {
                solid.boundary_along(std::array::from_fn(|axis| axis)).unwrap().counts()
            });
        }
    }
    let _alone = alone();
    in_dimensions!(each: 2, 3, 4);
}

/// Coordinates are ranked first, so only a solid that repeats few of them is cut into tiles.
#[test]
fn vertices() {
    fn each<const N: usize>() {
        let cells = grid_of_noise::<N>(SMALL.max(8 << N), 1);
        let is_vertex = |point: &[i64; N]| {
            let filled = |orthant: usize| {
                cells.get(std::array::from_fn(|axis| point[axis] - (orthant >> axis & 1) as i64))
            };
            (0..N).all(|axis| (0..1 << N).any(|at| filled(at) != filled(at ^ 1 << axis)))
        };
        let points = Cells::positions(cells.shape.map(|len| len + 1)).filter(is_vertex).collect();
        let found =
            |solid: &Evm<i64, N>| Vec::from_iter(solid.classified_vertices().map(|at| at.0));
        check(N, &[BitPlanes], points, || found(&cells.to_evm()));

        let cube = |at: i64| Evm::from(hyperbox([2 * at; N], [2 * at + 1; N]));
        let count = [4000, 200, 40][N.min(4) - 2];
        let diagonal = Evm::symmetric_difference_all((0..count).map(cube));
        check(N, &[BitPlanes, Boxes], diagonal.vertices().collect(), || found(&diagonal));
    }
    let _alone = alone();
    in_dimensions!(each: 2, 3, 4, 5, 6, 7, 8);
}
