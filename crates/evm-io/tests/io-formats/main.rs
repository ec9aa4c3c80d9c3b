//! Reading and writing through the public interface.

mod atlas;
mod errors;
mod evm;
mod files;
mod nifti;
mod npy;
mod raw;
mod scans;
mod support;
mod table;
mod values;
mod volumes;
mod workbook;
mod write_atlas;
