//! Limits, cancellation, progress and threads, in every kind of long work.

mod cancel;
#[allow(dead_code)]
#[path = "../layout/support.rs"]
mod gds;
mod limits;
mod samples;
#[path = "../io-formats/workbook.rs"]
mod workbook;

#[global_allocator]
static ALLOCATOR: evm_testkit::memory::Counting = evm_testkit::memory::Counting;
