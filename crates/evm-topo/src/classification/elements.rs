//! Boundary elements as the places where one configuration holds.
//!
//! The points that have a given transverse configuration across given axes form a solid in each
//! flat along the other axes. Its extreme vertices are vertices of the whole solid: those with an
//! odd number of such blocks among their orthants. Its components are the elements.

use std::ops::Range;

use evm_core::internal::{Block, Key, Packing, RawEvm, par, sort, sweep, with_keys};
use hashbrown::HashMap;
use itertools::Itertools;

use super::Configuration;
use super::census::Census;
use crate::contacts;
use crate::forest::Forest;

/// Which elements are wanted.
#[derive(Clone, Copy)]
pub enum Selection {
    /// Those that lie across this many axes.
    Codimension(usize),
    Pinches,
}

/// Elements, largest dimension first and then by their least points.
#[derive(Default)]
pub struct Elements {
    /// The transverse configuration of each, and the end of its boxes in `corners`.
    pub elements: Vec<(Configuration, usize)>,
    /// The ranks of the low and the high corner of each box.
    pub corners: Vec<u32>,
}

/// The axes that an element lies across, a bit for each, and its configuration on them.
type Kind = (usize, Configuration);

/// The elements of one kind, each a range of the blocks.
struct Found<K> {
    kind: Kind,
    blocks: Vec<Block<K>>,
    elements: Vec<Range<usize>>,
}

/// The selected elements of the ranked `solid`.
pub fn elements(solid: &RawEvm, selection: Selection) -> Elements {
    with_keys!(solid, |keys, packing| {
        let kinds = corners_by_kind(Census::of(keys, packing), selection);
        let merge = |(kind, corners)| merged(packing, kind, corners);
        let is_large = keys.len() >= 1 << 12;
        let found =
            if is_large { par::map(kinds, merge) } else { kinds.into_iter().map(merge).collect() };
        in_order(packing, &found)
    })
}

/// The kinds of selected element that have an extreme vertex at a point of configuration `around`.
fn kinds_at(around: &Configuration, selection: Selection) -> Vec<Kind> {
    let mut kinds = Vec::new();
    match selection {
        Selection::Pinches => {
            around.for_each_pinch(&mut |axes, orthant| {
                kinds.push((axes, around.block(axes, orthant)))
            });
        }
        Selection::Codimension(count) => {
            let subsets = 0..1usize << around.dimension();
            for axes in subsets.clone().filter(|axes| axes.count_ones() as usize == count) {
                let orthants = subsets.clone().filter(|orthant| orthant & axes == 0);
                let blocks = orthants.map(|orthant| around.block(axes, orthant));
                kinds.extend(blocks.filter(Configuration::is_vertex).map(|block| (axes, block)));
            }
        }
    }
    kinds.sort_unstable();
    let counted = kinds.into_iter().dedup_with_count();
    counted.filter_map(|(count, kind)| (count % 2 == 1).then_some(kind)).collect()
}

fn corners_by_kind<K: Key>(census: Census<K>, selection: Selection) -> Vec<(Kind, Vec<K>)> {
    let (mut positions, mut kinds) = (HashMap::new(), Vec::new());
    let mut position_of = |kind| {
        *positions.entry(kind).or_insert_with(|| {
            kinds.push((kind, Vec::new()));
            kinds.len() - 1
        })
    };
    let kinds_of_configuration: Vec<Vec<usize>> = (census.configurations.iter())
        .map(|around| kinds_at(around, selection).into_iter().map(&mut position_of).collect())
        .collect();
    for (key, configuration) in census.vertices {
        for &kind in &kinds_of_configuration[configuration as usize] {
            kinds[kind].1.push(key);
        }
    }
    kinds
}

/// The elements of `kind` whose extreme vertices are `corners`.
fn merged<K: Key>(packing: Packing<K>, kind: Kind, mut corners: Vec<K>) -> Found<K> {
    let (dims, across) = (packing.dims(), kind.1.dimension());
    if across == dims {
        let blocks: Vec<_> = corners.into_iter().map(|key| Block { lo: key, hi: key }).collect();
        return Found { kind, elements: (0..blocks.len()).map(|at| at..at + 1).collect(), blocks };
    }
    let order = (0..dims).sorted_by_key(|axis| kind.0 >> axis & 1 == 0).collect_vec();
    let inverse = (0..dims).sorted_by_key(|&axis| order[axis]).collect_vec();
    let permuted = |key, order: &[usize]| packing.pack(|axis| packing.get(key, order[axis]));
    corners.iter_mut().for_each(|key| *key = permuted(*key, &order));
    sort::all_axes(&mut corners, &mut Vec::new(), packing);
    let blocks = sweep::decompose(&corners, packing, across, Vec::new());

    let mut found = Found { kind, blocks: Vec::with_capacity(blocks.len()), elements: Vec::new() };
    let along = packing.after(across - 1);
    for flat in blocks.chunk_by(|a, b| (a.lo ^ b.lo) & !along == K::ZERO) {
        let restored = flat.iter().map(|block| Block {
            lo: permuted(block.lo, &inverse),
            hi: permuted(block.hi, &inverse),
        });
        let labelled = labels(packing, flat, across).into_iter().zip(restored).sorted_unstable();
        for element in labelled.as_slice().chunk_by(|a, b| a.0 == b.0) {
            let start = found.blocks.len();
            found.blocks.extend(element.iter().map(|&(_, block)| block));
            found.elements.push(start..found.blocks.len());
        }
    }
    found
}

/// The face-connected component of each of `blocks`, which lie in one flat across the first axes.
fn labels<K: Key>(packing: Packing<K>, blocks: &[Block<K>], across: usize) -> Vec<u32> {
    if blocks.len() == 1 || across + 1 == packing.dims() {
        return (0..blocks.len() as u32).collect();
    }
    let (along, unit) = (packing.after(across - 1), packing.pack(|axis| (axis < across).into()));
    let thick =
        blocks.iter().map(|block| Block { lo: block.lo & along, hi: block.hi & along | unit });
    let mut forest = Forest::default();
    forest.grow_to(blocks.len());
    contacts::for_each(packing, &thick.collect_vec(), across, 1, &mut |a, b| forest.join(a, b));
    std::mem::take(forest.label().1)
}

fn in_order<K: Key>(packing: Packing<K>, found: &[Found<K>]) -> Elements {
    let by_kind = found.iter().sorted_unstable_by_key(|found| found.kind).collect_vec();
    let mut order = Vec::new();
    for (kind, found) in by_kind.iter().enumerate() {
        let ranges = found.elements.iter().enumerate();
        let across = found.kind.1.dimension();
        order.extend(
            ranges.map(|(index, range)| (across, found.blocks[range.start].lo, kind, index)),
        );
    }
    order.sort_unstable();
    let mut all = Elements::default();
    for (_, _, kind, index) in order {
        let Found { kind, blocks, elements } = by_kind[kind];
        for key in blocks[elements[index].clone()].iter().flat_map(|block| [block.lo, block.hi]) {
            all.corners.extend((0..packing.dims()).map(|axis| packing.get(key, axis) as u32));
        }
        all.elements.push((kind.1, all.corners.len()));
    }
    all
}
