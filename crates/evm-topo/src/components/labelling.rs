//! The components of an untyped solid, held as labelled pieces.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use evm_core::internal::{Block, ContentSum, Key, Measurer, RawEvm, corners, with_key_type};
use evm_core::{CoordType, Quantity};

use super::runs::Runs;
use crate::forest::{Forest, Groups};
use crate::{Connectivity, contacts, density};

/// Components, numbered in the order of their least vertices, whatever the key type.
pub trait Labelling: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn len(&self) -> usize;
    fn content(&self, component: usize) -> &Quantity;
    /// Writes the ordinals of the low and the high corner.
    fn bounds(&self, component: usize, corners: [&mut [i128]; 2]);
    fn piece_count(&self, component: usize) -> usize;
    fn piece(&self, component: usize, index: usize, corners: [&mut [i128]; 2]);
    fn solid(&self, component: usize) -> RawEvm;
    /// The union of the components that `kept` is true of.
    fn select(&self, kept: &[bool]) -> RawEvm;
}

pub fn label(solid: &RawEvm, coord_type: CoordType, joins: Connectivity) -> Arc<dyn Labelling> {
    let solid = density::densest(solid);
    let reach = joins.in_dimension(solid.dims());
    with_key_type!(solid.chart().width(), K => Arc::new(Labelled::<K>::new(solid, coord_type, reach)))
}

/// The union of the bounded components of the space around `solid`.
pub fn cavities(solid: &RawEvm, coord_type: CoordType, joins: Connectivity) -> RawEvm {
    if solid.is_empty() {
        return solid.clone();
    }
    let hull = with_key_type!(solid.chart().width(), K => {
        solid.with_keys(corners::of_blocks(solid.packing::<K>(), &[solid.bounds()]))
    });
    let gaps = label(&solid.xor(&hull), coord_type, joins);
    let ranges: Vec<_> = (0..solid.dims()).map(|axis| solid.range(axis)).collect();
    let (mut min, mut max) = (vec![0; ranges.len()], vec![0; ranges.len()]);
    let is_enclosed = |gap| {
        gaps.bounds(gap, [&mut min, &mut max]);
        ranges.iter().enumerate().all(|(axis, &(lo, hi))| lo < min[axis] && max[axis] < hi)
    };
    gaps.select(&(0..gaps.len()).map(is_enclosed).collect::<Vec<_>>())
}

enum Pieces<K> {
    Runs(Runs<K>),
    Blocks { blocks: Vec<Block<K>>, labels: Vec<u32> },
}

/// Counting needs only the labels; the rest is worked out for all components when first asked for.
struct Labelled<K> {
    solid: RawEvm,
    coord_type: CoordType,
    count: usize,
    pieces: Pieces<K>,
    summaries: OnceLock<Vec<(Quantity, Block<K>)>>,
    groups: OnceLock<Groups<Block<K>>>,
}

impl<K: Key> Labelled<K> {
    fn new(solid: RawEvm, coord_type: CoordType, reach: usize) -> Self {
        let runs = density::lattice(&solid).and_then(|grid| Runs::label(grid, solid.keys(), reach));
        let (count, pieces) = match runs {
            Some(runs) => (runs.count, Pieces::Runs(runs)),
            None => label_blocks(&solid, reach),
        };
        let (summaries, groups) = (OnceLock::new(), OnceLock::new());
        Labelled { solid, coord_type, count, pieces, summaries, groups }
    }

    fn for_each_piece(&self, mut visit: impl FnMut(u32, Block<K>)) {
        match &self.pieces {
            Pieces::Runs(runs) => runs.for_each(self.solid.keys(), visit),
            Pieces::Blocks { blocks, labels } => {
                labels.iter().zip(blocks).for_each(|(&label, &block)| visit(label, block));
            }
        }
    }

    fn summary(&self, component: usize) -> &(Quantity, Block<K>) {
        let summaries = self.summaries.get_or_init(|| {
            let (packing, Block { lo, hi }) = (self.solid.packing(), self.solid.bounds());
            let measurer = Measurer::new(self.solid.chart(), self.coord_type);
            let mut sums = vec![(ContentSum::default(), Block { lo: hi, hi: lo }); self.count];
            self.for_each_piece(|label, piece| {
                let (tally, bounds) = &mut sums[label as usize];
                measurer.add(tally, piece, 0);
                *bounds = packing.hull(*bounds, piece);
            });
            sums.into_iter().map(|(tally, bounds)| (measurer.total(tally), bounds)).collect()
        });
        &summaries[component]
    }

    fn pieces_of(&self, component: usize) -> &[Block<K>] {
        let groups = self.groups.get_or_init(|| {
            let mut groups = Groups::default();
            match &self.pieces {
                Pieces::Runs(runs) => groups.reserve(self.count, runs.labels()),
                Pieces::Blocks { labels, .. } => groups.reserve(self.count, labels.iter().copied()),
            }
            self.for_each_piece(|label, piece| groups.put(label, piece));
            groups
        });
        groups.get(component)
    }

    fn build(&self, pieces: &[Block<K>]) -> RawEvm {
        self.solid.with_keys(corners::of_blocks(self.solid.packing(), pieces))
    }

    fn write(&self, block: Block<K>, corners: [&mut [i128]; 2]) {
        let (chart, packing) = (self.solid.chart(), self.solid.packing());
        for (key, corner) in [block.lo, block.hi].into_iter().zip(corners) {
            for (axis, ordinal) in corner.iter_mut().enumerate() {
                *ordinal = chart.scale(axis).ordinal(packing.get(key, axis));
            }
        }
    }
}

impl<K: Key + UnwindSafe + RefUnwindSafe> Labelling for Labelled<K> {
    fn len(&self) -> usize {
        self.count
    }

    fn content(&self, component: usize) -> &Quantity {
        &self.summary(component).0
    }

    fn bounds(&self, component: usize, corners: [&mut [i128]; 2]) {
        self.write(self.summary(component).1, corners);
    }

    fn piece_count(&self, component: usize) -> usize {
        self.pieces_of(component).len()
    }

    fn piece(&self, component: usize, index: usize, corners: [&mut [i128]; 2]) {
        self.write(self.pieces_of(component)[index], corners);
    }

    fn solid(&self, component: usize) -> RawEvm {
        if self.count == 1 { self.solid.clone() } else { self.build(self.pieces_of(component)) }
    }

    fn select(&self, kept: &[bool]) -> RawEvm {
        let lead = |label: u32| if kept[label as usize] { 1 } else { -1 };
        // One component often holds nearly everything, so the smaller side is the one to build.
        let builds_kept = 0i64
            > match &self.pieces {
                Pieces::Runs(runs) => runs.labels().map(lead).sum(),
                Pieces::Blocks { labels, .. } => labels.iter().copied().map(lead).sum(),
            };
        let mut pieces = Vec::new();
        self.for_each_piece(|label, piece| {
            if kept[label as usize] == builds_kept {
                pieces.push(piece);
            }
        });
        let built = self.build(&pieces);
        if builds_kept { built } else { self.solid.xor(&built) }
    }
}

fn label_blocks<K: Key>(solid: &RawEvm, reach: usize) -> (usize, Pieces<K>) {
    let blocks = solid.blocks::<K>();
    let mut forest = Forest::default();
    forest.grow_to(blocks.len());
    if solid.dims() > 1 {
        contacts::for_each(solid.packing(), &blocks, 0, reach, &mut |a, b| forest.join(a, b));
    }
    let (count, labels) = forest.label();

    let mut least: Vec<(K, u32)> = (0..count as u32).map(|label| (!K::ZERO, label)).collect();
    for (&label, block) in labels.iter().zip(&blocks) {
        least[label as usize].0 = block.lo.min(least[label as usize].0);
    }
    least.sort_unstable_by_key(|&(vertex, _)| vertex);
    let mut ranks = vec![0; count];
    (0..).zip(least).for_each(|(rank, (_, label))| ranks[label as usize] = rank);
    labels.iter_mut().for_each(|label| *label = ranks[*label as usize]);
    (count, Pieces::Blocks { blocks, labels: std::mem::take(labels) })
}
