//! Marking the work that callgrind counts.
//!
//! It writes its count and starts afresh whenever [`cost_checkpoint`] is entered. Every second
//! count is then that of one operation.

use std::hint::black_box;

#[inline(never)]
fn cost_checkpoint() {
    black_box("no other function has this body, so the linker keeps its name");
}

/// Does `work` between two checkpoints, and prints a line of its `name` and extreme `vertices`.
pub fn count<R>(name: &str, vertices: usize, work: impl FnOnce() -> R) -> R {
    cost_checkpoint();
    let result = black_box(work());
    cost_checkpoint();
    println!("{name}\t{vertices}");
    result
}
