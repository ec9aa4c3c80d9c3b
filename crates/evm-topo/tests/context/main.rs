//! `evm-core`, `evm-bool` and this crate under a context: limits, cancellation, progress, threads
//! and the choice of kernels. Memory is counted for the whole process, so each test runs alone.

mod explosions;
mod kernels;
mod operations;
mod refusals;
mod terms;

use evm_bool::Boolean;
use evm_core::{Evm, Order};
use evm_testkit::memory::Counting;
use evm_testkit::{Rng, grid_of_noise, random_boxes};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A dense solid of about so many `vertices`.
fn dense<const N: usize>(vertices: usize, seed: u64) -> Evm<i64, N> {
    let cells = grid_of_noise(2 * vertices, seed);
    Evm::from_grid(cells.shape, Order::RowMajor, &cells.filled, |&filled| filled).unwrap()
}

/// A sparse solid of about so many `vertices`.
fn sparse<const N: usize>(vertices: usize, seed: u64) -> Evm<i64, N> {
    Evm::from_boxes(random_boxes(vertices >> N, &mut Rng::new(seed)))
}
