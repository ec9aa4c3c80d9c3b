use evm_bool::{Boolean, Morphology, StructuringBox};
use evm_core::{Error, Evm, Hyperbox};
use evm_testkit::proptest::array::uniform;
use evm_testkit::proptest::sample::select;
use evm_testkit::proptest::strategy::Strategy;
use evm_testkit::{
    Cells, Rng, box_lists, for_all, hyperbox, in_dimensions, random_boxes, scenes, spread,
    stretched,
};

const PAD: i64 = 4;

fn windows<const N: usize>() -> impl Strategy<Value = Hyperbox<i64, N>> {
    let reach: i64 = if N > 3 { 1 } else { 2 };
    uniform((-reach..=reach, -reach..=reach))
        .prop_map(|ends: [_; N]| hyperbox(ends.map(|(a, b)| a.min(b)), ends.map(|(a, b)| a.max(b))))
}

/// Dilates or erodes cell by cell, one axis after the other.
fn filtered<const N: usize>(cells: &Cells<N>, window: &Hyperbox<i64, N>, dilate: bool) -> Cells<N> {
    (0..N).fold(cells.clone(), |cells, axis| {
        Cells::from_fn(cells.shape, |cell| {
            let at = |offset| {
                cells.get(std::array::from_fn(|a| cell[a] + if a == axis { offset } else { 0 }))
            };
            let mut offsets = window.min()[axis]..=window.max()[axis];
            if dilate { offsets.any(|offset| at(-offset)) } else { offsets.all(at) }
        })
    })
}

#[test]
fn morphology_matches_a_window_over_the_cells() {
    fn check<const N: usize>() {
        let cases = if N > 3 { 10 } else { 32 };
        for_all(cases, (scenes::<N, 1>(&[20, 6000]), windows()), |(scene, window)| {
            let ([inner], pad) = (scene.cells(), if N > 3 { PAD / 2 } else { PAD });
            let shape = inner.shape.map(|len| len + 2 * pad as usize);
            let cells = Cells::from_fn(shape, |cell| inner.get(cell.map(|x| x - pad)));
            let (dilated, eroded) =
                (filtered(&cells, &window, true), filtered(&cells, &window, false));
            let (opened, closed) =
                (filtered(&eroded, &window, true), filtered(&dilated, &window, false));
            let [solid, dilated, eroded, opened, closed] =
                [cells, dilated, eroded, opened, closed].map(|c| c.to_evm());
            for scale in [1, 1000, 1 << 40] {
                let scaled = |solid: &Evm<i64, N>| solid.scale([scale; N]);
                let by = hyperbox(window.min().map(|x| x * scale), window.max().map(|x| x * scale))
                    .into();
                let solid = scaled(&solid).unwrap();
                assert!(solid.dilate(&by) == scaled(&dilated), "dilate");
                assert!(solid.erode(&by) == scaled(&eroded), "erode");
                assert!(Ok(solid.open(&by)) == scaled(&opened), "open");
                assert!(solid.close(&by) == scaled(&closed), "close");
            }
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5);
}

#[test]
fn dilating_a_union_of_boxes_grows_each() {
    fn check<const N: usize>(count: usize) {
        let boxes = random_boxes::<N>(count, &mut Rng::new(4));
        let grown = boxes.iter().map(|b| hyperbox(b.min().map(|x| x - 7), b.max().map(|x| x + 20)));
        let by = StructuringBox::new([7; N], [20; N]).unwrap();
        assert!(Evm::from_boxes(&boxes).dilate(&by) == Ok(Evm::from_boxes(grown)));
    }
    check::<2>(20_000);
    check::<3>(2000);
    check::<6>(20);
}

#[test]
fn large_plane_solids_grow_as_their_boxes_do() {
    let parts = box_lists(|rng| {
        // Noise has edges that touch at corners, and uneven lines keep it off the bit volumes.
        let (shape, density) = ([9, 1500], [0.1, 0.5, 0.9][rng.below(3)]);
        let (cells, lines) =
            (Cells::from_fn(shape, |_| rng.chance(density)), spread(shape, 40, rng));
        [stretched(&cells.to_evm(), &lines).boxes().collect(), random_boxes::<2>(3000, rng)]
    });
    let reaches = select(&[3i64, 40, 3000]).prop_flat_map(|reach| uniform(uniform(0..=reach)));
    for_all(16, (parts, reaches), |([noise, boxes], [below, above]): (_, [[i64; 2]; 2])| {
        let solid = Evm::from_boxes(noise) ^ Evm::from_boxes(boxes);
        let grown = solid.boxes().map(|b| {
            hyperbox(
                [0, 1].map(|axis| b.min()[axis] - below[axis]),
                [0, 1].map(|axis| b.max()[axis] + above[axis]),
            )
        });
        let by = StructuringBox::new(below, above).unwrap();
        let dilated = solid.dilate(&by).unwrap();
        assert!(dilated == Evm::from_boxes(grown));
        assert!(solid.close(&by) == dilated.erode(&by));
        assert!(Ok(solid.open(&by)) == solid.erode(&by).unwrap().dilate(&by));
    });
}

#[test]
fn opening_and_closing_are_idempotent_and_bracket_the_solid_on_floats_too() {
    fn check<const N: usize>() {
        let boxes = box_lists(|rng| [random_boxes::<N>(400 >> N, rng)]);
        for_all(12, (boxes, uniform(0.0..2.0)), |([boxes], radii)| {
            let whole = Evm::from_boxes(boxes);
            let solid = whole.cast::<f64>().unwrap().scale([0.1; N]).unwrap();
            let by = StructuringBox::radii(radii).unwrap();
            let (opened, closed) = (solid.open(&by), solid.close(&by).unwrap());
            assert!(opened.is_subset(&solid) && solid.is_subset(&closed));
            assert!(opened.open(&by) == opened && closed.close(&by) == Ok(closed));
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn only_a_result_outside_the_coordinate_range_is_an_error() {
    let ends = Evm::from_boxes([hyperbox([0u8, 0], [9, 100]), hyperbox([0, 110], [9, 255])]);
    let by = StructuringBox::radii([0, 5]).unwrap();
    assert!(matches!(ends.dilate(&by), Err(Error::CoordinateOverflow { axis: 1, .. })));
    assert_eq!(ends.close(&by), Ok(Evm::from(hyperbox([0, 0], [9, 255]))));
    assert_eq!(ends.open(&by), ends);
    assert_eq!(ends.erode(&StructuringBox::radius(255).unwrap()), Ok(Evm::new()));
    assert!(ends.erode(&hyperbox([1, 0], [1, 0]).into()).is_err());
    assert!(
        Evm::from(hyperbox([0], [u128::MAX]))
            .dilate(&StructuringBox::new([0], [1]).unwrap())
            .is_err()
    );
    assert!(
        Evm::from(hyperbox([0.0], [f32::MAX]))
            .dilate(&StructuringBox::radius(1e38).unwrap())
            .is_err()
    );
    assert!(StructuringBox::<i32, 2>::radii([1, -1]).is_err());
}
