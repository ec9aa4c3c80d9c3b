use std::collections::HashSet;

use evm_core::Evm;
use evm_testkit::{Cells, checkerboard, for_all, noise, scenes, stretched};
use evm_topo::ToPolygons;
use itertools::Itertools;

use crate::cells_at;

/// The face-connected components, by flood fill, in the order of their first cells.
fn flooded(cells: &Cells<2>) -> Vec<HashSet<[i64; 2]>> {
    let (mut left, mut components) = (cells.cells().collect::<HashSet<_>>(), Vec::new());
    for seed in cells.cells() {
        let (mut stack, mut component) = (vec![seed], HashSet::new());
        while let Some([x, y]) = stack.pop() {
            if left.remove(&[x, y]) {
                component.insert([x, y]);
                stack.extend([[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]]);
            }
        }
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}

fn check(cells: &Cells<2>) {
    let (polygons, components) = (cells.to_evm().to_polygons(), flooded(cells));
    assert_eq!(polygons.len(), components.len());
    for (polygon, component) in polygons.iter().zip(components) {
        let mut steps = Vec::new();
        for (index, ring) in polygon.rings().enumerate() {
            let (mut passed, mut area) = (HashSet::new(), 0);
            for (a, b, c) in ring.iter().circular_tuple_windows() {
                assert!((a[0] == b[0]) != (a[1] == b[1]) && (a[0] == b[0]) != (b[0] == c[0]));
                area += a[0] * b[1] - a[1] * b[0];
                let mut at = *a;
                while at != *b {
                    assert!(passed.insert(at), "the ring touches itself at {at:?}");
                    let to = [0, 1].map(|axis| at[axis] + (b[axis] - at[axis]).signum());
                    steps.push((std::mem::replace(&mut at, to), to));
                }
            }
            assert_eq!(area > 0, index == 0);
        }
        let sides = |&[x, y]: &[i64; 2]| {
            [
                ([x, y - 1], ([x, y], [x + 1, y])),
                ([x + 1, y], ([x + 1, y], [x + 1, y + 1])),
                ([x, y + 1], ([x + 1, y + 1], [x, y + 1])),
                ([x - 1, y], ([x, y + 1], [x, y])),
            ]
        };
        let exposed = component.iter().flat_map(sides).filter(|side| !cells.get(side.0));
        steps.sort_unstable();
        assert_eq!(steps, exposed.map(|side| side.1).sorted().collect_vec());
        assert_eq!(polygon.exterior().first(), polygon.exterior().iter().min());
    }
}

#[test]
fn every_small_picture_is_outlined() {
    for bits in 0..1u32 << 16 {
        check(&Cells::from_fn([4, 4], |[x, y]| bits >> (4 * x + y) & 1 == 1));
    }
}

#[test]
fn rings_are_simple_and_bound_their_components() {
    for_all(150, scenes::<2, 1>(&[900]), |scene| check(&scene.cells()[0]));
    for_all(3, noise([4, 5000], 0.7), |scene| check(&scene.cells()[0]));
}

#[test]
fn a_checkerboard_is_its_squares() {
    let polygons = checkerboard([4, 4]).to_evm().to_polygons();
    assert_eq!(polygons.len(), 8);
    assert!(polygons.iter().all(|square| square.rings().map(<[_]>::len).eq([4])));
}

#[test]
fn a_pinched_hole_is_a_ring_of_its_own() {
    let empty = cells_at([3, 3], &[[1, 1], [2, 2]]);
    let polygons = empty.combine(&empty, |filled, _| !filled).to_evm().to_polygons();
    assert_eq!(polygons.len(), 1);
    assert_eq!(polygons[0].exterior(), [[0, 0], [3, 0], [3, 2], [2, 2], [2, 3], [0, 3]]);
    assert!(polygons[0].holes().eq([[[2, 2], [2, 1], [1, 1], [1, 2]]]));
}

#[test]
fn stretching_moves_the_corners_and_nothing_else() {
    assert!(Evm::<f32, 2>::new().to_polygons().is_empty());
    for_all(40, scenes::<2, 1>(&[400]), |scene| {
        let [cells] = scene.cells();
        let lines =
            scene.lines().map(|line| line.into_iter().map(|at| at as f64 / 8.0).collect_vec());
        let (plain, wide) = (cells.to_evm(), stretched(&cells.to_evm(), &lines));
        for (plain, wide) in plain.to_polygons().iter().zip_eq(wide.to_polygons()) {
            for (plain, wide) in plain.rings().zip_eq(wide.rings()) {
                let moved = plain.iter().map(|p| [0, 1].map(|a| lines[a][p[a] as usize]));
                assert_eq!(moved.collect_vec(), wide);
            }
        }
    });
}
