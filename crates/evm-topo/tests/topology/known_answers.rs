//! Solids whose answers come from the papers, or from brute force on their grids.

use evm_core::Evm;
use evm_testkit::{Cells, checkerboard, menger_sponge};
use evm_topo::{Classify, Connectivity, Topology, reference};

use crate::solid_of;

/// Checks the counts of the whole boundary, and those along the natural order.
fn check<const N: usize>(solid: &Evm<i64, N>, whole: [usize; N], natural: Option<[usize; N]>) {
    assert_eq!(solid.boundary().counts(), whole);
    if let Some(natural) = natural {
        let order = std::array::from_fn(|axis| axis);
        assert_eq!(solid.boundary_along(order).unwrap().counts(), natural);
        assert!(reference::boundary_elements(&solid.into()).iter().map(Vec::len).eq(natural));
    }
}

fn components_at_each_connectivity<const N: usize>(solid: &Evm<i64, N>) -> [usize; N] {
    std::array::from_fn(|k| solid.components_with(Connectivity::new(k + 1).unwrap()).len())
}

#[test]
fn unit_cubes() {
    check(&solid_of(&[[0; 2]]), [4, 4], Some([4, 2]));
    check(&solid_of(&[[0; 3]]), [8, 12, 6], Some([8, 4, 2]));
    check(&solid_of(&[[0; 4]]), [16, 32, 24, 8], Some([16, 8, 4, 2]));
    check(&solid_of(&[[0; 5]]), [32, 80, 80, 40, 10], Some([32, 16, 8, 4, 2]));
}

#[test]
fn a_cube_less_a_corner() {
    let solid = Cells::from_fn([8; 3], |cell| cell.iter().any(|&at| at < 4)).to_evm();
    check(&solid, [14, 21, 9], Some([14, 7, 3]));
}

#[test]
fn cubes_sharing_an_edge() {
    let solid = solid_of(&[[0, 0, 0], [1, 1, 0]]);
    check(&solid, [14, 23, 12], None);
    assert_eq!(
        (components_at_each_connectivity(&solid), solid.euler_characteristic()),
        ([2, 1, 1], 1)
    );
}

#[test]
fn cubes_sharing_a_corner() {
    let solid = solid_of(&[[0; 3], [1; 3]]);
    check(&solid, [15, 24, 12], None);
    assert_eq!(
        (components_at_each_connectivity(&solid), solid.euler_characteristic()),
        ([2, 2, 1], 1)
    );
}

#[test]
fn a_ring() {
    let solid = Cells::from_fn([3, 3, 1], |cell| cell != [1, 1, 0]).to_evm();
    check(&solid, [16, 24, 10], None);
    assert_eq!((solid.euler_characteristic(), solid.cavities(Connectivity::FACE).len()), (0, 0));
}

#[test]
fn a_hollow_cube() {
    let solid = Cells::from_fn([3; 3], |cell| cell != [1; 3]).to_evm();
    check(&solid, [16, 24, 12], None);
    assert_eq!((solid.euler_characteristic(), solid.cavities(Connectivity::FACE).len()), (2, 1));
}

#[test]
fn a_checkerboard() {
    let solid = checkerboard([4, 4]).to_evm();
    check(&solid, [23, 32], Some([23, 16]));
    assert_eq!((solid.components().len(), solid.euler_characteristic()), (8, -1));
}

#[test]
fn menger_sponges() {
    let sponges = [1, 2, 3].map(|level| menger_sponge(level).to_evm());
    check(&sponges[0], [40, 72, 30], None);
    check(&sponges[1], [488, 984, 414], None);
    assert_eq!(sponges.map(|sponge| sponge.euler_characteristic()), [-4, -80, -1408]);
}

#[test]
fn the_six_five_cubes_of_the_2011_paper() {
    let solid = solid_of(&[
        [0, 0, 0, 0, 0],
        [0, 1, 0, 0, 0],
        [0, 2, 0, 0, 0],
        [1, 2, 0, 0, 0],
        [2, 2, 1, 1, 1],
        [3, 2, 0, 1, 1],
    ]);
    assert_eq!(solid.vertex_count(), 92);
    check(&solid, [102, 267, 270, 133, 32], Some([102, 52, 26, 14, 7]));
    assert_eq!(components_at_each_connectivity(&solid), [3, 2, 2, 1, 1]);
    assert_eq!(reference::components(&(&solid).into()).len(), 3);
    assert_eq!(solid.euler_characteristic(), 1);
}

/// Two bars along different axes, which meet in a point where neither ends.
#[test]
fn a_point_where_two_edges_cross_is_a_vertex_but_no_element() {
    let bars = solid_of(&[[0, 1, 0, 0], [0, 1, 0, 1], [1, 0, 0, 1], [1, 0, 1, 1]]);
    assert!(bars.classified_vertices().any(|(point, _)| point == [1; 4]));
    assert_eq!(bars.classified_vertices().len(), bars.boundary().counts()[0] + 1);
}
