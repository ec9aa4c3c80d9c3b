//! Shadows and collisions against the cells.

use std::array::from_fn;

use evm_bool::{Boolean, Motion, Shadow};
use evm_core::{Coord, Error, Evm};
use evm_testkit::proptest::array::uniform;
use evm_testkit::proptest::option::weighted;
use evm_testkit::{Cells, for_all, hyperbox, scenes, stretched};

fn without<V: Clone, const N: usize, const M: usize>(values: &[V; N], axis: usize) -> [V; M] {
    from_fn(|other| values[other + usize::from(other >= axis)].clone())
}

fn reals<const N: usize>(lines: &[Vec<i64>; N]) -> [Vec<f64>; N] {
    lines.each_ref().map(|line| line.iter().map(|&at| at as f64 / 7.0).collect())
}

fn check_shadow<T: Coord, const N: usize, const M: usize>(cells: &Cells<N>, lines: &[Vec<T>; N]) {
    let solid = stretched(&cells.to_evm(), lines);
    for axis in 0..N {
        let mut covered = Cells::<M>::from_fn(without(&cells.shape, axis), |_| false);
        for cell in cells.cells() {
            let index = covered.index(without(&cell, axis)).unwrap();
            covered.filled[index] = true;
        }
        assert_eq!(solid.shadow(axis), Ok(stretched(&covered.to_evm(), &without(lines, axis))));
    }
}

#[test]
fn a_shadow_is_the_cells_that_have_a_filled_cell_behind_them() {
    fn check<const N: usize, const M: usize>() {
        for_all(48, scenes::<N, 1>(&[40, 3000]), |scene| {
            let ([cells], lines) = (scene.cells(), scene.lines());
            check_shadow::<_, N, M>(&cells, &lines);
            check_shadow::<_, N, M>(&cells, &reals(&lines));
        });
    }
    check::<2, 1>();
    check::<3, 2>();
    check::<4, 3>();
    check::<6, 5>();
}

#[test]
fn a_shadow_needs_an_axis_of_the_solid() {
    let square = Evm::from(hyperbox([0, 0], [1, 1]));
    assert!(matches!(square.shadow::<1>(2), Err(Error::NoSuchAxis { axis: 2, .. })));
}

fn check_collision<T: Coord, const N: usize, const M: usize>(
    [a, b]: &[Cells<N>; 2],
    lines: &[Vec<T>; N],
) {
    let both = a.combine(b, |a, b| a && b);
    let expected = both.cells().next().map(|first| {
        let then = |cell: [i64; M]| {
            both.get(from_fn(|axis| if axis == 0 { first[0] } else { cell[axis - 1] }))
        };
        let region = Cells::from_fn(without(&both.shape, 0), then).to_evm();
        (lines[0][first[0] as usize], stretched(&region, &without(lines, 0)))
    });
    let [a, b] = [a, b].map(|cells| stretched(&cells.to_evm(), lines));
    let found = a.first_collision::<M>(&b).map(|found| (found.time(), found.region().clone()));
    assert_eq!(found, expected);
}

#[test]
fn the_first_collision_is_the_earliest_common_cells() {
    fn check<const N: usize, const M: usize>() {
        for_all(64, (scenes::<N, 2>(&[2000]), 0..=8i64), |(scene, start)| {
            let (shape, [a, b]) = (scene.shape(), scene.cells());
            let b = Cells::from_fn(shape, |cell| b.get(cell) && (cell[0] >= start || !a.get(cell)));
            let (tracks, lines) = ([a, b], scene.lines());
            check_collision::<_, N, M>(&tracks, &lines);
            check_collision::<_, N, M>(&tracks, &reals(&lines));
        });
    }
    check::<2, 1>();
    check::<3, 2>();
    check::<4, 3>();
    check::<5, 4>();
}

#[test]
fn a_track_holds_the_moved_cells_of_each_step() {
    fn check<const N: usize, const M: usize>() {
        let offsets = uniform::<_, 6>(weighted(0.8, uniform::<_, N>(0..=2i64)));
        for_all(32, (scenes::<N, 1>(&[40]), offsets), |(scene, offsets)| {
            let [object] = scene.cells();
            let shape = from_fn(|axis| if axis == 0 { 12 } else { object.shape[axis - 1] + 2 });
            let expected = Cells::<M>::from_fn(shape, |cell| {
                offsets[cell[0] as usize / 2]
                    .is_some_and(|offset| object.get(from_fn(|axis| cell[axis + 1] - offset[axis])))
            });
            let steps = (0..).zip(offsets).filter_map(|(t, by)| Some((2 * t..2 * t + 2, by?)));
            assert_eq!(object.to_evm().sweep(steps), Ok(expected.to_evm()));
        });
    }
    check::<1, 2>();
    check::<2, 3>();
    check::<3, 4>();
}

#[test]
fn touching_and_taking_turns_are_no_collision() {
    let cart = Evm::from(hyperbox([0.0], [0.5]));
    let first = cart.sweep::<2>([(0.0..1.0, [0.0]), (1.0..2.0, [0.5])]).unwrap();
    let follower = cart.sweep::<2>([(0.0..1.0, [-0.5]), (1.0..2.0, [0.0])]).unwrap();
    assert!(first.first_collision::<1>(&follower).is_none() && !first.overlaps(&follower));
}

#[test]
fn bad_steps_are_refused() {
    let cart = Evm::from(hyperbox([0u8], [10]));
    let backwards = cart.sweep::<2>([(2..4, [0]), (3..5, [1])]);
    assert!(matches!(backwards, Err(Error::OverlappingSections { index: 1, .. })));
    assert!(matches!(cart.sweep::<2>([(0..1, [250])]), Err(Error::CoordinateOverflow { .. })));
}
