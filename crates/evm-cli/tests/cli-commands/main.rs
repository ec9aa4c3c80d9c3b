//! The binary, run as a user runs it.

mod booleans;
mod boundary;
mod classify;
mod components;
mod conventions;
mod info;
mod morphology;
mod queries;
mod render;
mod solids;
mod support;
mod video;
