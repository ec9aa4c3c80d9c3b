use evm_bool::{Boolean, Operation, reference};
use evm_core::reference::VertexList;
use evm_core::{Coord, Evm};
use evm_testkit::proptest::arbitrary::any;
use evm_testkit::proptest::sample::Index;
use evm_testkit::{
    Cells, Rng, box_lists, for_all, hyperbox, in_dimensions, noise, random_boxes, scenes,
    scenes_in, spread, stretched,
};

use crate::OPERATIONS;

fn on_cells(operation: Operation, a: bool, b: bool) -> bool {
    match operation {
        Operation::Union => a || b,
        Operation::Intersection => a && b,
        Operation::Difference => a && !b,
        _ => a != b,
    }
}

fn check_against_cells<T: Coord, const N: usize>(cells: &[Cells<N>; 2], lines: &[Vec<T>; N]) {
    let [a, b] = cells.each_ref().map(|cells| stretched(&cells.to_evm(), lines));
    for operation in OPERATIONS {
        let expected = stretched(
            &cells[0].combine(&cells[1], |a, b| on_cells(operation, a, b)).to_evm(),
            lines,
        );
        assert!(a.combine(&b, operation) == expected, "tuned {operation:?}");
        let plain = reference::combine(&(&a).into(), &(&b).into(), operation);
        assert!(plain == VertexList::from(&expected), "reference {operation:?}");
        match operation {
            Operation::Intersection => assert_eq!(a.overlaps(&b), !expected.is_empty()),
            Operation::Difference => assert_eq!(a.is_subset(&b), expected.is_empty()),
            _ => {}
        }
    }
}

fn check_against_reference<T: Coord, const N: usize>(a: &Evm<T, N>, b: &Evm<T, N>) {
    for operation in OPERATIONS {
        let plain = reference::combine(&a.into(), &b.into(), operation);
        assert!(VertexList::from(&a.combine(b, operation)) == plain, "{operation:?}");
    }
}

#[test]
fn tuned_equals_reference_equals_cells() {
    fn check<const N: usize>() {
        for_all(32, scenes::<N, 2>(&[30, 500, 8000]), |scene| {
            check_against_cells(&scene.cells(), &scene.lines());
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
}

#[test]
fn large_grids_are_split_among_threads() {
    fn check<const N: usize>() {
        let mut rng = Rng::new(N as u64);
        let shape = [60_000f64.powf(1.0 / N as f64) as usize; N];
        let cells = [0.5, 0.3].map(|density| Cells::from_fn(shape, |_| rng.chance(density)));
        for gap in [1, 90] {
            check_against_cells(&cells, &spread(shape, gap, &mut rng));
        }
    }
    in_dimensions!(check: 2, 3, 4);
}

#[test]
fn coordinates_may_be_floats_or_the_limits_of_their_type() {
    fn check<T: Coord>(line: [T; 5]) {
        for_all(12, scenes_in([4; 3]), |scene| {
            check_against_cells(&scene.cells(), &[(); 3].map(|()| line.to_vec()));
        });
    }
    check([i8::MIN, -127, 0, 126, i8::MAX]);
    check([i64::MIN, i64::MIN + 1, 0, i64::MAX - 1, i64::MAX]);
    check([0, 1, 1 << 127, u128::MAX - 1, u128::MAX]);
    check([f64::MIN, -5e-324, 0.0, 0.1, f64::MAX]);
}

#[test]
fn sparse_boxes_cross_tile_borders() {
    fn check<const N: usize>(count: usize, scale: i64) {
        let mut rng = Rng::new(7);
        let [a, b] = [(); 2].map(|()| {
            Evm::from_boxes(random_boxes::<N>(count, &mut rng)).scale([scale; N]).unwrap()
        });
        check_against_reference(&a, &b);
    }
    check::<2>(10_000, 1);
    check::<2>(3000, 100);
    check::<2>(3000, 100_000);
    check::<3>(3000, 1);
    check::<4>(400, 1);
    check::<5>(60, 1 << 40);
    check::<8>(4, 3);
}

#[test]
fn long_wires_cross_and_pass_each_other() {
    fn check<const N: usize>() {
        let wire = |rng: &mut Rng| {
            let (min, along): ([i64; N], _) =
                (std::array::from_fn(|_| rng.between(0, 500_000)), rng.below(N));
            hyperbox(
                min,
                std::array::from_fn(|axis| min[axis] + if axis == along { 300_000 } else { 900 }),
            )
        };
        let wires = box_lists(|rng| [(); 2].map(|()| (0..500).map(|_| wire(rng)).collect()));
        for_all(2, wires, |[a, b]| {
            check_against_reference(&Evm::from_boxes(a), &Evm::from_boxes(b));
        });
    }
    in_dimensions!(check: 2, 3);
}

#[test]
fn a_small_operand_meets_a_large_one() {
    fn check<const N: usize>() {
        let operands = box_lists(|rng| {
            let large = random_boxes::<N>(2400 >> N, rng);
            let at = large[rng.below(large.len())].min();
            let moved = |corner: [i64; N]| std::array::from_fn(|axis| corner[axis] + at[axis] - 70);
            let small = random_boxes::<N>(2, rng).into_iter();
            [large, small.map(|b| hyperbox(moved(b.min()), moved(b.max()))).collect()]
        });
        for_all(6, operands, |boxes| {
            let [large, small] = boxes.map(Evm::from_boxes);
            check_against_reference(&large, &small);
            check_against_reference(&small, &large);
            assert_eq!(large.overlaps(&small), !large.intersection(&small).is_empty());
            assert!(small.intersection(&large).is_subset(&large));
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn predicates_see_a_single_cell_anywhere() {
    for_all(24, (noise([150, 150], 0.5), any::<Index>()), |(scene, place)| {
        let [cells] = scene.cells();
        let (solid, gaps) = (cells.to_evm(), cells.combine(&cells, |a, _| !a).to_evm());
        let Some(cell) = cells.cells().nth(place.index(cells.content().max(1) as usize)) else {
            return;
        };
        let cell = Evm::from(hyperbox(cell, cell.map(|x| x + 1)));
        assert!(!solid.overlaps(&gaps) && solid.overlaps(&(gaps ^ &cell)));
        assert!((&solid ^ &cell).is_subset(&solid) && !solid.is_subset(&(&solid ^ &cell)));
    });
}
