//! Runs the Rust blocks of every Markdown page as doctests. `build.rs` finds the pages.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/pages.rs"));
