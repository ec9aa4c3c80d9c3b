//! The centroid and distances, against their definitions cell by cell.

use std::array::from_fn;

use evm_core::internal::{Kernel, Metric, kernels_of, solid_of};
use evm_core::{Error, Evm, Hyperbox};
use evm_measure::Measure;
use evm_measure::internal::distances;
use evm_testkit::{Cells, for_all, hyperbox, in_dimensions, noise, scenes, seeds};

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-11 * expected.abs().max(1.0), "{found} {expected}");
}

#[test]
fn the_centroid_is_the_weighted_mean_of_the_cells() {
    fn in_dimension<const N: usize>() {
        for_all(40, scenes::<N, 1>(&[30, 3000]), |scene| {
            let ([cells], [solid], lines) = (scene.cells(), scene.solids(), scene.lines());
            let ends = |cell: [i64; N], axis: usize| {
                [0, 1].map(|up| lines[axis][(cell[axis] + up) as usize] as f64)
            };
            let weight =
                |cell| (0..N).map(|axis| ends(cell, axis)).map(|[lo, hi]| hi - lo).product::<f64>();
            let total: f64 = cells.cells().map(weight).sum();
            assert_eq!(solid.centroid().is_some(), total > 0.0);
            for (axis, found) in solid.centroid().into_iter().flatten().enumerate() {
                let moment = |cell| weight(cell) * ends(cell, axis).iter().sum::<f64>() / 2.0;
                let size = lines[axis].iter().map(|line| line.abs()).max().unwrap() as f64;
                assert_near(found / size, cells.cells().map(moment).sum::<f64>() / total / size);
            }
        });
    }
    in_dimensions!(in_dimension: 1, 2, 3, 4, 5);
}

#[test]
fn bit_planes_give_the_centroid_on_any_number_of_threads() {
    for_all(1, noise([40, 30, 150], 0.3), |scene| {
        let [cells] = scene.cells();
        let (solid, mut found) = (cells.to_evm(), None);
        assert_eq!(kernels_of(|| found = solid.centroid()), [Kernel::BitPlanes]);
        let sum = |axis: usize| cells.cells().map(|cell| cell[axis] as f64 + 0.5).sum::<f64>();
        assert_eq!(found, Some(from_fn(|axis| sum(axis) / cells.content() as f64)));
        assert_eq!(solid.centroid(), found);
    });
}

#[test]
fn the_centroid_of_huge_solids_stays_finite() {
    let vast = Evm::from(Hyperbox::new([-1e300; 4], [3e300; 4]).unwrap());
    vast.centroid().unwrap().into_iter().for_each(|at| assert_near(at, 1e300));
    let high = Evm::from(Hyperbox::new([1 << 127], [3_u128 << 126]).unwrap());
    assert_eq!(high.centroid(), Some([5.0 * 2_f64.powi(125)]));
}

fn border<const N: usize>(cells: &Cells<N>) -> Vec<[i64; N]> {
    let step = |cell: [i64; N], axis, by| from_fn(|at| cell[at] + if at == axis { by } else { 0 });
    let is_open =
        |&cell: &_| (0..N).any(|axis| [-1, 1].iter().any(|&by| !cells.get(step(cell, axis, by))));
    cells.cells().filter(is_open).collect()
}

/// `square` is that of an offset, in whole numbers.
fn check<const N: usize>(cells: &[Cells<N>; 2], metric: &Metric, square: impl Fn([i64; N]) -> i64) {
    let [a, b] = cells.each_ref().map(border);
    let [x, y] = cells.each_ref().map(Cells::to_evm);
    let found = distances([solid_of(&x), solid_of(&y)], metric).unwrap();
    assert_eq!(found.is_none(), a.is_empty() || b.is_empty());
    let Some(found) = found else { return };
    let lists = [(&a, &b), (&b, &a)].map(|(from, to)| {
        let nearest = |p: &[i64; N]| to.iter().map(|q| square(from_fn(|at| p[at] - q[at]))).min();
        let mut list: Vec<_> = from.iter().map(|p| (nearest(p).unwrap() as f64).sqrt()).collect();
        list.sort_by(f64::total_cmp);
        list
    });
    let percentile = |list: &Vec<f64>| {
        let (below, rest) = (95 * (list.len() - 1) / 100, 95 * (list.len() - 1) % 100);
        (list[below] * (100 - rest) as f64 + list.get(below + 1).unwrap_or(&0.0) * rest as f64)
            / 100.0
    };
    let pooled = lists.concat();
    assert_near(found.hausdorff(), pooled.iter().copied().fold(0.0, f64::max));
    assert_near(found.hausdorff95(), percentile(&lists[0]).max(percentile(&lists[1])));
    assert_near(found.mean(), pooled.iter().sum::<f64>() / pooled.len() as f64);
    for tolerance in [0.0, 2.0, 3.0, 6.0] {
        let within = pooled.iter().filter(|&&distance| distance <= tolerance).count();
        assert_eq!(found.surface_dice(tolerance), Ok(within as f64 / pooled.len() as f64));
    }
}

#[test]
fn distances_are_those_of_every_pair_of_border_cells() {
    fn in_dimension<const N: usize>() {
        for_all(30, (scenes::<N, 2>(&[10, 1500]), seeds()), |(scene, mut rng)| {
            let spacing: [i64; N] = from_fn(|_| rng.between(1, 3));
            let metric = Metric::upright(&spacing.map(|step| step as f64)).unwrap();
            check(&scene.cells(), &metric, |by| {
                (0..N).map(|at| (by[at] * spacing[at]).pow(2)).sum()
            });
        });
    }
    in_dimensions!(in_dimension: 1, 2, 3, 4, 5, 7);
}

#[test]
fn distances_follow_shear() {
    let steps = [[2, 0, 1], [0, 2, 0], [1, 1, 2]];
    let metric =
        Metric::sheared(steps.map(|step| step.map(|x| x as f64).to_vec()).to_vec()).unwrap();
    let along = |by: [i64; 3], row: usize| (0..3).map(|at| by[at] * steps[at][row]).sum::<i64>();
    for_all(20, scenes::<3, 2>(&[1500]), |scene| {
        check(&scene.cells(), &metric, |by| (0..3).map(|row| along(by, row).pow(2)).sum());
    });
}

#[test]
fn too_many_border_cells_are_refused_at_once() {
    let vast = Evm::from(hyperbox([0; 3], [1 << 19; 3]));
    assert!(matches!(vast.distances(&vast, [1.0; 3]), Err(Error::InvalidArgument { .. })));
}
