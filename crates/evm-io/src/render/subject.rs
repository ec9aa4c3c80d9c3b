//! The solids to draw: their parts by colour, and their coordinates as fractions of their bounds.

use std::array::from_fn;

use evm_core::internal::{RawEvm, checkpoint, evm_of, from_ordinal};
use evm_core::{CoordType, Evm};
use evm_topo::Topology;

use super::ink::{PALETTE, Rgb};
use super::options::RenderOptions;
use super::scene::Scene;
use crate::base::Result;

/// A solid on the ordinals of its coordinates, which serve for every coordinate type.
pub(super) type Drawn<const N: usize> = Evm<i128, N>;

/// Solids, and the disjoint parts of them that share a colour. With a legend, each has one part.
pub(super) struct Subject<const N: usize> {
    pub solids: Vec<Drawn<N>>,
    pub parts: Vec<(Rgb, Drawn<N>)>,
    pub rulers: [Ruler; N],
}

impl<const N: usize> Subject<N> {
    /// The scene must have `N` axes and not be empty.
    pub fn new(scene: &Scene, options: &RenderOptions) -> Self {
        let rulers = from_fn(|axis| {
            let filled = scene.solids.iter().filter(|solid| !solid.is_empty());
            let ranges = filled.map(|solid| solid.range(axis));
            let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 1));
            Ruler { min, max, coord_type: scene.coord_type }
        });
        let typed = |solid: &RawEvm| -> Drawn<N> { evm_of(solid.clone()) };
        let solids: Vec<_> = scene.solids.iter().map(typed).collect();
        let Some(connectivity) = options.components else {
            let parts = scene.parts.iter().map(|(color, part)| (*color, typed(part)));
            return Self { parts: parts.collect(), solids, rulers };
        };
        let components = solids[0].components_with(connectivity);
        let mut colors = vec![0; components.len()];
        for (rank, component) in components.largest_first().enumerate() {
            colors[component.index()] = rank % PALETTE.len();
        }
        let parts = (0..components.len().min(PALETTE.len()))
            .map(|color| (PALETTE[color], components.select(|part| colors[part.index()] == color)));
        Self { parts: parts.collect(), solids, rulers }
    }

    /// The subject that `change` makes of each solid and each part.
    pub fn map<const M: usize>(
        &self,
        rulers: [Ruler; M],
        change: impl Fn(&Drawn<N>) -> Result<Drawn<M>, evm_core::Error>,
    ) -> Result<Subject<M>> {
        let change = |shape| checkpoint().and_then(|()| change(shape));
        let solids = self.solids.iter().map(change).collect::<Result<_, _>>()?;
        let parts = self.parts.iter().map(|(color, part)| Ok((*color, change(part)?)));
        Ok(Subject { solids, parts: parts.collect::<Result<_>>()?, rulers })
    }

    /// Its first `count` solids alone.
    pub fn first(&self, count: usize) -> Self {
        Self { solids: self.solids[..count].into(), parts: self.parts[..count].into(), ..*self }
    }

    pub fn vertex_count(&self) -> usize {
        self.solids.iter().map(Evm::vertex_count).sum()
    }

    /// Where a point lies in the unit cube that stands for the bounds.
    pub fn locate(&self, point: [i128; N]) -> [f64; N] {
        from_fn(|axis| self.rulers[axis].fraction(point[axis]))
    }
}

/// Measures along one axis from the solid's low end, so that far-off solids keep their detail.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub min: i128,
    pub max: i128,
    pub coord_type: CoordType,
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
