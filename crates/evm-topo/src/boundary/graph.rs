//! The incidence graph of an untyped solid.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use evm_core::Error;
use evm_core::internal::{Block, Chart, Hold, Key, Packing, RawEvm, with_key_type};

use super::facets::Outline;
use super::level::{Across, Level, Link, axes_of};
use crate::forest::Groups;
use crate::lazy::Lazy;

/// An element's dimension and its place among those of that dimension. The solid is the only
/// element of its own dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id {
    /// 0 for a vertex.
    pub dimension: usize,
    /// From 0.
    pub index: usize,
}

/// Boundary elements and their incidence, whatever the key type.
pub trait Graph: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The number of elements of `dimension`.
    fn count(&self, dimension: usize) -> usize;
    /// One bit for each axis that the element spans.
    fn axes(&self, element: Id) -> u32;
    /// The number of its extreme vertices.
    fn vertex_count(&self, element: Id) -> usize;
    /// Writes the ordinals of one of the element's extreme vertices.
    fn vertex(&self, element: Id, vertex: usize, ordinals: &mut [i128]);
    /// The place of that vertex among the elements of dimension 0.
    fn vertex_index(&self, element: Id, vertex: usize) -> usize;
    /// The elements that bound it.
    fn facets(&self, element: Id) -> &[Link];
    /// The places of those that it bounds.
    fn cofacets(&self, element: Id) -> Result<&[u32], Error>;
}

/// The whole boundary, or what Algorithm 4 finds along `order`.
pub fn extract(solid: &RawEvm, order: Option<&[usize]>) -> Result<Arc<dyn Graph>, Error> {
    let (solid, order, across) = match order {
        Some(order) => (solid.permuted(order)?, order.to_vec(), Across::FirstAxis),
        None => (solid.clone(), (0..solid.dims()).collect(), Across::EveryAxis),
    };
    with_key_type!(solid.chart().width(), K => Ok(Arc::new(Levels::<K>::new(&solid, order, across)?)))
}

/// Each list here has an entry for every dimension, that of the solid included.
struct Levels<K> {
    chart: Chart,
    packing: Packing<K>,
    /// The solid's axis that each axis of the keys stands for.
    order: Vec<usize>,
    levels: Vec<Level<K>>,
    down: Vec<Groups<Link>>,
    up: Vec<Lazy<Groups<u32>>>,
    _hold: Hold,
}

impl<K: Key> Levels<K> {
    fn new(solid: &RawEvm, order: Vec<usize>, across: Across) -> Result<Self, Error> {
        let (dims, packing) = (solid.dims(), solid.packing());
        let (mut levels, mut down) = (vec![Level::of_solid(solid.keys(), dims)?], Vec::new());
        let mut bytes = levels[0].bytes();
        let mut hold = Hold::new(bytes)?;
        for above in 0..dims {
            let (below, links) = levels[above].descend(packing, across)?;
            bytes += below.bytes() + links.bytes();
            hold.resize(bytes)?;
            levels.push(below);
            down.push(links);
        }
        down.push(Groups::default());
        levels.reverse();
        down.reverse();
        let up = (0..=dims).map(|_| Lazy::default()).collect();
        Ok(Levels { chart: solid.chart().clone(), packing, order, levels, down, up, _hold: hold })
    }

    fn key(&self, Id { dimension, index }: Id, vertex: usize) -> K {
        let level = &self.levels[dimension];
        match level.outline(index) {
            Outline::Vertices(keys) => keys[vertex],
            Outline::Box(Block { lo, hi }) => {
                let axes = axes_of(level.axes(index)).zip((0..dimension).rev());
                let high = axes.filter(|(_, bit)| vertex >> bit & 1 == 1);
                high.fold(lo, |key, (axis, _)| key ^ (lo ^ hi) & self.packing.mask(axis))
            }
        }
    }
}

impl<K: Key + UnwindSafe + RefUnwindSafe> Graph for Levels<K> {
    fn count(&self, dimension: usize) -> usize {
        self.levels[dimension].len()
    }

    fn axes(&self, element: Id) -> u32 {
        let axes = axes_of(self.levels[element.dimension].axes(element.index));
        axes.map(|axis| 1 << self.order[axis]).sum()
    }

    fn vertex_count(&self, element: Id) -> usize {
        match self.levels[element.dimension].outline(element.index) {
            Outline::Box(_) => 1 << element.dimension,
            Outline::Vertices(keys) => keys.len(),
        }
    }

    fn vertex(&self, element: Id, vertex: usize, ordinals: &mut [i128]) {
        let key = self.key(element, vertex);
        for (axis, &place) in self.order.iter().enumerate() {
            ordinals[place] = self.chart.scale(axis).ordinal(self.packing.get(key, axis));
        }
    }

    fn vertex_index(&self, element: Id, vertex: usize) -> usize {
        self.levels[0].rank(self.key(element, vertex))
    }

    fn facets(&self, Id { dimension, index }: Id) -> &[Link] {
        if index < self.down[dimension].len() { self.down[dimension].get(index) } else { &[] }
    }

    fn cofacets(&self, Id { dimension, index }: Id) -> Result<&[u32], Error> {
        let up = self.up[dimension].get(|| {
            let down = &self.down[dimension + 1];
            let links =
                |above| down.get(above).iter().map(move |to| (to.index() as u32, above as u32));
            let up = Groups::new(self.count(dimension), (0..down.len()).flat_map(links))?;
            Hold::new(up.bytes()).map(|hold| (up, hold))
        })?;
        Ok(up.get(index))
    }
}
