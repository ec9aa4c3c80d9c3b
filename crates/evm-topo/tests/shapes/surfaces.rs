use std::collections::HashMap;

use evm_core::Evm;
use evm_testkit::{Cells, Scene, for_all, menger_sponge, noise, scenes};
use evm_topo::{Surface, ToSurface};
use itertools::Itertools;

use crate::{cells_at, scattered, vertices};

/// Each edge is run through once each way, and the triangles at each point form one fan.
fn check_closed(surface: &Surface<i64>) {
    let (mut opposite, mut fans) = (HashMap::new(), vec![Vec::new(); surface.points().len()]);
    for &[a, b, c] in surface.triangles() {
        for (from, to, third) in [(a, b, c), (b, c, a), (c, a, b)] {
            assert!(opposite.insert((from, to), third).is_none(), "an edge has four triangles");
            fans[from as usize].push(to);
        }
    }
    assert!(opposite.keys().all(|&(from, to)| opposite.contains_key(&(to, from))));
    for (point, fan) in (0..).zip(fans) {
        let around = std::iter::successors(Some(fan[0]), |&to| Some(opposite[&(point, to)]));
        assert_eq!(1 + around.skip(1).take_while(|&to| to != fan[0]).count(), fan.len());
    }
}

/// Each triangle looks the way it says, and each plane has the area of its exposed cell sides.
fn check_areas(surface: &Surface<i64>, cells: &Cells<3>, lines: &[Vec<i64>; 3]) {
    let mut areas = HashMap::new();
    for (triangle, normal) in surface.triangles().iter().zip_eq(surface.normals()) {
        let [a, b, c] = triangle.map(|index| surface.points()[index as usize].map(i128::from));
        let cross = [(1, 2), (2, 0), (0, 1)]
            .map(|(u, v)| (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]));
        assert_eq!(cross.map(|part| part.signum() as i8), normal);
        let axis = normal.iter().position(|&part| part != 0).unwrap();
        *areas.entry((axis, a[axis] as i64, normal[axis])).or_insert(0) += cross[axis].abs();
    }
    for (cell, axis, side) in itertools::iproduct!(cells.cells().collect_vec(), 0..3, 0..2) {
        let mut neighbour = cell;
        neighbour[axis] += 2 * side - 1;
        if !cells.get(neighbour) {
            let line = |axis: usize, side| lines[axis][(cell[axis] + side) as usize];
            let width = |axis: usize| i128::from(line(axis % 3, 1) - line(axis % 3, 0));
            *areas.entry((axis, line(axis, side), 2 * side as i8 - 1)).or_insert(0) -=
                2 * width(axis + 1) * width(axis + 2);
        }
    }
    assert!(areas.values().all(|&area| area == 0));
}

/// Says whether an edge, taken by its positions, has four triangles or a position has two points.
fn check_junctions(surface: &Surface<i64>) -> bool {
    let positions = surface.points().iter().copied().dedup().collect_vec();
    let corners = |triangle: &[u32; 3]| triangle.map(|index| surface.points()[index as usize]);
    let edges =
        surface.triangles().iter().map(corners).flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
    for (from, to) in edges.clone().filter(|(from, to)| from < to) {
        let step = [0, 1, 2].map(|axis| to[axis] - from[axis]);
        let longest = step.iter().map(|part| part.abs()).max().unwrap();
        for part in (1..longest).filter(|part| step.iter().all(|s| s * part % longest == 0)) {
            let within = [0, 1, 2].map(|axis| from[axis] + step[axis] * part / longest);
            assert!(positions.binary_search(&within).is_err(), "a T-junction at {within:?}");
        }
    }
    positions.len() < surface.points().len() || !edges.into_iter().all_unique()
}

fn check(cells: &Cells<3>) -> Surface<i64> {
    let surface = cells.to_evm().to_surface().unwrap();
    check_closed(&surface);
    check_areas(&surface, cells, &cells.shape.map(|len| (0..=len as i64).collect()));
    assert_eq!(surface.touches_itself(), check_junctions(&surface));
    assert_eq!(surface.points().iter().copied().dedup().collect_vec(), vertices(cells));
    surface
}

#[test]
fn every_pair_of_neighbouring_vertices_is_meshed() {
    for (shape, bits) in itertools::iproduct!([[3, 2, 2], [2, 3, 2], [2, 2, 3]], 0..1 << 12) {
        check(&Cells { shape, filled: (0..12).map(|cell| bits >> cell & 1 == 1).collect() });
    }
}

#[test]
fn random_solids_are_meshed_exactly() {
    let check = |scene: Scene<3>| _ = check(&scene.cells()[0]);
    for_all(120, scenes(&[1000]), check);
    for_all(2, noise([30, 12, 90], 0.6), check);
    for_all(2, scattered(100, 30), check);
}

#[test]
fn wide_and_float_coordinates_are_meshed_exactly() {
    assert!(Evm::<f32, 3>::new().to_surface().unwrap().triangles().is_empty());
    for_all(60, scenes(&[1000]), |scene| {
        let ([cells], [wide], lines) = (scene.cells(), scene.solids(), scene.lines());
        let surface = wide.to_surface().unwrap();
        check_closed(&surface);
        check_areas(&surface, &cells, &lines);
        let real = wide.cast::<f64>().unwrap().to_surface().unwrap();
        assert_eq!(real.triangles(), surface.triangles());
        assert!(real.points().iter().map(|p| p.map(|at| at as i64)).eq(surface.points().to_vec()));
    });
}

#[test]
fn cubes_that_touch_stay_two_cubes() {
    for other in [[1, 1, 0], [1, 1, 1]] {
        let surface = check(&cells_at([2; 3], &[[0; 3], other]));
        assert_eq!((surface.points().len(), surface.triangles().len()), (16, 24));
        assert!(surface.touches_itself());
    }
}

#[test]
fn an_edge_whose_ends_join_the_same_sheets_has_two_triangles() {
    let surface = check(&Cells::from_fn([2, 2, 3], |[x, y, z]| z != 1 || x == y));
    assert!(surface.touches_itself());
}

#[test]
fn the_sponge_has_its_genus() {
    let surface = check(&menger_sponge(2));
    assert_eq!(surface.points().len(), 488);
    assert_eq!(488 - surface.triangles().len() as i64 / 2, 2 * -80);
}
