//! Making a solid dense, where that helps.

use evm_core::Error;
use evm_core::internal::{RawEvm, Task, with_key_type};

/// `solid`, without its unused coordinates if that should make it dense. Topology ignores them.
pub fn densest(solid: &RawEvm) -> Result<RawEvm, Error> {
    let is_dense =
        with_key_type!(solid.chart().width(), K => Task::Topology.lattice_of::<K>(solid).is_some());
    let squeezed = if is_dense { None } else { Task::Topology.squeezed(&[solid])? };
    Ok(squeezed.and_then(|mut solids| solids.pop()).unwrap_or_else(|| solid.clone()))
}
