//! The checks that the fuzzers in `fuzz/` run. This crate's tests run them on seeded input.
//!
//! Each takes any bytes, panics at a fault, and tells whether the bytes were accepted.

#![allow(clippy::missing_panics_doc, reason = "a panic here is a fault found")]

mod booleans;
mod files;
mod invariants;
mod parsers;

pub use booleans::booleans;
pub use parsers::{
    dicom, evm, gds, metaimage, mgh, mrc, nifti, npy, nrrd, pictures, selector, table, tiff,
    voxels, workbook,
};
