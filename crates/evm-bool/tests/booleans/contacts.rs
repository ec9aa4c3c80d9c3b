use evm_bool::Boolean;
use evm_core::Evm;
use evm_testkit::{checkerboard, hyperbox};

fn check_touching_cubes(offset: [i32; 3], vertices: usize) {
    let a = Evm::from(hyperbox([0; 3], [1; 3]));
    let b = a.translate(offset).unwrap();
    assert_eq!(a.union(&b).vertex_count(), vertices);
    assert!(a.intersection(&b).is_empty() && !a.overlaps(&b));
    assert_eq!(a.difference(&b), a);
}

#[test]
fn contact_along_a_facet_leaves_no_wall() {
    check_touching_cubes([0, 1, 0], 8);
}

#[test]
fn contact_along_an_edge_has_no_interior() {
    check_touching_cubes([1, 0, 1], 12);
}

#[test]
fn contact_at_a_corner_has_no_interior() {
    check_touching_cubes([1, 1, 1], 14);
}

#[test]
fn the_two_colours_of_a_checkerboard_fill_it() {
    let black = checkerboard([12; 4]);
    let (white, black) = (black.combine(&black, |a, _| !a).to_evm(), black.to_evm());
    assert_eq!(black.union(&white), Evm::from(hyperbox([0; 4], [12; 4])));
    assert!(black.intersection(&white).is_empty());
}
