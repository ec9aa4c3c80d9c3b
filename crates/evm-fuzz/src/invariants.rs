//! What holds for every solid.

use evm_core::AnyEvm;
use evm_core::internal::{RawEvm, solid_of_any, with_keys};

/// The checker behind `Evm::from_vertices`: the vertices increase, and pair up along every axis.
pub(crate) fn check_solid(solid: &AnyEvm) {
    let solid = solid_of_any(solid);
    if !solid.is_empty() {
        let checked = with_keys!(solid, |keys, _layout| {
            RawEvm::checked(solid.chart().clone(), keys.to_vec())
        });
        assert!(checked == Ok(Ok(solid.clone())), "the vertices form no solid");
    }
}
