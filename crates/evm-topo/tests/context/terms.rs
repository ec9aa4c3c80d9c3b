//! What a context itself does: nesting, unwinding, and keeping count.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

use evm_bool::{Boolean, Budget, Operation};
use evm_core::{Context, Error, Evm, GridBuilder, Headway, Order};
use evm_testkit::memory::alone;
use evm_testkit::{grid_of_noise, hyperbox};
use evm_topo::Topology;

use crate::dense;

fn cube() -> Evm<i64, 3> {
    Evm::from(hyperbox([0; 3], [1; 3]))
}

/// Each report, and whether it came from the caller's thread.
type Heard = Arc<Mutex<Vec<(Headway, bool)>>>;

fn listening() -> (Context, Heard) {
    let (heard, caller) = (Arc::new(Mutex::new(Vec::new())), thread::current().id());
    let notes = heard.clone();
    let note =
        move |headway| notes.lock().unwrap().push((headway, thread::current().id() == caller));
    (Context::new().with_progress(note), heard)
}

#[test]
fn an_inner_context_replaces_what_it_sets_and_inherits_the_rest() {
    let _alone = alone();
    let (a, b, stop) = (dense::<3>(20_000, 1), dense(20_000, 2), Arc::new(AtomicBool::new(false)));
    let nested = |outer: Context, inner: Context| outer.run(|| inner.attempt(|| a.union(&b)));
    let new = Context::new;
    let few = || new().with_max_vertices(9);
    assert!(matches!(nested(few(), new()), Err(Error::OverBudget { vertices: 9, .. })));
    assert_eq!(nested(few(), new().with_max_vertices(1 << 20)), Ok(a.union(&b)));
    let little = nested(new().with_max_memory(999), new().with_threads(2));
    assert!(matches!(little, Err(Error::OverMemory { bytes: 999, .. })));

    let flag = stop.clone();
    let cancels = new().with_progress(move |_| flag.store(true, Relaxed));
    assert!(matches!(nested(new().with_cancel(stop), cancels), Err(Error::Cancelled { .. })));

    let (outer, heard) = listening();
    assert!(nested(outer.with_threads(1), new()).is_ok());
    let heard = heard.lock().unwrap();
    assert!(!heard.is_empty() && heard.iter().all(|&(_, is_here)| is_here));
}

#[test]
fn a_budget_and_a_context_both_hold() {
    let _alone = alone();
    for (budget, limit) in [(7, 99), (99, 7)] {
        let a = cube();
        let work = || Budget::new(budget).combine(&a, &a, Operation::Union);
        let result = Context::new().with_max_vertices(limit).run(work);
        assert!(matches!(result, Err(Error::OverBudget { vertices: 7, .. })));
    }
}

#[test]
fn a_function_without_a_result_unwinds_to_the_nearest_context() {
    let _alone = alone();
    let outer = Context::new().attempt(|| {
        let mut went_on = false;
        let inner = Context::new().with_max_vertices(7).attempt(|| {
            _ = cube();
            went_on = true;
        });
        (matches!(inner, Err(Error::OverBudget { .. })), went_on, cube().vertex_count())
    });
    assert_eq!(outer, Ok((true, false, 8)));
}

#[test]
fn other_panics_pass_through_and_leave_no_terms_behind() {
    let _alone = alone();
    let (a, b) = (dense::<3>(20_000, 1), dense(20_000, 2));
    for threads in [1, 2] {
        let context = Context::new().with_threads(threads).with_max_vertices(7);
        let context = context.with_progress(|_| std::panic::resume_unwind(Box::new(5u8)));
        let panic = catch_unwind(AssertUnwindSafe(|| context.attempt(|| a.union(&b)))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&5u8));
        assert_eq!(cube().vertex_count(), 8);
    }
}

#[test]
fn solids_count_against_the_limit_for_as_long_as_they_live() {
    let _alone = alone();
    let solid = dense::<3>(20_000, 1);
    // A vertex takes 8 bytes.
    let context = Context::new().with_max_memory(solid.vertex_count() * 8 * 9 / 2);
    let copy = || context.run(|| solid.scale([2; 3]));
    for _ in 0..2 {
        let copies: Vec<_> = (0..9).map_while(|_| copy().ok()).collect();
        assert!((3..=4).contains(&copies.len()), "{}", copies.len());
        assert!(matches!(copy(), Err(Error::OverMemory { .. })));
    }
}

#[test]
fn progress_rises_to_near_the_end() {
    let _alone = alone();
    let (solid, (context, heard)) = (dense::<3>(100_000, 1), listening());
    context.with_threads(1).attempt(|| solid.euler_characteristic()).unwrap();
    let done: Vec<_> = heard.lock().unwrap().iter().map(|(at, _)| (at.done, at.total)).collect();
    let (last, total) = done[done.len() - 1];
    assert!(done.len() > 9 && done.is_sorted_by(|a, b| a.0 < b.0 && a.1 == b.1), "{done:?}");
    assert!(total == solid.vertex_count() as u64 && last > total * 9 / 10, "{done:?}");
}

#[cfg(feature = "parallel")]
#[test]
fn more_threads_take_the_work_off_the_caller() {
    let _alone = alone();
    let (solid, (context, heard)) = (dense::<3>(100_000, 1), listening());
    context.with_threads(2).attempt(|| solid.euler_characteristic()).unwrap();
    assert!(heard.lock().unwrap().iter().any(|&(_, is_here)| !is_here));
}

#[test]
fn what_components_failed_to_work_out_is_tried_again() {
    let _alone = alone();
    let cells = grid_of_noise::<2>(40_000, 1);
    let components = cells.to_evm().components();
    let total =
        || components.iter().map(|component| component.content()).sum::<evm_core::Quantity>();
    let starved = Context::new().with_max_memory(999).attempt(total);
    assert!(matches!(starved, Err(Error::OverMemory { .. })));
    assert_eq!(total(), cells.content());
}

#[test]
fn a_grid_builder_that_was_stopped_gives_no_solid() {
    let _alone = alone();
    let cells = grid_of_noise::<2>(40_000, 1);
    let mut builder =
        GridBuilder::new(&cells.shape.map(|len| len as u64), Order::RowMajor).unwrap();
    let push = || builder.push_cells(&cells.filled, |&filled| filled);
    assert_eq!(Context::new().with_max_vertices(99).attempt(push), Ok(()));
    assert!(matches!(builder.finish(), Err(Error::OverBudget { vertices: 99, .. })));
}

#[test]
fn listing_the_rows_of_one_long_box_can_be_cancelled() {
    let _alone = alone();
    let (bar, stop) = (hyperbox([0, 0], [1i64 << 40, 1]), Arc::new(AtomicBool::new(false)));
    let result = Context::new().with_cancel(stop.clone()).run(|| {
        Evm::from(bar).for_each_run(&bar, Order::RowMajor, |run| {
            assert!(run.start < 1 << 20);
            stop.store(true, Relaxed);
            Ok::<_, Error>(())
        })
    });
    assert!(matches!(result, Err(Error::Cancelled { .. })));
}
