//! Every operation against a set of cells, in each kind of coordinates.

use std::collections::BTreeSet;

use evm_testkit::{AnyScene, any_scenes, for_all};
use ndevm::{Bounds, Connectivity, Coord, Location, Number, Operation, Order, Solid};

type Cells = BTreeSet<Vec<i64>>;

/// Calls `$check` with each kind of coordinates, as a function from the grid's. They leave a margin.
macro_rules! in_each_type {
    ($check:ident($scene:expr)) => {{
        $check($scene, |at| at as i16);
        $check($scene, |at| i128::from(at) - (1 << 100));
        $check($scene, |at| (u128::MAX - 1000).wrapping_add_signed(at.into()));
        $check($scene, |at| at as f32 - 2.5);
    }};
}

fn of_boxes<T: Coord>(scene: &AnyScene, index: usize, place: fn(i64) -> T) -> Solid {
    let placed = |corner: Vec<i64>| corner.into_iter().map(place).collect::<Vec<_>>();
    let boxes = scene.corners(index).into_iter().map(|(min, max)| (placed(min), placed(max)));
    Solid::from_boxes(scene.dimension(), boxes).unwrap()
}

fn of_cells<T: Coord>(dimension: usize, cells: &Cells, place: fn(i64) -> T) -> Solid {
    let corner = |cell: &[i64], up| cell.iter().map(|at| place(at + up)).collect::<Vec<_>>();
    Solid::from_boxes(dimension, cells.iter().map(|at| (corner(at, 0), corner(at, 1)))).unwrap()
}

fn moved(cell: &[i64], axis: usize, by: i64) -> Vec<i64> {
    let mut cell = cell.to_vec();
    cell[axis] += by;
    cell
}

/// The cells of each component that facets hold together, largest first.
fn flood(mut left: Cells) -> Vec<Cells> {
    let mut parts = Vec::new();
    while let Some(first) = left.pop_first() {
        let (mut part, mut open) = (Cells::new(), vec![first]);
        while let Some(cell) = open.pop() {
            let around = (0..cell.len()).flat_map(|axis| [-1, 1].map(|by| moved(&cell, axis, by)));
            open.extend(around.filter_map(|next| left.take(&next)));
            part.insert(cell);
        }
        parts.push(part);
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

#[test]
fn booleans_and_comparisons() {
    fn check<T: Coord>(scene: &AnyScene, place: fn(i64) -> T) {
        let [a, b, c] = [0, 1, 2].map(|index| of_boxes(scene, index, place));
        let [x, y, z] = [0, 1, 2].map(|index| scene.cells(index));
        for (operation, two, of_two, of_three) in [
            (Operation::Union, &a | &b, &x | &y, &(&x | &y) | &z),
            (Operation::Intersection, &a & &b, &x & &y, &(&x & &y) & &z),
            (Operation::Difference, &a - &b, &x - &y, &(&x - &y) - &z),
            (Operation::SymmetricDifference, &a ^ &b, &x ^ &y, &(&x ^ &y) ^ &z),
        ] {
            assert_eq!(two.unwrap(), of_cells(a.dimension(), &of_two, place));
            let three = Solid::combine_all(operation, [&a, &b, &c]).unwrap();
            assert_eq!(three, of_cells(a.dimension(), &of_three, place));
            assert_eq!(Solid::combine_all(operation, [&a]).unwrap(), a);
        }
        let found = a.compare(&b).unwrap();
        let contents = [found.only_a, found.only_b, found.both].map(|part| part.to_f64() as usize);
        assert_eq!(contents, [&x - &y, &y - &x, &x & &y].map(|part| part.len()));
        let dice = 2.0 * (&x & &y).len() as f64 / (x.len() + y.len()) as f64;
        assert_eq!((found.equal, found.dice), (x == y, if x == y { 1.0 } else { dice }));
        assert_eq!(a.is_subset(&b).unwrap(), x.is_subset(&y));
        assert_eq!(a.overlaps(&b).unwrap(), !x.is_disjoint(&y));
    }
    for_all(60, any_scenes(1..=6, 3, &[30, 400]), |scene| in_each_type!(check(&scene)));
}

#[test]
fn measures_and_components() {
    fn check<T: Coord>(scene: &AnyScene, place: fn(i64) -> T) {
        let (solid, cells, axes) = (of_boxes(scene, 0, place), scene.cells(0), scene.dimension());
        let (info, parts) = (solid.info().unwrap(), flood(cells.clone()));
        let pairs = |axis| cells.iter().filter(|at| cells.contains(&moved(at, axis, 1))).count();
        let facets = 2 * axes * cells.len() - 2 * (0..axes).map(pairs).sum::<usize>();
        assert_eq!(info.content.to_f64(), cells.len() as f64);
        assert_eq!(info.boundary_content.to_f64(), facets as f64);
        assert_eq!((info.components, info.contacts.is_none()), (parts.len(), T::TYPE.is_float()));

        let components = solid.components(Connectivity::FACE).unwrap();
        assert_eq!(components.len(), parts.len());
        for (component, part) in components.iter().zip(&parts) {
            let expected = of_cells(axes, part, place);
            assert_eq!(component.to_solid().unwrap(), expected);
            assert_eq!(Some(component.bounds), expected.bounds());
        }
        let large = parts.into_iter().filter(|part| part.len() >= 3).flatten().collect();
        assert_eq!(components.at_least(3).to_solid().unwrap(), of_cells(axes, &large, place));
    }
    for_all(60, any_scenes(1..=6, 1, &[30, 400]), |scene| in_each_type!(check(&scene)));
}

#[test]
fn morphology_and_sections() {
    fn check<T: Coord + Into<Number>>(scene: &AnyScene, place: fn(i64) -> T) {
        let (solid, cells, axes) = (of_boxes(scene, 0, place), scene.cells(0), scene.dimension());
        let (axis, mut by) = (cells.len() % axes, vec![0; axes]);
        by[axis] = 1;
        let shifted = |cells: &Cells, by| cells.iter().map(|at| moved(at, axis, by)).collect();
        let grown = |cells: &Cells| &(cells | &shifted(cells, 1)) | &shifted(cells, -1);
        let shrunk = |cells: &Cells| &(cells & &shifted(cells, 1)) & &shifted(cells, -1);
        for (found, expected) in [
            (solid.dilate(&by[..]), grown(&cells)),
            (solid.erode(&by[..]), shrunk(&cells)),
            (solid.open(&by[..]), grown(&shrunk(&cells))),
            (solid.close(&by[..]), shrunk(&grown(&cells))),
        ] {
            assert_eq!(found.unwrap(), of_cells(axes, &expected, place));
        }
        for at in (-1..3).filter(|_| axes > 1) {
            let layer = cells.iter().filter(|cell| cell[axis] == at);
            let layer = layer.map(|cell| [&cell[..axis], &cell[axis + 1..]].concat()).collect();
            assert_eq!(solid.section(axis, place(at)).unwrap(), of_cells(axes - 1, &layer, place));
        }
    }
    for_all(60, any_scenes(1..=5, 1, &[30, 300]), |scene| in_each_type!(check(&scene)));
}

#[test]
fn cells_points_and_boxes() {
    for_all(60, any_scenes(1..=6, 1, &[30, 300]), |scene| {
        let (solid, cells, shape) = (of_boxes(&scene, 0, |at| at), scene.cells(0), scene.shape());
        let longer = |all: Vec<Vec<i64>>, &side: &usize| {
            let along = |at| (0..side as i64).map(move |last| [at, &[last][..]].concat());
            all.iter().map(Vec::as_slice).flat_map(along).collect()
        };
        let all: Vec<Vec<i64>> = shape.iter().fold(vec![vec![]], longer);
        let from_cells = Solid::from_cells(shape, Order::RowMajor, &all, |at| cells.contains(at));
        assert_eq!(from_cells.unwrap(), solid);

        let whole = |at: &Number| at.to_i128().unwrap() as i64;
        let holds = |piece: &Bounds, cell: &[i64]| {
            let sides = piece.min.iter().zip(&piece.max).map(|(min, max)| whole(min)..whole(max));
            sides.zip(cell).all(|(side, at)| side.contains(at))
        };
        let pieces: Vec<_> = solid.boxes().unwrap().iter().collect();
        for cell in &all {
            let is_filled = cells.contains(cell);
            let location = solid.locate(cell.iter().map(|&at| at as f64 + 0.5)).unwrap();
            assert_eq!(location, if is_filled { Location::Inside } else { Location::Outside });
            assert_eq!(
                pieces.iter().filter(|piece| holds(piece, cell)).count(),
                usize::from(is_filled)
            );
        }
    });
}
