//! Morphology by a ball, against its definition cell by cell.

use std::array::from_fn;

use evm_bool::Ball;
use evm_bool::internal::{Morph, Offsets};
use evm_core::internal::{Kernel, Metric, evm_of, kernels_of, solid_of};
use evm_core::{Error, Evm};
use evm_testkit::{Cells, for_all, hyperbox, in_dimensions, noise, scenes, seeds};

/// The cells of `shape` that have a cell of `cells` within one of `offsets`, or else all of them.
fn swept<const N: usize>(cells: &Cells<N>, offsets: &[[i64; N]], needs_all: bool) -> Cells<N> {
    Cells::from_fn(cells.shape, |cell| {
        let mut near = offsets.iter().map(|by| cells.get(from_fn(|axis| cell[axis] + by[axis])));
        if needs_all { near.all(|is| is) } else { near.any(|is| is) }
    })
}

/// Checks all four operations by `ball`, which has the offsets that are near.
fn check<const N: usize>(cells: &Cells<N>, ball: &Offsets, is_near: impl Fn([i64; N]) -> bool) {
    let reach = if N < 4 { 5 } else { 2 };
    let all = Cells::positions([2 * reach + 1; N]).map(|at| at.map(|x| x - reach as i64));
    let offsets: Vec<_> = all.filter(|&by| is_near(by)).collect();
    let shape = cells.shape.map(|side| side + 2 * reach);
    let cells = Cells::from_fn(shape, |cell| cells.get(cell.map(|at| at - reach as i64)));
    let (grown, shrunk) = (swept(&cells, &offsets, false), swept(&cells, &offsets, true));
    for (morph, expected) in [
        (Morph::Open, swept(&shrunk, &offsets, false)),
        (Morph::Close, swept(&grown, &offsets, true)),
        (Morph::Dilate, grown),
        (Morph::Erode, shrunk),
    ] {
        let found = ball.apply(morph, solid_of(&cells.to_evm())).unwrap();
        assert_eq!(evm_of::<i64, N>(found), expected.to_evm(), "{morph:?}");
    }
}

#[test]
fn balls_agree_with_the_cells_on_unequal_spacing() {
    fn in_dimension<const N: usize>() {
        let cases = if N < 4 { 25 } else { 4 };
        for_all(cases, (scenes::<N, 1>(&[20, 200]), seeds()), |(scene, mut rng)| {
            // Tenths, as a header's 32-bit floats round them.
            let spacing: [i64; N] = from_fn(|_| rng.between(4, 9));
            let radius = rng.between(0, if N < 4 { 20 } else { 11 });
            let metric = Metric::upright(&spacing.map(|step| (step as f32 / 10.0).into())).unwrap();
            let ball = Offsets::within(radius as f64 / 10.0, &metric).unwrap();
            let square = |by: [i64; N]| (0..N).map(|at| (by[at] * spacing[at]).pow(2)).sum::<i64>();
            check(&scene.cells()[0], &ball, |by| square(by) <= radius * radius);
        });
    }
    in_dimensions!(in_dimension: 1, 2, 3, 4, 5);
}

#[test]
fn a_ball_follows_shear() {
    let steps = [[2, 0, 1], [0, 2, 0], [1, 1, 2]];
    let metric = Metric::sheared(steps.map(|step| step.map(|x| x as f64).to_vec()).to_vec());
    let ball = Offsets::within(5.0, &metric.unwrap()).unwrap();
    let along = |by: [i64; 3], row: usize| (0..3).map(|at| by[at] * steps[at][row]).sum::<i64>();
    for_all(4, scenes::<3, 1>(&[200]), |scene| {
        check(&scene.cells()[0], &ball, |by| {
            (0..3).map(|row| along(by, row).pow(2)).sum::<i64>() <= 25
        });
    });
}

#[test]
fn bits_and_boxes_agree() {
    let ball = Ball::new(3.5, [1.0, 1.0, 1.5]).unwrap();
    let far = Evm::from(hyperbox([50_000; 3], [50_001; 3]));
    for_all(3, noise([9, 8, 150], 0.01), |scene| {
        let near = scene.cells()[0].to_evm();
        let mut dense = None;
        assert_eq!(kernels_of(|| dense = ball.dilate(&near).ok()), [Kernel::BitPlanes]);
        let apart = dense.unwrap() ^ ball.dilate(&far).unwrap();
        assert_eq!(ball.dilate(&(&near ^ &far)).unwrap(), apart);
    });
}

#[test]
fn bad_balls_are_refused() {
    for (radius, step) in [(-1.0, 1.0), (f64::NAN, 1.0), (1.0, 0.0), (1.0, f64::NAN), (1e12, 1.0)] {
        let refusal = Ball::new(radius, [1.0, step]).unwrap_err();
        assert!(matches!(refusal, Error::InvalidArgument { .. }), "{refusal}");
    }
    let corner = Evm::from(evm_core::Hyperbox::new([0_u8; 2], [1; 2]).unwrap());
    let refusal = Ball::new(1.0, [1.0; 2]).unwrap().dilate(&corner).unwrap_err();
    assert!(matches!(refusal, Error::CoordinateOverflow { .. }));
}
