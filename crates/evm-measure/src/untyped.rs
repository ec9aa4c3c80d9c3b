//! The measures of an untyped solid, whose ordinals are those of `coord_type`.

use evm_core::internal::{RawEvm, attempted, with_key_type};
use evm_core::{CoordType, Error, Quantity};

use crate::{Measures, bit_planes, boxes};

/// Every measure.
pub fn measures(solid: &RawEvm, coord_type: CoordType) -> Result<Measures, Error> {
    with_key_type!(solid.chart().width(), K => {
        attempted(bit_planes::measures::<K>(solid, coord_type))?
            .map_or_else(|| boxes::measures::<K>(solid, coord_type), Ok)
    })
}

/// The content alone.
pub fn content(solid: &RawEvm, coord_type: CoordType) -> Result<Quantity, Error> {
    with_key_type!(solid.chart().width(), K => {
        attempted(bit_planes::measures::<K>(solid, coord_type))?
            .map_or_else(|| boxes::content::<K>(solid, coord_type, 0), |all| Ok(all.content))
    })
}

/// The measures of a solid, from those of the same with its axes [permuted](RawEvm::permuted).
pub fn unpermuted(turned: Measures, order: &[usize]) -> Measures {
    let mut boundary_per_axis = turned.boundary_per_axis.clone();
    for (&axis, boundary) in order.iter().zip(turned.boundary_per_axis) {
        boundary_per_axis[axis] = boundary;
    }
    Measures { boundary_per_axis, ..turned }
}

/// The measures of so many cells, with so many facets across each axis.
pub fn measures_of(cells: u64, facets: &[u64]) -> Measures {
    let boundary_per_axis = facets.iter().map(|&count| u128::from(count).into()).collect();
    Measures { content: u128::from(cells).into(), boundary_per_axis }
}
