//! Bad arguments give errors that say what is wrong.

use std::error::Error as _;

use ndevm::{Connectivity, ErrorKind, Operation, Order, Result, Solid, evm_core};

use crate::{cuboid, fixture};

#[track_caller]
fn assert_invalid<R>(outcome: Result<R>, words: &str) {
    let error = outcome.map(drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn of_constructors() {
    assert_invalid(Solid::from_boxes(0, [([0; 0], [0; 0])]), "1 to 32");
    assert_invalid(Solid::from_boxes(33, [([0; 33], [1; 33])]), "1 to 32");
    assert_invalid(Solid::from_boxes(3, [([0; 2], [1; 2])]), "2");
    assert_invalid(Solid::from_boxes(1, [([2], [1])]), "axis 0");
    assert_invalid(Solid::from_boxes(1, [([0.0], [f64::NAN])]), "finite");
    assert_invalid(Solid::from_cells(&[2, 2], Order::RowMajor, &[true; 3], |&cell| cell), "3");
    assert_invalid(Solid::combine_all(Operation::Union, [] as [Solid; 0]), "no solid");
}

#[test]
fn of_operations() {
    let square = cuboid([0, 0], [1, 1]);
    assert_invalid(square.dilate(-1), "not -1");
    assert_invalid(square.erode(f64::NAN), "not NaN");
    assert_invalid(square.open([1, 2, 3]), "3 radii");
    assert_invalid(square.close([0; 0]), "0 radii");
    assert_invalid(square.dilate(u128::MAX), "127 bits");
    assert_invalid(square.section(2, 0), "no axis 2");
    assert_invalid(square.section(0, f64::INFINITY), "not finite");
    assert_invalid(cuboid([0], [1]).section(0, 0), "1D");
    assert_invalid(square.locate([0]), "1D");
    assert_invalid(square.locate([0.0, f64::NAN]), "not finite");
    assert_invalid(square.components(Connectivity::new(8).unwrap()), "4 and 8 neighbours");
    assert_invalid(square.boundary_along(&[1]), "0,1");
    assert_invalid(square.boundary_along(&[1, 1]), "0,1");
    assert_invalid(square.boundary_along(&[0, 64]), "0,1");
}

#[test]
fn operands_that_do_not_agree_are_named() {
    let error = (ndevm::read(fixture("block.csv")).unwrap() | cuboid([0], [1])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    assert!(["block.csv", "operand 2"].iter().all(|name| error.to_string().contains(name)));
}

#[test]
fn an_error_keeps_its_cause() {
    let error = cuboid([0], [i128::MAX]).dilate([1_i128 << 126]).unwrap_err();
    let cause = error.source().unwrap().downcast_ref();
    assert!(matches!(cause, Some(evm_core::Error::CoordinateOverflow { axis: 0, .. })));
}
