//! More distinct coordinates than keys have room for: an error, or a panic that has a twin.

use std::panic::{AssertUnwindSafe, catch_unwind};

use evm_bool::{Boolean, Budget};
use evm_core::{Context, Error, Evm};
use evm_testkit::hyperbox;
use evm_testkit::memory::alone;

fn is_too_many<R>(result: Result<R, Error>) -> bool {
    matches!(result, Err(Error::TooManyCoordinates { .. }))
}

#[test]
fn nested_boxes_in_16d_are_refused() {
    let _alone = alone();
    let nested =
        |count| (1..=count).map(|side| hyperbox([-f64::from(side); 16], [side.into(); 16]));
    assert!(is_too_many(Budget::UNLIMITED.from_boxes(nested(16_385))));
    assert!(is_too_many(Context::new().attempt(|| Evm::from_boxes(nested(16_385)))));
    let panic = catch_unwind(AssertUnwindSafe(|| Evm::from_boxes(nested(16_385)))).unwrap_err();
    assert!(panic.downcast::<String>().unwrap().contains("too many distinct coordinates"));
    // One box less has 2^15 coordinates, which fit.
    let outermost = Evm::from(nested(16_384).next_back().unwrap());
    assert!(Budget::UNLIMITED.from_boxes(nested(16_384)) == Ok(outermost));
}

#[test]
fn so_are_vertices_in_32d() {
    let _alone = alone();
    assert!(is_too_many(Evm::from_vertices((0..130).map(|at| [f64::from(at); 32]))));
}
