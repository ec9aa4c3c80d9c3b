//! The header, and a label's. Their types are those of the file and never change, whatever the library's do.

use bincode::config::{self, Config};
use evm_core::{AnyEvm, CoordType};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::base::{Affine, Error, Grid, Label, Result, Value};

pub(super) const MAGIC: &[u8] = b"\x89EVM\r\n\x1a\n";
/// The version of a file with one solid, and of one with labels.
pub(super) const PLAIN: u32 = 1;
pub(super) const LABELLED: u32 = 2;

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

/// `None` if it takes too many bytes.
pub(super) fn encode(header: &impl Serialize) -> Option<Vec<u8>> {
    bincode::serde::encode_to_vec(header, encoding()).ok().filter(|bytes| bytes.len() <= MAX_BYTES)
}

pub(super) fn decode<H: DeserializeOwned>(bytes: &[u8]) -> Option<H> {
    let (header, used) =
        bincode::serde::decode_from_slice(bytes.get(..MAX_BYTES).unwrap_or(bytes), encoding())
            .ok()?;
    (used == bytes.len()).then_some(header)
}

/// What the packets of a solid hold.
#[derive(Serialize, Deserialize)]
pub(super) struct Counts {
    coord_type: u8,
    /// The distinct coordinates on each axis. Its length is the dimension.
    pub(super) coordinates: Vec<u64>,
    pub(super) vertices: u64,
}

impl Counts {
    pub(super) fn new(solid: &AnyEvm, coordinates: Vec<u64>) -> Result<Self> {
        let code = TYPES.iter().position(|&known| known == solid.coord_type());
        let code = code.ok_or_else(|| Error::unsupported("the coordinate type has no code"))?;
        Ok(Self { coord_type: code as u8, coordinates, vertices: solid.vertex_count() as u64 })
    }

    pub(super) fn coord_type(&self) -> Option<CoordType> {
        TYPES.get(usize::from(self.coord_type)).copied()
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct LabelHeader {
    pub(super) counts: Counts,
    /// A kind and its bytes, so that a reader can tell a kind that it does not know from damage.
    value: (u8, Vec<u8>),
    name: Option<String>,
    layer: u64,
    color: Option<[u8; 3]>,
    is_text: bool,
}

impl LabelHeader {
    pub(super) fn new(counts: Counts, label: &Label) -> Self {
        let value = match label.value {
            Value::Integer(whole) => (0, whole.to_le_bytes().into()),
            Value::Real(real) => (1, (real + 0.0).to_le_bytes().into()),
            Value::Color(color) => (2, color.into()),
        };
        let Label { layer, color, is_text, .. } = *label;
        Self { counts, value, name: label.name.clone(), layer: layer as u64, color, is_text }
    }

    /// `None` if a field is not valid.
    pub(super) fn into_label(self, solid: AnyEvm) -> Result<Option<Label>> {
        let Self { value: (kind, bytes), name, layer, color, is_text, .. } = self;
        let value = match kind {
            0 => bytes.try_into().ok().map(i128::from_le_bytes).map(Value::Integer),
            1 => bytes.try_into().ok().map(f64::from_le_bytes).map(Value::Real),
            2 => bytes.try_into().ok().map(Value::Color),
            _ => {
                let cause = format!("a label's value is of kind {kind}, which is not known");
                return Err(Error::unsupported(cause).with_advice("read it with a newer release"));
            }
        };
        let valid = value.filter(|value| value.to_f64().is_finite()).zip(layer.try_into().ok());
        Ok(valid.map(|(value, layer)| Label {
            name,
            layer,
            color,
            is_text,
            ..Label::new(value, solid)
        }))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) counts: Counts,
    extent: Option<Vec<(i64, i64)>>,
    spacing: Option<Vec<f64>>,
    units: Option<Vec<String>>,
    affine: Option<([f64; 3], Vec<[f64; 3]>)>,
    tags: Vec<(String, String)>,
}

impl Header {
    pub(super) fn new(counts: Counts, grid: &Grid) -> Self {
        // Adding zero turns -0 into 0, which is equal to it and must have the same bytes.
        let plain = |vector: &[f64; 3]| vector.map(|x| x + 0.0);
        Self {
            counts,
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
        }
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
