use std::collections::{BTreeMap, BTreeSet};

use evm_testkit::for_all;
use evm_testkit::proptest::collection::vec;
use evm_testkit::proptest::{
    bool,
    strategy::{Just, Strategy},
};
use evm_topo::Equivalence::{self, *};
use evm_topo::{Configuration, Direction};
use itertools::Itertools;

const DIRECTIONS: [Direction; 2] = [Direction::Backward, Direction::Forward];

const EQUIVALENCES: [Equivalence; 4] =
    [Symmetry, SymmetryAndComplement, Adjacency, AdjacencyAndComplement];

fn all(dims: usize) -> impl Iterator<Item = Configuration> {
    let of = move |bits: u32| Configuration::new(dims, (0..16).filter(|o| bits >> o & 1 == 1));
    (0..1 << (1 << dims)).map(move |bits| of(bits).unwrap())
}

fn classes(dims: usize, equivalence: Equivalence) -> &'static [Configuration] {
    Configuration::classes(dims, equivalence).unwrap()
}

fn name(configuration: &Configuration) -> String {
    configuration.vertex_type().map_or(String::new(), |found| found.to_string())
}

#[test]
fn classes_are_as_many_as_published() {
    let counts = |equivalence| [1, 2, 3, 4].map(|dims| classes(dims, equivalence).len());
    assert_eq!(counts(Symmetry), [3, 6, 22, 402]);
    assert_eq!(counts(SymmetryAndComplement), [2, 4, 14, 222]);
    assert_eq!(counts(Adjacency), [3, 6, 22, 253]);
    assert_eq!(counts(AdjacencyAndComplement), [2, 4, 14, 145]);

    let by_filled = |equivalence| {
        let counts = classes(4, equivalence).iter().counts_by(Configuration::filled_count);
        (0..=8).map(|filled| counts[&filled]).collect_vec()
    };
    assert_eq!(by_filled(Symmetry), [1, 1, 4, 6, 19, 27, 50, 56, 74]);
    assert_eq!(by_filled(Adjacency), [1, 1, 4, 6, 16, 20, 30, 30, 37]);
}

#[test]
fn a_class_holds_what_is_equivalent_to_its_representative() {
    for (dims, equivalence) in itertools::iproduct!(0..=4, EQUIVALENCES) {
        let listed = classes(dims, equivalence);
        for member in all(dims).step_by(if dims == 4 { 97 } else { 1 }) {
            let class = member.class(equivalence).unwrap();
            assert!(member.is_equivalent(&listed[class], equivalence));
            assert!(
                !member.is_equivalent(&listed[(class + 1) % listed.len()], equivalence)
                    || dims == 0
            );
        }
    }
}

/// The filled orthants of a configuration, each with the probability `density`.
fn filled(dims: usize, density: f64) -> impl Strategy<Value = Vec<usize>> {
    vec(bool::weighted(density), 1 << dims)
        .prop_map(|flags| flags.into_iter().positions(|f| f).collect())
}

#[test]
fn images_are_equivalent_in_higher_dimensions() {
    for dims in 5..=7 {
        let orders = Just((0..dims).collect_vec()).prop_shuffle();
        for_all(4, (filled(dims, 0.4), orders, 0..1usize << dims), |(filled, order, mirror)| {
            let first = Configuration::new(dims, filled).unwrap();
            let moved =
                |o: usize| (0..dims).map(|a| (o >> order[a] & 1) << a).sum::<usize>() ^ mirror;
            let image = Configuration::new(dims, first.filled_orthants().map(moved)).unwrap();
            assert!(first.is_equivalent(&image, Symmetry));
            assert!(first.is_equivalent(&image.complement(), AdjacencyAndComplement));
            let other = Configuration::new(dims, image.filled_orthants().skip(1)).unwrap();
            assert_eq!(first.is_equivalent(&other, Symmetry), other == image);
        });
    }
}

#[test]
fn adjacencies_count_each_pair_once() {
    for dims in 1..=8 {
        for_all(5, filled(dims, 0.5), |filled| {
            let apart = filled.iter().tuple_combinations().counts_by(|(a, b)| (a ^ b).count_ones());
            let expected = (1..=dims as u32).map(|axes| apart.get(&axes).copied().unwrap_or(0));
            let counts = Configuration::new(dims, filled).unwrap().adjacency_counts();
            assert_eq!(counts, expected.collect_vec());
        });
    }
}

/// Tables 4.4 and 4.7 of the thesis.
#[test]
fn the_six_plane_configurations_are_as_published() {
    let row = |c: &Configuration| (c.adjacency_counts(), c.is_vertex(), c.is_manifold());
    let expected = [
        ([0, 0], false, true),
        ([0, 0], true, true),
        ([1, 0], false, true),
        ([0, 1], true, false),
        ([2, 1], true, true),
        ([4, 2], false, true),
    ];
    let expected = expected.map(|(counts, vertex, manifold)| (counts.to_vec(), vertex, manifold));
    assert_eq!(classes(2, Symmetry).iter().map(row).collect_vec(), expected);
}

/// Tables 4.5, 4.14 and 4.19 of the thesis: configurations b to u.
#[test]
fn the_configurations_in_space_have_their_published_types() {
    let rows = [
        (1, [0, 0, 0], "V3", true),
        (2, [1, 0, 0], "", true),
        (2, [0, 1, 0], "V5N", false),
        (2, [0, 0, 1], "V6", false),
        (3, [2, 1, 0], "V3", true),
        (3, [1, 1, 1], "V4N1", false),
        (3, [0, 3, 0], "V6N1", false),
        (4, [4, 2, 0], "", true),
        (4, [3, 2, 1], "V4", true),
        (4, [2, 3, 1], "V4N2", false),
        (4, [3, 3, 0], "V6", true),
        (4, [2, 2, 2], "", false),
        (4, [0, 6, 0], "V6N2", false),
        (5, [5, 4, 1], "V3", true),
        (5, [4, 4, 2], "V4N1", false),
        (5, [3, 6, 1], "V6N1", false),
        (6, [7, 6, 2], "", true),
        (6, [6, 7, 2], "V5N", false),
        (6, [6, 6, 3], "V6", false),
        (7, [9, 9, 3], "V3", true),
    ];
    for found in all(3).filter(|found| found.filled_count() % 8 != 0) {
        let signature = (found.filled_count(), found.adjacency_counts());
        let row = rows.iter().find(|row| (row.0, row.1.to_vec()) == signature).unwrap();
        assert_eq!((name(&found).as_str(), found.is_manifold()), (row.2, row.3));
        assert_eq!(found.cone_count() == Some(1), row.3);
        let is_extreme = ["V3", "V4N1", "V6N1"].contains(&row.2);
        assert_eq!(found.is_vertex() && found.is_extreme(), is_extreme);
    }
}

#[test]
fn the_eight_types_have_their_manifold_and_other_edges() {
    let mut edges = BTreeSet::new();
    for found in all(3).filter(Configuration::is_vertex) {
        let sides = itertools::iproduct!(0..3, [false, true]);
        let around = sides
            .filter_map(|(axis, up)| found.edge(axis, DIRECTIONS[usize::from(up)]).unwrap())
            .collect_vec();
        let manifold = around.iter().filter(|edge| edge.is_manifold()).count();
        let kind = found.vertex_type().unwrap();
        assert_eq!(
            (kind.extreme_edges(), kind.non_extreme_edges()),
            (manifold, around.len() - manifold)
        );
        edges.insert(format!("{kind} {manifold} {}", around.len() - manifold));
    }
    let expected = "V3 3 0, V4 4 0, V4N1 3 1, V4N2 2 2, V5N 4 1, V6 6 0, V6N1 3 3, V6N2 0 6";
    assert_eq!(edges.iter().join(", "), expected);
}

/// Section 4.5.4 of the thesis, and `VX0N4`. Each word is an axis, with an `X` for each extreme edge
/// on it and an `N` for each other.
#[test]
fn there_are_27_types_in_four_dimensions() {
    let expected = [
        ("VX0", ""),
        ("VX0N2", "NN"),
        ("VX0N4", "N N N N"),
        ("VX0N6", "NN NN NN"),
        ("VX0N6-2", "N N NN NN"),
        ("VX0N7", "N NN NN NN"),
        ("VX0N8", "NN NN NN NN"),
        ("VX2", "XX"),
        ("VX2N2", "N N XX"),
        ("VX2N3", "N N N XX"),
        ("VX2N3-2", "N NN XX"),
        ("VX2N4", "N N NN XX"),
        ("VX2N5", "N NN NN XX"),
        ("VX2N6", "NN NN NN XX"),
        ("VX4", "X X X X"),
        ("VX4-2", "XX XX"),
        ("VX4N1", "NX X X X"),
        ("VX4N1-2", "N XX XX"),
        ("VX4N2", "N N XX XX"),
        ("VX4N2-2", "NX NX X X"),
        ("VX4N3", "NX NX NX X"),
        ("VX4N3-2", "N NN XX XX"),
        ("VX4N4", "NX NX NX NX"),
        ("VX4N4-2", "NN NN XX XX"),
        ("VX6N1", "N XX XX XX"),
        ("VX6N2", "NN XX XX XX"),
        ("VX8", "XX XX XX XX"),
    ];
    let mut shapes = BTreeMap::new();
    for found in all(4) {
        let word = |axis| -> String {
            let edges = [false, true]
                .into_iter()
                .filter_map(|up| found.edge(axis, DIRECTIONS[usize::from(up)]).unwrap());
            edges.map(|edge| if edge.is_extreme() { 'X' } else { 'N' }).sorted().collect()
        };
        let shape = (0..4).map(word).filter(|word| !word.is_empty()).sorted().join(" ");
        assert_eq!(found.is_vertex(), !["", "NN", "XX"].contains(&shape.as_str()));
        shapes.entry((name(&found), shape)).or_insert_with(Vec::new).push(found);
    }
    let found = shapes.keys().map(|(name, shape)| (name.as_str(), shape.as_str()));
    assert_eq!(found.collect_vec(), expected);

    let missing = &shapes[&("VX0N4".to_owned(), "N N N N".to_owned())];
    let example = Configuration::new(4, [0b0001, 0b0010, 0b0100, 0b0110, 0b1000, 0b1001]).unwrap();
    assert!(missing.contains(&example));
    assert_eq!(missing.len(), 96);
    assert_eq!(missing.iter().map(|found| found.class(Symmetry).unwrap()).unique().count(), 2);
}

#[test]
fn manifold_means_one_cone_at_the_point_and_along_its_edges() {
    for found in all(4) {
        let sides = itertools::iproduct!(0..4, [false, true]);
        let edges =
            sides.filter_map(|(axis, up)| found.edge(axis, DIRECTIONS[usize::from(up)]).unwrap());
        let one_cone =
            edges.chain([found]).all(|around| matches!(around.cone_count(), Some(0 | 1)));
        assert_eq!(found.is_manifold(), one_cone);
    }
}

#[test]
fn only_boundary_elements_are_extreme() {
    let extreme = |filled: &[usize]| Configuration::new(3, filled.to_vec()).unwrap().is_extreme();
    assert!(extreme(&[0, 1, 2, 3]) && extreme(&[0, 1]) && extreme(&[0]));
    assert!(!extreme(&[]) && !extreme(&[0, 1, 2, 3, 4, 5, 6, 7]) && !extreme(&[0, 1, 6, 7]));
}

#[test]
fn what_does_not_exist_is_refused() {
    assert!(Configuration::new(9, []).unwrap_err().to_string().contains("at most 8 axes"));
    assert!(Configuration::new(2, [4]).unwrap_err().to_string().contains("no orthant 4"));
    assert!(Configuration::new(2, [3]).unwrap().edge(2, Direction::Forward).is_err());
    assert!(Configuration::new(8, [255]).unwrap().class(Symmetry).is_err());
    assert!(Configuration::classes(5, Adjacency).is_err());
}
