//! The choice between bit planes and boxes.

use evm_core::internal::{Key, Lattice, RawEvm, with_key_type};

/// Up to here, going through words is quicker than cutting into boxes and finding their contacts.
const WORDS_PER_VERTEX: usize = 16;

/// The lattice of `solid`, if it is dense.
pub fn lattice<K: Key>(solid: &RawEvm) -> Option<Lattice<K>> {
    (solid.len() >> solid.dims() > 2).then(|| {
        Lattice::if_dense(solid.packing(), solid.bounds(), &[solid.keys()], WORDS_PER_VERTEX)
    })?
}

/// `solid`, without its unused coordinates if that should make it dense. Topology ignores them.
pub fn densest(solid: &RawEvm) -> RawEvm {
    let squeezed = with_key_type!(solid.chart().width(), K => match lattice::<K>(solid) {
        Some(_) => None,
        None => Lattice::<K>::squeezed(&[solid], WORDS_PER_VERTEX),
    });
    squeezed.and_then(|mut solids| solids.pop()).unwrap_or_else(|| solid.clone())
}
