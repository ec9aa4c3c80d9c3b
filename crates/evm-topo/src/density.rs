//! Making a solid dense, where that helps.

use evm_core::Error;
use evm_core::internal::{RawEvm, Task, with_key_type};

/// Whether topology takes `solid` as bit planes.
pub fn is_dense(solid: &RawEvm) -> bool {
    with_key_type!(solid.chart().width(), K => Task::Topology.lattice_of::<K>(solid).is_some())
}

/// `solid`, without its unused coordinates if that should make it dense. Topology ignores them.
pub fn densest(solid: &RawEvm) -> Result<RawEvm, Error> {
    let squeezed = if is_dense(solid) { None } else { Task::Topology.squeezed(&[solid])? };
    Ok(squeezed.and_then(|mut solids| solids.pop()).unwrap_or_else(|| solid.clone()))
}
