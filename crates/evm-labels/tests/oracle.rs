//! Labels that may overlap, against their cells. The `ndevm` crate tests those of rasters.

use std::array::from_fn;

use evm_core::{Context, Error, Evm};
use evm_labels::Labels;
use evm_testkit::{Cells, for_all, hyperbox, in_dimensions, scenes, seeds};

#[test]
fn contacts_and_overlaps_on_stretched_grids() {
    fn in_dimension<const N: usize>() {
        for_all(40, scenes::<N, 4>(&[20, 400]), |scene| {
            let (cells, lines, labels) =
                (scene.cells(), scene.lines(), Labels::new(scene.solids()));
            let size = |cell: [i64; N], across| {
                let side = |at: usize| {
                    lines[at][cell[at] as usize + 1].abs_diff(lines[at][cell[at] as usize])
                };
                (0..N).filter(|&axis| axis != across).map(|axis| side(axis) as f64).product::<f64>()
            };
            let facing = |a: &Cells<N>, b: &Cells<N>, axis: usize| -> f64 {
                let next = |cell: [i64; N]| from_fn(|at| cell[at] + i64::from(at == axis));
                let faces = |&cell: &_| !b.get(cell) && b.get(next(cell)) && !a.get(next(cell));
                a.cells().filter(faces).map(|cell| size(cell, axis)).sum()
            };
            let (mut contacts, mut overlaps) = (Vec::new(), Vec::new());
            for (a, b) in (0..16).map(|pair| (pair / 4, pair % 4)) {
                let (x, y) = (&cells[a], &cells[b]);
                let area: f64 = (0..N).map(|axis| facing(x, y, axis) + facing(y, x, axis)).sum();
                contacts.extend((a < b && area > 0.0).then_some((a, b, area)));
                let both: f64 =
                    x.cells().filter(|&cell| y.get(cell)).map(|cell| size(cell, N)).sum();
                overlaps.extend((both > 0.0).then_some((a, b, both)));
            }
            let found = [
                labels
                    .adjacency()
                    .unwrap()
                    .into_iter()
                    .map(|of| (of.a, of.b, of.content))
                    .collect::<Vec<_>>(),
                labels
                    .overlaps(&labels)
                    .unwrap()
                    .into_iter()
                    .map(|of| (of.a, of.b, of.content))
                    .collect(),
            ];
            for (found, expected) in found.iter().zip([contacts, overlaps]) {
                assert_eq!(found.len(), expected.len());
                for ((a, b, content), expected) in found.iter().zip(expected) {
                    assert_eq!((*a, *b), (expected.0, expected.1));
                    assert!((content.to_f64() / expected.2 - 1.0).abs() < 1e-13);
                }
            }
        });
    }
    in_dimensions!(in_dimension: 1, 2, 3, 4, 5);
}

#[test]
fn each_empty_cell_goes_to_the_nearest_label() {
    fn in_dimension<const N: usize>() {
        for_all(
            if N < 4 { 30 } else { 5 },
            (scenes::<N, 3>(&[15, 120]), seeds()),
            |(scene, mut rng)| {
                let (spacing, radius): ([i64; N], _) =
                    (from_fn(|_| rng.between(3, 9)), rng.between(0, 8));
                let shape = scene.shape().map(|side| side + 4);
                let cells =
                    scene.cells().map(|of| Cells::from_fn(shape, |at| of.get(at.map(|x| x - 2))));
                let filled = cells.each_ref().map(|of| of.cells().collect::<Vec<_>>());
                let nearest = |cell: [i64; N]| {
                    let square = |to: &[i64; N]| {
                        (0..N).map(|at| ((to[at] - cell[at]) * spacing[at]).pow(2)).sum::<i64>()
                    };
                    let bids = (0..3)
                        .filter_map(|label| Some((filled[label].iter().map(square).min()?, label)));
                    bids.min().filter(|bid| bid.0 <= radius * radius).map(|bid| bid.1)
                };
                let owners: Vec<_> = Cells::positions(shape).map(nearest).collect();
                // Tenths, as a header's 32-bit floats round them.
                let sides = spacing.map(|step| (step as f32 / 10.0).into());
                let grown =
                    Labels::new(cells.iter().map(Cells::to_evm)).grow(radius as f64 / 10.0, sides);
                for (label, own) in cells.iter().enumerate() {
                    let has = |at| own.get(at) || owners[own.index(at).unwrap()] == Some(label);
                    assert_eq!(
                        grown.as_ref().unwrap().get(label),
                        Some(Cells::from_fn(shape, has).to_evm())
                    );
                }
            },
        );
    }
    in_dimensions!(in_dimension: 1, 2, 3, 4, 5);
}

fn spans(ends: &[[i64; 2]]) -> Labels<i64, 1> {
    Labels::new(ends.iter().map(|&[from, to]| Evm::from(hyperbox([from], [to]))))
}

#[test]
fn the_best_pairs_are_matched_first_and_the_threshold_is_strict() {
    let (truth, guess) =
        (spans(&[[0, 10], [10, 14], [20, 24]]), spans(&[[0, 4], [4, 12], [20, 22]]));
    let pairs = |above| {
        let matching = truth.matching(&guess, above).unwrap();
        matching.pairs().iter().map(|pair| (pair.a, pair.b, pair.jaccard)).collect::<Vec<_>>()
    };
    assert_eq!((pairs(0.1), pairs(0.5)), (vec![(0, 1, 0.5), (2, 2, 0.5)], vec![]));
    let scores = truth.matching(&spans(&[[0, 8], [30, 31]]), 0.5).unwrap();
    assert_eq!(
        (scores.unmatched(), scores.precision(), scores.f1()),
        ([2, 1], Some(0.5), Some(0.4))
    );
    assert_eq!(scores.panoptic_quality(), Some(0.8 / 2.5));
    let nothing = truth.matching(&spans(&[]), 0.5).unwrap();
    assert_eq!((nothing.precision(), nothing.recall()), (None, Some(0.0)));
    assert!(truth.matching(&guess, 1.0).is_err() && truth.matching(&guess, f64::NAN).is_err());
}

#[test]
fn growth_keeps_to_limits() {
    let far = Labels::new([0, 2000].map(|at| Evm::from(hyperbox([at; 3], [at + 1; 3]))));
    let refusal = Context::new().with_max_memory(1 << 20).run(|| far.grow(1.0, [1.0; 3]));
    assert!(matches!(refusal, Err(Error::OverMemory { .. })));
    let refusal = spans(&[[0, 1], [1 << 50, 2 << 50]]).grow(1.0, [1.0]);
    assert!(matches!(refusal, Err(Error::InvalidArgument { .. })));
}
