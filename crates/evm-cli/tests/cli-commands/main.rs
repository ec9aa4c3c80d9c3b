//! The binary, run as a user runs it.

mod booleans;
mod conventions;
mod info;
mod support;
