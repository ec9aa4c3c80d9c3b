//! Property tests whose failures shrink to a few small boxes.

mod scene;
mod shrink;
mod strategies;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};

use crate::Rng;
pub use scene::{AnyScene, Scene};
pub use strategies::{
    any_scenes, axis_orders, box_lists, noise, scenes, scenes_from, scenes_in, seeds,
};

/// Ends the search when a failure needs thousands of boxes, each of which would be tried.
const MOST_ATTEMPTS: u32 = 5000;

/// Checks `property` on `cases` values, the same ones in every run. A failure prints the smallest
/// value found that fails, so `property` must hold of empty solids and one-cell grids too.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        max_shrink_iters: MOST_ATTEMPTS,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    match outcome {
        Ok(()) => {}
        Err(TestError::Fail(reason, value)) => {
            eprintln!("The smallest failing input: {value:?}");
            // The runner hides panics, and this shows the assertion's place.
            property(value);
            panic!("it failed once and then passed: {reason}");
        }
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}

/// [`for_all`] on generators, for input that is not boxes. A failure names the seed.
#[track_caller]
pub fn for_seeds(cases: u32, property: impl Fn(&mut Rng)) {
    for_all(cases, seeds(), |mut rng| property(&mut rng));
}
