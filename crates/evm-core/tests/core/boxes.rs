use evm_core::Evm;
use evm_testkit::{
    Cells, for_all, hyperbox, in_dimensions, random_boxes_in, random_shape, sample, scenes,
    scenes_from, scenes_in, stretched,
};

#[test]
fn boxes_are_ordered_disjoint_and_cover_the_solid() {
    fn check<const N: usize>() {
        for_all(24, scenes::<N, 1>(&[200, 40_000]), |scene| {
            let [cells] = scene.cells();
            let boxes: Vec<_> = cells.to_evm().boxes().collect();
            assert!(boxes.is_sorted_by_key(|b| b.min()) && boxes.iter().all(|b| !b.is_flat()));
            assert_eq!(Cells::from_boxes(cells.shape, &boxes), cells);
            let volumes = boxes
                .iter()
                .map(|b| (0..N).map(|axis| b.max()[axis] - b.min()[axis]).product::<i64>());
            assert_eq!(volumes.sum::<i64>() as u128, cells.content());
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
}

#[test]
fn a_section_that_gains_columns_and_loses_rows_gives_few_boxes() {
    let slabs: Vec<_> =
        (0..60).map(|step| hyperbox([step, 0, 0], [step + 1, step + 1, 60 - step])).collect();
    let cells = Cells::from_boxes([60; 3], &slabs);
    let boxes: Vec<_> = cells.to_evm().boxes().collect();
    assert_eq!(Cells::from_boxes([60; 3], &boxes), cells);
    assert!(boxes.len() < 8 * slabs.len(), "{}", boxes.len());
}

#[test]
fn equal_solids_give_equal_boxes() {
    for_all(8, scenes_in([30; 3]), |scene| {
        let [solid] = scene.cells().map(|cells| cells.to_evm());
        let far = Evm::from(hyperbox([1 << 50; 3], [1 << 51; 3]));
        assert!((&solid ^ &far ^ far).boxes().eq(solid.boxes()));
    });
}

#[test]
fn clipping_keeps_the_cells_in_the_window() {
    fn check<const N: usize>() {
        let with_window = scenes_from(|rng| {
            let shape = random_shape::<N>(1000, rng);
            (shape, [sample(shape, rng).runs(), random_boxes_in(shape, 1, 1000, rng)])
        });
        for_all(40, with_window, |scene| {
            let ([cells, within], [solid, window]) = (scene.cells(), scene.solids());
            let expected =
                stretched(&cells.combine(&within, |a, b| a && b).to_evm(), &scene.lines());
            let window = window.bounds().unwrap_or(hyperbox([0; N], [0; N]));
            assert_eq!(solid.clip(&window), expected);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 6);
}
