//! The binary, run as a user runs it.

mod booleans;
mod boundary;
mod cases;
mod classify;
mod components;
mod conventions;
#[cfg(target_os = "linux")]
mod faults;
mod grids;
mod info;
mod interface;
mod labels;
#[cfg(unix)]
mod limits;
mod morphology;
mod queries;
mod render;
mod solids;
mod support;
mod tables;
mod unsigned;
mod video;
