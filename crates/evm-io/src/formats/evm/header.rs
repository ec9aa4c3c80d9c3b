//! The header. Its types are those of the file and never change, whatever the library's do.

use bincode::config::{self, Config};
use evm_core::CoordType;
use serde::{Deserialize, Serialize};

use crate::base::{Affine, Error, Grid, Result};

pub(super) const MAGIC: &[u8] = b"\x89EVM\r\n\x1a\n";
pub(super) const VERSION: u32 = 1;

/// A type's code is its position here.
const TYPES: [CoordType; 12] = {
    use CoordType::*;
    [I8, I16, I32, I64, I128, U8, U16, U32, U64, U128, F32, F64]
};

const MAX_BYTES: usize = 1 << 20;

fn encoding() -> impl Config {
    config::standard()
        .with_little_endian()
        .with_variable_int_encoding()
        .with_limit::<{ 16 * MAX_BYTES }>()
}

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    coord_type: u8,
    /// The distinct coordinates on each axis. Its length is the dimension.
    pub(super) coordinates: Vec<u64>,
    pub(super) vertices: u64,
    extent: Option<Vec<(i64, i64)>>,
    spacing: Option<Vec<f64>>,
    units: Option<Vec<String>>,
    affine: Option<([f64; 3], Vec<[f64; 3]>)>,
    tags: Vec<(String, String)>,
}

impl Header {
    pub(super) fn new(
        coord_type: CoordType,
        coordinates: Vec<u64>,
        vertices: u64,
        grid: &Grid,
    ) -> Result<Self> {
        let code = TYPES.iter().position(|&known| known == coord_type);
        // Adding zero turns -0 into 0, which is equal to it and must have the same bytes.
        let plain = |vector: &[f64; 3]| vector.map(|x| x + 0.0);
        Ok(Self {
            coord_type: code.ok_or_else(|| Error::unsupported("the coordinate type has no code"))?
                as u8,
            coordinates,
            vertices,
            extent: grid
                .extent
                .as_ref()
                .map(|extent| extent.iter().map(|range| (range.start, range.end)).collect()),
            spacing: grid.spacing.clone(),
            units: grid.units.clone(),
            affine: grid
                .affine
                .as_ref()
                .map(|affine| (plain(&affine.origin), affine.steps.iter().map(plain).collect())),
            tags: grid.tags.clone().into_iter().collect(),
        })
    }

    pub(super) fn encode(&self) -> Result<Vec<u8>> {
        let bytes = bincode::serde::encode_to_vec(self, encoding())
            .ok()
            .filter(|bytes| bytes.len() <= MAX_BYTES);
        bytes.ok_or_else(|| Error::unsupported("the grid's units and tags take more than 1 MiB"))
    }

    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let (header, used) =
            bincode::serde::decode_from_slice(bytes.get(..MAX_BYTES).unwrap_or(bytes), encoding())
                .ok()?;
        (used == bytes.len()).then_some(header)
    }

    pub(super) fn coord_type(&self) -> Option<CoordType> {
        TYPES.get(usize::from(self.coord_type)).copied()
    }

    pub(super) fn into_grid(self) -> Grid {
        Grid {
            extent: self
                .extent
                .map(|extent| extent.into_iter().map(|(start, end)| start..end).collect()),
            spacing: self.spacing,
            units: self.units,
            affine: self.affine.map(|(origin, steps)| Affine::new(origin, steps)),
            tags: self.tags.into_iter().collect(),
        }
    }
}
