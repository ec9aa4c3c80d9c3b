//! False properties, whose smallest counterexamples are known.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use evm_testkit::proptest::strategy::Strategy;
use evm_testkit::{Cells, any_scenes, box_lists, for_all, hyperbox, noise, random_boxes, scenes};

/// The value that `for_all` ends on.
fn smallest<S: Strategy>(strategy: S, fails: impl Fn(&S::Value) -> bool) -> S::Value {
    let last = RefCell::new(None);
    let run = || for_all(32, strategy, |value| assert!(!fails(last.borrow_mut().insert(value))));
    assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
    last.into_inner().unwrap()
}

#[test]
fn solids_that_overlap_shrink_to_one_cell() {
    let scene = smallest(scenes::<3, 2>(&[8000]), |scene| {
        let [a, b] = scene.cells();
        a.combine(&b, |a, b| a && b).content() > 0
    });
    let expected = "boxes [[[0..1, 0..1, 0..1]], [[0..1, 0..1, 0..1]]] in a grid of [1, 1, 1]";
    assert_eq!(format!("{scene:?}"), expected);
}

#[test]
fn noise_shrinks_to_the_contact_that_fails() {
    let (scene, axis) = smallest((noise([150, 150], 0.5), 0..2usize), |(scene, _)| {
        scene.cells()[0].contacts_per_axis()[0] > 0
    });
    assert_eq!((scene.cells(), axis), ([Cells::from_fn([2, 1], |_| true)], 0));
}

#[test]
fn loose_boxes_shrink_in_number_place_and_size() {
    let [boxes] = smallest(box_lists(|rng| [random_boxes::<2>(5000, rng)]), |[boxes]| {
        boxes.iter().any(|b| b.max()[0] - b.min()[0] >= 37 && !b.is_flat())
    });
    assert_eq!(boxes, [hyperbox([0, 0], [37, 1])]);
}

#[test]
fn lines_stay_apart_if_the_failure_needs_it() {
    let scene = smallest(scenes::<2, 1>(&[400]), |scene| {
        scene.solids()[0].vertices().any(|vertex| vertex[0].abs() > 1 << 32)
    });
    assert_eq!((scene.shape(), scene.boxes()[0].len()), ([1, 1], 1));
    assert!(format!("{scene:?}").contains("with lines at"));
}

#[test]
fn scenes_of_any_dimension_are_the_typed_ones() {
    let dimensions = RefCell::new(BTreeSet::new());
    for_all(64, any_scenes(2..=4, 2, &[200]), |scene| {
        dimensions.borrow_mut().insert(scene.dimension());
        if scene.dimension() == 3 {
            let typed = scene.clone().typed::<3, 2>();
            assert!(typed.cells()[1].cells().map(Vec::from).eq(scene.cells(1)));
            let corners = typed.boxes()[1].clone().into_iter();
            assert!(corners.map(|b| (b.min().into(), b.max().into())).eq(scene.corners(1)));
        }
    });
    assert_eq!(dimensions.into_inner(), BTreeSet::from([2, 3, 4]));
}
