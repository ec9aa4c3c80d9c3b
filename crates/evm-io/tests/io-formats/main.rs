//! Reading and writing through the public interface.

mod evm;
mod files;
mod nifti;
mod npy;
mod support;
mod table;
