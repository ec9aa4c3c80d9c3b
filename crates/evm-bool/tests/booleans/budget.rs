use evm_bool::{Boolean, Budget, Morphology, Operation, StructuringBox};
use evm_core::{Coord, Error, Evm};
use evm_testkit::{box_lists, for_all, hyperbox, in_dimensions, random_boxes, scenes, slabs};

use crate::OPERATIONS;

fn is_refused<R>(result: Result<R, Error>) -> bool {
    matches!(result, Err(Error::OverBudget { .. }))
}

/// The budget that `expected` just fits gives it, and one vertex less does not.
#[track_caller]
fn check_edge<T: Coord, const N: usize>(
    expected: Evm<T, N>,
    work: impl Fn(Budget) -> Result<Evm<T, N>, Error>,
) {
    let vertices = expected.vertex_count();
    assert!(work(Budget::new(vertices)) == Ok(expected));
    assert!(vertices == 0 || is_refused(work(Budget::new(vertices - 1))));
}

#[test]
fn a_budget_is_exact_on_ordinary_solids() {
    fn check<const N: usize>() {
        for_all(6, scenes::<N, 2>(&[4000]), |scene| {
            let [a, b] = scene.solids();
            for operation in OPERATIONS {
                check_edge(a.combine(&b, operation), |budget| budget.combine(&a, &b, operation));
            }
            check_edge(a.union(&b), |budget| budget.union_all([&a, &b, &a]));
            check_edge(a.intersection(&b), |budget| {
                Ok(budget.intersection_all([&a, &b, &a])?.unwrap())
            });
        });
        for_all(6, box_lists(|rng| [random_boxes::<N>(4000 >> N, rng)]), |[boxes]| {
            let (solid, by) = (Evm::from_boxes(&boxes), StructuringBox::radius(4).unwrap());
            check_edge(solid.clone(), |budget| budget.from_boxes(&boxes));
            check_edge(solid.dilate(&by).unwrap(), |budget| budget.dilate(&solid, &by));
            let roomy = Budget::new(20 * solid.vertex_count());
            let work = |budget: Budget| {
                [budget.erode(&solid, &by), budget.open(&solid, &by), budget.close(&solid, &by)]
            };
            let expected = [solid.erode(&by), Ok(solid.open(&by)), solid.close(&by)];
            assert!(work(roomy) == expected);
            for (tight, expected) in work(Budget::new(1)).into_iter().zip(expected) {
                assert!(is_refused(tight) || expected.unwrap().is_empty());
            }
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

/// Each of these results has over 10^10 vertices, so finishing at all shows that it gave up early.
#[test]
fn crossing_slabs_are_refused_before_they_explode() {
    fn check<const N: usize>(count: i64) {
        let budget = Budget::new(20_000);
        for step in [1, 1 << 40] {
            let each: Vec<_> = (0..N).map(|axis| slabs::<N>(axis, count, step)).collect();
            assert!(is_refused(budget.from_boxes(each.iter().flatten())), "{N}D boxes");
            let solids: Vec<_> = each.iter().map(Evm::from_boxes).collect();
            assert!(is_refused(budget.union_all(&solids)), "{N}D union");
            assert!(is_refused(budget.intersection_all(&solids)), "{N}D intersection");
            let woven = Evm::symmetric_difference_all(&solids);
            let by = StructuringBox::radius(step / 4).unwrap();
            assert!(step == 1 || is_refused(budget.dilate(&woven, &by)), "{N}D dilation");
        }
    }
    check::<2>(60_000);
    check::<3>(1200);
    check::<5>(60);
    check::<8>(10);
}

#[test]
fn one_box_of_many_dimensions_is_refused_without_listing_its_corners() {
    assert!(is_refused(Budget::new(1000).from_boxes([hyperbox([0u8; 32], [1; 32])])));
}

#[test]
fn dense_grids_keep_to_the_budget_too() {
    let [rows, columns] = [0, 1].map(|axis| Evm::from_boxes(slabs::<2>(axis, 200, 1)));
    let both = Budget::new(160_000).combine(&rows, &columns, Operation::Intersection);
    assert_eq!(both.unwrap().vertex_count(), 4 * 200 * 200);
    assert!(is_refused(Budget::new(100).combine(&rows, &columns, Operation::Intersection)));
}
