//! The solid to draw: its parts by colour, and its coordinates as fractions of its bounds.

use std::array::from_fn;

use evm_core::internal::{evm_of, from_ordinal, solid_of_any};
use evm_core::{CoordType, Evm};
use evm_topo::Topology;

use super::ink::{PALETTE, Rgb};
use super::options::RenderOptions;
use crate::base::Model;

/// A solid on the ordinals of its coordinates, which serve for every coordinate type.
pub(super) type Drawn<const N: usize> = Evm<i128, N>;

/// A solid, and the parts of it that share a colour.
pub(super) struct Subject<const N: usize> {
    pub whole: Drawn<N>,
    pub parts: Vec<(Rgb, Drawn<N>)>,
    pub rulers: [Ruler; N],
}

impl<const N: usize> Subject<N> {
    /// The model must have `N` axes and not be empty.
    pub fn new(model: &Model, options: &RenderOptions) -> Self {
        let solid = solid_of_any(model.solid());
        let rulers = from_fn(|axis| {
            let (min, max) = solid.range(axis);
            Ruler { min, max, coord_type: model.solid().coord_type() }
        });
        let whole: Drawn<N> = evm_of(solid.clone());
        let Some(connectivity) = options.components else {
            return Self { parts: vec![(PALETTE[0], whole.clone())], whole, rulers };
        };
        let components = whole.components_with(connectivity);
        let mut colors = vec![0; components.len()];
        for (rank, component) in components.largest_first().enumerate() {
            colors[component.index()] = rank % PALETTE.len();
        }
        let parts = (0..components.len().min(PALETTE.len()))
            .map(|color| (PALETTE[color], components.select(|part| colors[part.index()] == color)));
        Self { parts: parts.collect(), whole, rulers }
    }

    /// Where a point lies in the unit cube that stands for the bounds.
    pub fn locate(&self, point: [i128; N]) -> [f64; N] {
        from_fn(|axis| self.rulers[axis].fraction(point[axis]))
    }
}

/// Measures along one axis from the solid's low end, so that far-off solids keep their detail.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    min: i128,
    max: i128,
    coord_type: CoordType,
}

impl Ruler {
    /// A ruler over the ordinals 0 to 1.
    pub const UNIT: Self = Self { min: 0, max: 1, coord_type: CoordType::I128 };

    /// Half the distance from the low end: the whole may be more than a float holds.
    fn half_offset(&self, ordinal: i128) -> f64 {
        if self.coord_type.is_float() {
            from_ordinal::<f64>(ordinal) / 2.0 - from_ordinal::<f64>(self.min) / 2.0
        } else {
            ordinal.abs_diff(self.min) as f64 / 2.0
        }
    }

    pub fn half_span(&self) -> f64 {
        self.half_offset(self.max).max(f64::MIN_POSITIVE)
    }

    pub fn fraction(&self, ordinal: i128) -> f64 {
        self.half_offset(ordinal) / self.half_span()
    }

    pub fn ends(&self) -> [i128; 2] {
        [self.min, self.max]
    }

    /// The coordinate as text.
    pub fn spell(&self, ordinal: i128) -> String {
        match self.coord_type {
            CoordType::U128 => from_ordinal::<u128>(ordinal).to_string(),
            CoordType::F32 => format!("{:?}", from_ordinal::<f64>(ordinal) as f32),
            CoordType::F64 => format!("{:?}", from_ordinal::<f64>(ordinal)),
            _ => ordinal.to_string(),
        }
    }
}
