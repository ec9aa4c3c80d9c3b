use std::hash::{BuildHasher, RandomState};

use evm_core::reference::VertexList;
use evm_core::{AnyEvm, Coord, Error, Evm, Hyperbox};
use evm_testkit::{
    Cells, Rng, checkerboard, for_all, hyperbox, in_dimensions, menger_sponge, scenes, scenes_in,
    stretched,
};

#[test]
fn known_solids_have_their_vertex_counts() {
    assert_eq!(Evm::from(hyperbox([0; 5], [1; 5])).vertex_count(), 32);
    assert_eq!(Evm::from(hyperbox([0; 12], [u64::MAX; 12])).vertex_count(), 4096);
    assert_eq!(checkerboard([4, 4]).to_evm().vertex_count(), 14);
    assert_eq!(
        [1, 2, 3].map(|level| menger_sponge(level).to_evm().vertex_count()),
        [32, 320, 4544]
    );
}

#[test]
fn xor_is_the_symmetric_difference_of_cells() {
    fn check<const N: usize>() {
        for_all(24, scenes::<N, 2>(&[3000]), |scene| {
            let ([a, b], lines) = (scene.cells(), scene.lines());
            let [a, b, expected] = [&a, &b, &a.combine(&b, |a, b| a != b)]
                .map(|cells| stretched(&cells.to_evm(), &lines));
            let result = &a ^ &b;
            assert_eq!(result, expected);
            assert!(result.vertices().eq(expected.vertices()));
            assert_eq!(result.bounds(), expected.bounds());
            let hasher = RandomState::new();
            assert_eq!(hasher.hash_one(&result), hasher.hash_one(&expected));
            assert_eq!(
                VertexList::from(&a).merge_xor(&VertexList::from(&b)).to_evm(),
                Ok(expected)
            );
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
}

#[test]
fn xor_on_threads_agrees_with_the_plain_merge() {
    let mut rng = Rng::new(1);
    let [a, b] =
        [0.5, 0.1].map(|density| Cells::from_fn([600, 600], |_| rng.chance(density)).to_evm());
    assert_eq!(VertexList::from(&(&a ^ &b)), VertexList::from(&a).merge_xor(&VertexList::from(&b)));
}

#[test]
fn solids_with_many_coordinates_in_high_dimensions_keep_them() {
    // 8 axes of 300 coordinates need 128-bit keys, and 12 axes of 600 need 256-bit ones.
    fn check<const N: usize>(boxes: i64) {
        let along = |index: i64| Evm::from(hyperbox([index << 41; N], [(2 * index + 1) << 40; N]));
        let solid = (0..boxes).map(along).collect::<Vec<_>>();
        let solid = Evm::from_vertices(solid.iter().flat_map(Evm::vertices)).unwrap();
        assert_eq!(solid.vertex_count(), (boxes as usize) << N);
        assert!(solid.boxes().map(Evm::from).eq((0..boxes).map(along)));
        assert_eq!(solid.clip(&along(7).bounds().unwrap()), along(7));
    }
    check::<8>(150);
    check::<12>(300);
}

#[test]
fn coordinates_reach_the_limits_of_their_type() {
    fn check<T: Coord>(min: T, middle: T, max: T) {
        let whole = Evm::from(hyperbox([min; 3], [max; 3]));
        let corner = Evm::from(hyperbox([middle; 3], [max; 3]));
        let solid = &whole ^ &corner;
        assert_eq!(solid.vertex_count(), 14);
        assert_eq!(solid.bounds(), whole.bounds());
        assert_eq!(solid.vertices().next(), Some([min; 3]));
        assert_eq!(solid ^ corner, whole);
    }
    check(i8::MIN, 0, i8::MAX);
    check(0, 1, u64::MAX);
    check(i64::MIN, i64::MAX - 1, i64::MAX);
    check(i128::MIN, -1, i128::MAX);
    check(0, 1 << 127, u128::MAX);
    check(f32::MIN, f32::MIN_POSITIVE, f32::MAX);
    check(f64::MIN, -5e-324, f64::MAX);
}

#[test]
fn floats_are_finite_and_have_one_zero() {
    assert!(matches!(
        Hyperbox::new([0.0, f64::NAN], [1.0; 2]),
        Err(Error::NotFinite { axis: 1, .. })
    ));
    assert!(matches!(
        Evm::from_vertices([[0.0], [f32::INFINITY]]),
        Err(Error::NotFinite { axis: 0, .. })
    ));
    let from_negative_zero = Evm::from(hyperbox([-0.0f64], [1.0]));
    assert_eq!(from_negative_zero, Evm::from(hyperbox([0.0], [1.0])));
    assert!(from_negative_zero.vertices().next().unwrap()[0].is_sign_positive());
}

#[test]
fn flat_boxes_are_empty_and_inverted_ones_are_refused() {
    assert_eq!(Evm::from(hyperbox([0, 3], [5, 3])), Evm::new());
    assert!(matches!(Hyperbox::new([0, 3], [5, 2]), Err(Error::MinAboveMax { axis: 1, .. })));
}

#[test]
fn vertices_that_form_no_model_are_refused() {
    let message = Evm::from_vertices([[0, 0], [0, 2], [1, 0], [1, 3]]).unwrap_err().to_string();
    assert!(message.contains("axis 0 through (0, 2)"), "{message}");
    assert!(matches!(Evm::from_vertices([[1], [1]]), Err(Error::RepeatedVertex { .. })));
    for_all(32, (scenes_in([12; 3]), 0..3usize), |(scene, axis)| {
        let [mut vertices] = scene.cells().map(|cells| cells.extreme_vertices());
        // A box that is flat on one axis is even along all the others.
        let far = Evm::from(hyperbox([20; 3], [21; 3]));
        vertices.extend(far.vertices().filter(|vertex| vertex[axis] == 20));
        let refused = Evm::from_vertices(vertices);
        assert!(matches!(refused, Err(Error::UnpairedVertex { axis: found, .. }) if found == axis));
    });
}

#[test]
fn casts_are_exact_or_refused() {
    let wide = Evm::from(hyperbox([-3i64], [(1 << 53) + 1]));
    assert!(wide.cast::<f64>().is_err());
    assert!(wide.cast::<u64>().is_err());
    assert!(wide.cast::<u128>().is_err());
    assert_eq!(wide.cast(), Ok(Evm::from(hyperbox([-3i128], [(1 << 53) + 1]))));
    assert_eq!(Evm::from(hyperbox([-2.0f32], [7.0])).cast(), Ok(Evm::from(hyperbox([-2i8], [7]))));
    assert_eq!(Evm::from(hyperbox([2u128], [7])).cast(), Ok(Evm::from(hyperbox([2.0f32], [7.0]))));
    assert!(Evm::from(hyperbox([0.5], [7.0])).cast::<i32>().is_err());
    assert!(Evm::from(hyperbox([0.1f64], [7.0])).cast::<f32>().is_err());
    assert!(Evm::from(hyperbox([0], [u128::MAX])).cast::<f64>().is_err());
    let wrong = AnyEvm::from(wide).to_evm::<i64, 2>();
    assert!(matches!(wrong, Err(Error::WrongDimension { expected: 2, found: 1, .. })));
}

#[test]
fn brinks_pair_the_vertices_of_each_line() {
    fn check<const N: usize>() {
        for_all(8, scenes::<N, 1>(&[30, 500]), |scene| {
            let [solid] = scene.solids();
            for axis in 0..N {
                let mut ends: Vec<_> = solid.vertices().collect();
                ends.sort_by_key(|end| ([&end[..axis], &end[axis + 1..]].concat(), end[axis]));
                let brinks = solid.brinks(axis).unwrap();
                assert_eq!(2 * brinks.len(), ends.len());
                assert!(brinks.flatten().eq(ends));
            }
            assert!(matches!(solid.brinks(N), Err(Error::NoSuchAxis { .. })));
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn debug_leaves_out_all_but_32_vertices() {
    let dashes = |count: i64| Evm::from_vertices((0..count).map(|at| [at])).unwrap();
    let first: Vec<_> = (0..32).map(|at| format!("[{at}]")).collect();
    assert_eq!(format!("{:?}", dashes(32)), format!("Evm [{}]", first.join(", ")));
    assert_eq!(format!("{:?}", dashes(1000)), format!("Evm [{}, and 968 more]", first.join(", ")));
}
