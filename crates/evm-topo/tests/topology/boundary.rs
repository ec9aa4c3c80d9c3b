//! Differences and boundary elements against their definitions on the dense grid.

use std::collections::{BTreeMap, BTreeSet};

use evm_core::{Error, Evm};
use evm_testkit::{Scene, axis_orders, for_all, hyperbox, in_dimensions, noise, scenes, stretched};
use evm_topo::{Boundary, Direction, Element, Topology, reference};

use crate::odd_corners;

type Points<const N: usize> = Vec<[i64; N]>;
/// Each element's sorted vertices, and those of its facets with their axes and directions.
type Incidence<const N: usize> = BTreeMap<Points<N>, BTreeSet<(Points<N>, usize, Direction)>>;

fn step<const N: usize>(mut cell: [i64; N], axis: usize, by: i64) -> [i64; N] {
    cell[axis] += by;
    cell
}

/// The unit facets across `axis` that have one of `cells` behind them and none in front.
fn exposed<const N: usize>(cells: &Points<N>, axis: usize, direction: Direction) -> Points<N> {
    let all = BTreeSet::from_iter(cells);
    let by = if direction == Direction::Forward { 1 } else { -1 };
    let open = cells.iter().filter(|&&cell| !all.contains(&step(cell, axis, by)));
    open.map(|&cell| step(cell, axis, by.max(0))).collect()
}

/// Records the element of `cells` and all below it, taking facets across the first spanned axis of
/// `order`, or across every axis without one.
fn take_apart<const N: usize>(
    (cells, span): (Points<N>, [bool; N]),
    order: Option<[usize; N]>,
    incidence: &mut Incidence<N>,
) -> Points<N> {
    let vertices = odd_corners(&cells, span);
    if incidence.contains_key(&vertices) {
        return vertices;
    }
    let axes = order.unwrap_or(std::array::from_fn(|axis| axis)).into_iter();
    let mut facets = BTreeSet::new();
    for axis in axes.filter(|&axis| span[axis]).take(order.map_or(N, |_| 1)) {
        let span: [bool; N] = std::array::from_fn(|other| span[other] && other != axis);
        for direction in [Direction::Backward, Direction::Forward] {
            let mut unseen = BTreeSet::from_iter(exposed(&cells, axis, direction));
            while let Some(seed) = unseen.pop_first() {
                let (mut piece, mut done) = (vec![seed], 0);
                while let Some(&cell) = piece.get(done) {
                    let along = (0..N).filter(|&axis| span[axis]);
                    let around = along.flat_map(|axis| [-1, 1].map(|by| step(cell, axis, by)));
                    piece.extend(around.filter(|next| unseen.remove(next)));
                    done += 1;
                }
                facets.insert((take_apart((piece, span), order, incidence), axis, direction));
            }
        }
    }
    incidence.insert(vertices.clone(), facets);
    vertices
}

/// The incidence of `boundary`, with `lines` undone. Checks on the way that its views agree.
fn incidence_of<const N: usize>(
    boundary: &Boundary<i64, N>,
    lines: &[Vec<i64>; N],
    solid: Points<N>,
) -> Incidence<N> {
    let points = |element: Element<'_, i64, N>| {
        let undo = |point: [i64; N]| {
            std::array::from_fn(|axis| lines[axis].binary_search(&point[axis]).unwrap() as i64)
        };
        Vec::from_iter(BTreeSet::from_iter(element.vertices().map(undo)))
    };
    let describe = |facet: evm_topo::Facet<'_, i64, N>| {
        (points(facet.element()), facet.axis(), facet.direction())
    };
    assert!(boundary.facets().map(|facet| facet.element()).eq(boundary.elements(N - 1)));
    let mut incidence = Incidence::from([(solid, boundary.facets().map(describe).collect())]);
    let (mut down, mut up) = (0, 0);
    for element in (0..N).flat_map(|dimension| boundary.elements(dimension)) {
        let vertex = |index| boundary.element(0, index).unwrap().vertices().next().unwrap();
        assert!(element.vertex_indices().map(vertex).eq(element.vertices()));
        assert!(element.vertex_indices().is_sorted());
        assert_eq!(element.axes().count(), element.dimension());
        for facet in element.facets() {
            assert!(facet.element().cofacets().any(|above| above == element));
        }
        (down, up) = (down + element.facets().len(), up + element.cofacets().len());
        let repeated = incidence.insert(points(element), element.facets().map(describe).collect());
        assert_eq!(repeated, None);
    }
    assert_eq!(down, up);
    incidence
}

fn check<const N: usize>(scene: &Scene<N>, order: Option<[usize; N]>) {
    let ([cells], lines) = (scene.cells(), scene.lines());
    let mut expected = Incidence::new();
    let vertices = take_apart((cells.cells().collect(), [true; N]), order, &mut expected);
    let extract = |solid: &Evm<i64, N>| match order {
        Some(order) => solid.boundary_along(order).unwrap(),
        None => solid.boundary(),
    };
    let (plain, boundary) =
        (extract(&cells.to_evm()), extract(&stretched(&cells.to_evm(), &lines)));
    assert_eq!(incidence_of(&boundary, &lines, vertices), expected);
    for (a, b) in (0..N).flat_map(|k| plain.elements(k).zip(boundary.elements(k))) {
        assert!(a.vertex_indices().eq(b.vertex_indices()), "numbers depend on coordinates");
    }
}

#[test]
fn the_whole_boundary_follows_its_definition() {
    fn run<const N: usize>() {
        let size = [0, 300, 900, 300, 100, 40][N];
        for_all(24, scenes::<N, 1>(&[size]), |scene| check(&scene, None));
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn the_boundary_along_any_order_follows_its_definition() {
    fn run<const N: usize>() {
        for_all(24, (scenes::<N, 1>(&[500]), axis_orders()), |(scene, order)| {
            check(&scene, Some(order));
        });
    }
    in_dimensions!(run: 1, 2, 3, 4, 5, 7);
}

#[test]
fn large_facets_and_long_edges_follow_the_definition() {
    for_all(3, noise([2, 70, 140], 0.8), |scene| check(&scene, Some([0, 1, 2])));
    for_all(3, noise([12, 700], 0.99), |scene| check(&scene, None));
}

#[test]
fn the_reference_finds_the_same_elements() {
    fn run<const N: usize>() {
        for_all(16, scenes::<N, 1>(&[300]), |scene| {
            let solid = scene.cells()[0].to_evm();
            let boundary = solid.boundary_along(std::array::from_fn(|axis| axis)).unwrap();
            let level = |dimension| {
                let elements = boundary.elements(dimension).map(|e| e.vertices().collect());
                Vec::from_iter(BTreeSet::<Points<N>>::from_iter(elements))
            };
            let plain = reference::boundary_elements(&(&solid).into());
            assert_eq!(plain, Vec::from_iter((0..N).map(level)));
        });
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn differences_are_the_exposed_facets_of_each_plane() {
    fn run<const N: usize>() {
        for_all(24, (scenes::<N, 1>(&[600]), 0..N), |(scene, axis)| {
            let ([cells], lines) = (scene.cells(), scene.lines());
            let mut planes = BTreeMap::<_, Points<N>>::new();
            for direction in [Direction::Backward, Direction::Forward] {
                for facet in exposed(&cells.cells().collect(), axis, direction) {
                    planes.entry((facet[axis], direction)).or_default().push(facet);
                }
            }
            let stretch = |point: &[i64; N]| std::array::from_fn(|a| lines[a][point[a] as usize]);
            let expected = planes.iter().map(|(&(at, direction), facets)| {
                let vertices = odd_corners(facets, std::array::from_fn(|other| other != axis));
                (lines[axis][at as usize], direction, vertices.iter().map(stretch).collect())
            });
            let expected: Vec<(_, _, Points<N>)> = expected.collect();

            let solid = stretched(&cells.to_evm(), &lines);
            let differences = solid.differences(axis).unwrap();
            let found =
                differences.map(|d| (d.coordinate(), d.direction(), d.vertices().collect()));
            assert_eq!(found.collect::<Vec<_>>(), expected);
            if axis == 0 {
                let plain = reference::differences(&(&solid).into()).into_iter();
                let placed = plain.map(|(at, direction, list)| {
                    (at, direction, list.vertices().iter().map(|&v| step(v, 0, at)).collect())
                });
                assert_eq!(placed.collect::<Vec<_>>(), expected);
            }
        });
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn the_tree_of_a_cube_has_a_node_for_every_way_down() {
    let boundary = Evm::from(hyperbox([0.5; 3], [1.25; 3])).boundary();
    let nodes =
        |dimension| boundary.tree().filter(|n| n.element().dimension() == dimension).count();
    assert_eq!([0, 1, 2].map(nodes), [48, 24, 6]);
    assert_eq!(Evm::<u8, 3>::new().boundary().tree().count(), 0);
    assert_eq!((boundary.elements(3).len(), boundary.element(2, 6)), (0, None));
    assert_eq!(boundary.element(2, 0).unwrap().to_evm::<1>(), None);
}

#[test]
fn a_box_of_ten_dimensions_does_not_take_every_order() {
    // A cube of n dimensions has C(n, k) · 2^(n − k) elements of dimension k.
    let counts = [1024, 5120, 11520, 15360, 13440, 8064, 3360, 960, 180, 20];
    assert_eq!(Evm::from(hyperbox([0; 10], [1; 10])).boundary().counts(), counts);
}

#[test]
fn axes_are_checked() {
    let square = Evm::from(hyperbox([0; 2], [1; 2]));
    assert!(matches!(square.differences(2).err(), Some(Error::NoSuchAxis { .. })));
    assert!(matches!(square.boundary_along([0, 2]), Err(Error::NoSuchAxis { .. })));
    assert!(matches!(square.boundary_along([1, 1]), Err(Error::RepeatedAxis { .. })));
}
