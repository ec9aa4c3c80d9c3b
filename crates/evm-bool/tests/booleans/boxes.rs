use evm_bool::{Boolean, Budget, Operation, reference};
use evm_core::reference::VertexList;
use evm_core::{Error, Evm, Hyperbox};
use evm_testkit::{
    Rng, box_lists, for_all, hyperbox, in_dimensions, random_boxes, random_boxes_in, random_shape,
    scenes_from, scenes_in, stretched,
};

#[test]
fn overlapping_boxes_fill_their_cells() {
    fn check<const N: usize>() {
        let overlapping = scenes_from(|rng| {
            let shape = random_shape::<N>(20_000, rng);
            let (count, longest) =
                [(3, 500), (40, 500), (200, 4), (300, 30), (3000, 3)][rng.below(5)];
            (shape, [random_boxes_in(shape, count, longest, rng)])
        });
        for_all(32, overlapping, |scene| {
            let ([boxes], lines) = (scene.boxes(), scene.lines());
            let stretch =
                |corner: [i64; N]| std::array::from_fn(|axis| lines[axis][corner[axis] as usize]);
            let solid =
                Evm::from_boxes(boxes.iter().map(|b| hyperbox(stretch(b.min()), stretch(b.max()))));
            assert!([solid] == scene.solids());
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
}

fn plain_union<const N: usize>(boxes: &[Hyperbox<i64, N>]) -> VertexList<i64, N> {
    let (left, right) = boxes.split_at(boxes.len() / 2);
    match boxes {
        [] => VertexList::from(&Evm::new()),
        [only] => VertexList::from(&Evm::from(*only)),
        _ => reference::combine(&plain_union(left), &plain_union(right), Operation::Union),
    }
}

#[test]
fn many_boxes_agree_with_the_reference() {
    fn check<const N: usize>(boxes: Vec<Hyperbox<i64, N>>) {
        let solid = Evm::from_boxes(&boxes);
        assert!(VertexList::from(&solid) == plain_union(&boxes));
        assert!(Evm::union_all(boxes.into_iter().map(Evm::from)) == solid);
    }
    let mut rng = Rng::new(3);
    check(random_boxes::<2>(30_000, &mut rng));
    check(random_boxes::<3>(3000, &mut rng));
    check(random_boxes_in([1 << 30; 2], 5000, 1 << 25, &mut rng));
    check(random_boxes_in([100_000; 2], 5000, 90_000, &mut rng));
    check((1..5000).map(|step| hyperbox([0, 0], [step, 5000 - step])).collect());
    check((1..3000).map(|step| hyperbox([-step; 3], [step; 3])).collect());
    check(vec![hyperbox([0; 2], [9; 2]); 70_000]);
}

#[test]
fn wires_run_through_the_borders_of_strips() {
    let wires = |step: i64| {
        box_lists(move |rng| {
            let mut wires: Vec<_> = (0..9000)
                .map(|_| {
                    let min = [rng.between(0, (1 << 29) / step) * step, rng.between(0, 1 << 29)];
                    let sides = [[1 << 23, 9000], [step, 1 << 27], [0, 1 << 20]][rng.below(5) % 3];
                    hyperbox(min, [min[0] + sides[0], min[1] + sides[1]])
                })
                .collect();
            wires.push(hyperbox([0, 5000], [1 << 29, 90_000]));
            [wires]
        })
    };
    let check = |[wires]: [Vec<Hyperbox<i64, 2>>; 1]| {
        let solid = Evm::from_boxes(&wires);
        assert!(VertexList::from(&solid) == plain_union(&wires));
        let tight = Budget::new(solid.vertex_count() / 8).from_boxes(&wires);
        assert!(solid.is_empty() || matches!(tight, Err(Error::OverBudget { .. })));
        assert!(Budget::new(solid.vertex_count()).from_boxes(&wires).unwrap() == solid);
    };
    for_all(1, wires(1), check);
    // Few positions on axis 0 put many sides on the borders.
    for_all(2, wires(1 << 20), check);
}

#[test]
fn flat_boxes_and_no_boxes_give_nothing() {
    assert!(Evm::from_boxes([hyperbox([0.5, 1.0], [0.5, 2.0])]).is_empty());
    assert!(Evm::from_boxes(Vec::<Hyperbox<u8, 3>>::new()).is_empty());
}

#[test]
fn many_operands_match_their_cells() {
    for_all(32, (scenes_in::<3, 7>([7; 3]), 1..=7usize), |(scene, count)| {
        let (cells, lines) = (&scene.cells()[..count], scene.lines());
        let solids = scene.solids()[..count].to_vec();
        let expected = |operation: fn(bool, bool) -> bool| {
            let all = cells.iter().cloned().reduce(|all, next| all.combine(&next, operation));
            stretched(&all.unwrap().to_evm(), &lines)
        };
        assert_eq!(Evm::union_all(&solids), expected(|a, b| a || b));
        assert_eq!(Evm::intersection_all(&solids), Some(expected(|a, b| a && b)));
        assert_eq!(Evm::symmetric_difference_all(&solids), expected(|a, b| a != b));
    });
    let none: [Evm<i32, 2>; 0] = [];
    assert_eq!((Evm::union_all(&none), Evm::intersection_all(&none)), (Evm::new(), None));
}

#[test]
fn nested_shells_are_left_uncut() {
    fn check<const N: usize>(shells: i64) {
        let cube = |radius: i64| Evm::from(hyperbox([-radius; N], [radius; N]));
        let between = |radii: [i64; 2]| {
            Evm::symmetric_difference_all(
                (0..shells).flat_map(|shell| radii.map(|radius| cube(4 * shell + radius))),
            )
        };
        let (a, b) = (between([2, 4]), between([3, 5]));
        assert!(a.union(&b) == between([2, 5]) && a.intersection(&b) == between([3, 4]));
        let walls: Vec<_> = a.boxes().collect();
        assert!(walls.len() as i64 <= 3 * 2 * N as i64 * shells, "{} boxes", walls.len());
        assert!(Evm::from_boxes(walls.iter().chain(&walls)) == a);
    }
    check::<2>(2000);
    check::<3>(2000);
    check::<4>(600);
}

#[test]
fn sparse_boxes_of_many_dimensions_unite_as_their_solids_do() {
    let boxes = random_boxes::<6>(2400, &mut Rng::new(5));
    let solid = Evm::from_boxes(&boxes);
    assert!(Evm::union_all(boxes.iter().copied().map(Evm::from)) == solid);
    // Disjoint boxes give the same under XOR, which is only a merge.
    assert!(Evm::symmetric_difference_all(solid.boxes().map(Evm::from)) == solid);
}
