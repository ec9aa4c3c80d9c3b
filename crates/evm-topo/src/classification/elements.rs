//! Boundary elements as the places where one configuration holds.
//!
//! The points that have a given transverse configuration across given axes form a solid in each
//! flat along the other axes. Its extreme vertices are vertices of the whole solid: those with an
//! odd number of such blocks among their orthants. Its components are the elements.

use std::ops::Range;

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Key, Packing, Pass, RawEvm, bytes_of, checkpoint, mapped, paced, paced_indices,
    paced_mut, par, sort, sweep, with_keys,
};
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
#[derive(Debug, Default)]
pub struct Elements {
    /// The transverse configuration of each, and the end of its boxes in `corners`.
    pub elements: Vec<(Configuration, usize)>,
    /// The ranks of the low and the high corner of each box.
    pub corners: Vec<u32>,
    _hold: Hold,
}

/// The axes that an element lies across, a bit for each, and its configuration on them.
type Kind = (usize, Configuration);

/// The elements of one kind, each a range of the blocks.
struct Found<K> {
    kind: Kind,
    blocks: Vec<Block<K>>,
    elements: Vec<Range<usize>>,
    hold: Hold,
}

/// The selected elements of the ranked `solid`.
pub fn elements(solid: &RawEvm, selection: Selection) -> Result<Elements, Error> {
    with_keys!(solid, |keys, packing| of_census(packing, Census::of(keys, packing)?, selection))
}

/// The selected elements of the solid that has this `census`.
pub fn of_census<K: Key>(
    packing: Packing<K>,
    census: Census<K>,
    selection: Selection,
) -> Result<Elements, Error> {
    let is_large = census.vertices.len() >= 1 << 12;
    let kinds = corners_by_kind(census, selection)?;
    let merge = |(kind, corners)| merged(packing, kind, corners);
    let found =
        if is_large { par::try_map(kinds, merge) } else { kinds.into_iter().map(merge).collect() };
    in_order(packing, &found?)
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

/// Corners, with a hold on their memory.
type Corners<K> = (Vec<K>, Hold);

fn corners_by_kind<K: Key>(
    census: Census<K>,
    selection: Selection,
) -> Result<Vec<(Kind, Corners<K>)>, Error> {
    let (mut positions, mut kinds) = (HashMap::new(), Vec::new());
    let mut position_of = |kind| {
        *positions.entry(kind).or_insert_with(|| {
            kinds.push((kind, Vec::new()));
            kinds.len() - 1
        })
    };
    let kinds_of_configuration: Vec<Vec<usize>> = (census.configurations.iter())
        .map(|around| {
            checkpoint()
                .map(|()| kinds_at(around, selection).into_iter().map(&mut position_of).collect())
        })
        .collect::<Result<_, _>>()?;
    let pass = Pass::new("classifying", census.vertices.len() as u64);
    let (mut watch, mut corners) = (pass.watch(), 0);
    for &(key, configuration) in &census.vertices {
        let found = &kinds_of_configuration[configuration as usize];
        found.iter().for_each(|&kind| kinds[kind].1.push(key));
        corners += found.len();
        watch.turn(1, found.len(), || corners * size_of::<K>())?;
    }
    drop(watch);
    kinds.into_iter().map(|(kind, corners)| Ok((kind, par::held(corners)?))).collect()
}

/// The elements of `kind` whose extreme vertices are `corners`.
fn merged<K: Key>(
    packing: Packing<K>,
    kind: Kind,
    (mut corners, mut hold): Corners<K>,
) -> Result<Found<K>, Error> {
    let (dims, across) = (packing.dims(), kind.1.dimension());
    if across == dims {
        let blocks = mapped(&corners, |&key| Block { lo: key, hi: key })?;
        drop(corners);
        hold.resize(blocks.len() * size_of::<(Block<K>, Range<usize>)>())?;
        let mut elements = Vec::with_capacity(blocks.len());
        for places in paced_indices(blocks.len()) {
            elements.extend(places?.map(|at| at..at + 1));
        }
        return Ok(Found { kind, elements, blocks, hold });
    }
    let order = (0..dims).sorted_by_key(|axis| kind.0 >> axis & 1 == 0).collect_vec();
    let inverse = (0..dims).sorted_by_key(|&axis| order[axis]).collect_vec();
    let permuted = |key, order: &[usize]| packing.pack(|axis| packing.get(key, order[axis]));
    for corners in paced_mut(&mut corners) {
        corners?.iter_mut().for_each(|key| *key = permuted(*key, &order));
    }
    sort::all_axes(&mut corners, &mut Vec::new(), packing)?;
    let (blocks, _hold) = par::held(sweep::decompose(&corners, packing, across, Vec::new())?)?;
    drop(corners);
    hold.resize(blocks.len() * size_of::<Block<K>>())?;

    let mut found =
        Found { kind, blocks: Vec::with_capacity(blocks.len()), elements: Vec::new(), hold };
    let along = packing.after(across - 1);
    for flat in blocks.chunk_by(|a, b| (a.lo ^ b.lo) & !along == K::ZERO) {
        let mut labels = labels(packing, flat, across)?.into_iter();
        let mut labelled = mapped(flat, |block| {
            let [lo, hi] = [block.lo, block.hi].map(|key| permuted(key, &inverse));
            (labels.next().unwrap_or(0), Block { lo, hi })
        })?;
        sort::plainly(&mut labelled)?;
        for element in labelled.chunk_by(|a, b| a.0 == b.0) {
            let start = found.blocks.len();
            found.blocks.extend(element.iter().map(|&(_, block)| block));
            found.elements.push(start..found.blocks.len());
        }
        found.hold.grow_to(bytes_of(&found.blocks) + bytes_of(&found.elements))?;
        checkpoint()?;
    }
    Ok(found)
}

/// The face-connected component of each of `blocks`, which lie in one flat across the first axes.
fn labels<K: Key>(
    packing: Packing<K>,
    blocks: &[Block<K>],
    across: usize,
) -> Result<Vec<u32>, Error> {
    if blocks.len() == 1 || across + 1 == packing.dims() {
        return Ok((0..blocks.len() as u32).collect());
    }
    let (along, unit) = (packing.after(across - 1), packing.pack(|axis| (axis < across).into()));
    let thick =
        mapped(blocks, |block| Block { lo: block.lo & along, hi: block.hi & along | unit })?;
    let _hold = Hold::list(&thick)?;
    let mut forest = Forest::default();
    forest.grow_to(blocks.len())?;
    contacts::for_each(packing, &thick, across, 1, &mut forest)?;
    Ok(std::mem::take(forest.label()?.1))
}

fn in_order<K: Key>(packing: Packing<K>, found: &[Found<K>]) -> Result<Elements, Error> {
    let by_kind = found.iter().sorted_unstable_by_key(|found| found.kind).collect_vec();
    let count = found.iter().map(|found| found.elements.len()).sum();
    let (_hold, mut order) = (Hold::items::<(K, [usize; 3])>(count)?, Vec::with_capacity(count));
    for (kind, found) in by_kind.iter().enumerate() {
        let across = found.kind.1.dimension();
        let place =
            |index: usize| (across, found.blocks[found.elements[index].start].lo, kind, index);
        for indices in paced_indices(found.elements.len()) {
            order.extend(indices?.map(place));
        }
    }
    sort::plainly(&mut order)?;
    let ranks = 2 * packing.dims() * found.iter().map(|found| found.blocks.len()).sum::<usize>();
    let hold = Hold::new(count * size_of::<(Configuration, usize)>() + ranks * size_of::<u32>())?;
    let mut all = Elements {
        elements: Vec::with_capacity(count),
        corners: Vec::with_capacity(ranks),
        _hold: hold,
    };
    for stretch in paced(&order) {
        for &(_, _, kind, index) in stretch? {
            let Found { kind, blocks, elements, .. } = by_kind[kind];
            for key in blocks[elements[index].clone()].iter().flat_map(|block| [block.lo, block.hi])
            {
                all.corners.extend((0..packing.dims()).map(|axis| packing.get(key, axis) as u32));
            }
            all.elements.push((kind.1, all.corners.len()));
        }
    }
    Ok(all)
}
