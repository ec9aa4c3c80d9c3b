//! Betti numbers against the ranks of the dense complex, and on known spaces.

use evm_bool::Boolean;
use evm_core::Evm;
use evm_testkit::{
    Cells, Rng, Scene, for_all, hyperbox, in_dimensions, menger_sponge, noise, random_boxes_in,
    scenes, stretched, topology, widened,
};
use evm_topo::{Connectivity, Topology};

fn check<const N: usize>(scene: Scene<N>) {
    let [cells] = &scene.cells();
    let (solid, expected) = (cells.to_evm(), Ok(topology::betti_numbers(cells)));
    let reals = scene.lines().map(|line| line.iter().map(|&at| at as f64 / 7.0).collect());
    assert_eq!(solid.betti_numbers(), expected);
    assert_eq!(stretched(&solid, &reals).betti_numbers(), expected);
    assert_eq!(widened(cells).0.betti_numbers(), expected);
}

#[test]
fn they_are_those_of_the_boundary_matrices() {
    fn run<const N: usize>() {
        for_all(32, scenes::<N, 1>(&[30, 200, 2000 / N]), check);
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
    for density in [0.1, 0.3, 0.6, 0.85] {
        for_all(2, noise([6; 4], density), check);
        for_all(1, noise([4; 5], density), check);
    }
    for_all(2, noise([3; 6], 0.1), check);
}

fn betti<const N: usize>(shape: [usize; N], filled: impl FnMut([i64; N]) -> bool) -> [usize; N] {
    let cells = Cells::from_fn(shape, filled);
    let numbers = cells.to_evm().betti_numbers().unwrap();
    assert_eq!(widened(&cells).0.betti_numbers(), Ok(numbers));
    numbers
}

/// The distance of `cell` from `centre` on the first `axes`.
fn radius(cell: &[i64], centre: i64, axes: usize) -> f64 {
    (cell[..axes].iter().map(|at| (at - centre).pow(2)).sum::<i64>() as f64).sqrt()
}

#[test]
fn spheres_in_4d() {
    let sphere = |axes| betti([13; 4], |cell| (3.0..6.0).contains(&radius(&cell, 6, axes)));
    assert_eq!([2, 3, 4].map(sphere), [[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1]]);
}

#[test]
fn tori_in_4d() {
    assert_eq!(betti([3; 4], |[a, b, c, d]| [a, b] != [1; 2] && [c, d] != [1; 2]), [1, 2, 1, 0]);
    // The shell of a tube around the 2-torus.
    let three_torus = betti([19; 4], |cell| {
        let [a, b] = [&cell[..2], &cell[2..]].map(|plane| radius(plane, 9, 2) - 5.5);
        (1.5..3.5).contains(&a.hypot(b))
    });
    assert_eq!(three_torus, [1, 3, 3, 1]);
}

#[test]
fn sponges() {
    let numbers = [1, 2, 3].map(|level| menger_sponge(level).to_evm().betti_numbers().unwrap());
    assert_eq!(numbers, [[1, 5, 0], [1, 81, 0], [1, 1409, 0]]);
}

/// Over the rationals it would have the numbers of a point.
#[test]
fn the_projective_plane_shows_its_torsion() {
    let triangles = ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"];
    // A simplex is the cells at the corner of a cube that span its axes, without the corner cell.
    let numbers = betti([3; 6], |cell| {
        let spanned = (0..6).filter(|&axis| cell[axis] > 0).map(|axis| b'0' + axis as u8);
        let is_face = |triangle: &&str| spanned.clone().all(|at| triangle.as_bytes().contains(&at));
        cell.contains(&2) && triangles.iter().any(is_face)
    });
    assert_eq!(numbers, [1, 1, 1, 0, 0, 0]);
}

#[test]
fn a_box_that_touches_thousands_is_no_obstacle() {
    let plate = |at| hyperbox([at, 0, 0, 0], [at + 1, 1 << 40, 1 << 40, 1 << 40]);
    let pillar = |at: i64| hyperbox([1, 9 * at, 7 * at, at], [2, 9 * at + 1, 7 * at + 1, at + 1]);
    let hall = Evm::from_boxes((0..5000).map(pillar).chain([0, 2].map(plate)));
    assert_eq!(hall.betti_numbers(), Ok([1, 4999, 0, 0]));
}

#[test]
fn sparse_boxes_agree_with_components_and_the_euler_characteristic() {
    fn run<const N: usize>() {
        // Long enough for rings of boxes, and short enough for few slivers.
        let longest = (1 << 40) / 100 * [23, 26, 30][N - 4];
        let boxes = random_boxes_in([1 << 40; N], 800, longest, &mut Rng::new(1));
        let solid = Evm::from_boxes(boxes);
        let numbers = solid.betti_numbers().unwrap();
        assert!(numbers[1] > 0, "{numbers:?}");
        assert_eq!(numbers[0], solid.components_with(Connectivity::FULL).len());
        let alternating = numbers.iter().rev().fold(0, |sum, &number| number as i64 - sum);
        assert_eq!(alternating, solid.euler_characteristic());
    }
    in_dimensions!(run: 4, 5, 6);
}
