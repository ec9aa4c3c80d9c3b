//! Which of any solids touch or overlap: the boxes of one side search a tree of the other's.

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::internal::{
    Block, BlockTree, ContentSum, Hold, Key, Measurer, Pass, RawEvm, bytes_of, par,
    too_many_pieces, unify, with_key_type,
};
use evm_core::{CoordType, Error};
use hashbrown::{HashMap, HashSet};

use crate::parts::for_each;
use crate::share::Share;

/// The content that each of `a` shares with each of `b`.
pub fn overlaps(a: &[RawEvm], b: &[RawEvm], coord_type: CoordType) -> Result<Vec<Share>, Error> {
    if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    let all = unify(&a.iter().chain(b).collect::<Vec<_>>())?;
    let (a, b) = all.split_at(a.len());
    with_key_type!(all[0].chart().width(), K => {
        let (probes, targets) = (Pieces::<K>::of(a)?, Pieces::of(b)?);
        probes.shares(&targets, &all[0], coord_type, false)
    })
}

/// The facets on which one of `solids` ends and another begins.
pub fn contacts(solids: &[RawEvm], coord_type: CoordType) -> Result<Vec<Share>, Error> {
    let mut shares = between_boxes(solids, coord_type)?;
    // Where two overlap, their boxes meet inside them too.
    let overlapping = overlaps(solids, solids, coord_type)?.into_iter().map(|of| (of.a, of.b));
    let overlapping: HashSet<_> = overlapping.filter(|(a, b)| a < b).collect();
    shares.retain(|share| !overlapping.contains(&(share.a, share.b)));
    for (a, b) in overlapping {
        let only = |own: u32, other: u32| {
            combine(&solids[own as usize], &solids[other as usize], Operation::Difference, ANY)
        };
        let apart = between_boxes(&[only(a, b)?, only(b, a)?], coord_type)?;
        shares.extend(apart.into_iter().map(|share| Share { a, b, ..share }));
    }
    Ok(shares)
}

fn between_boxes(solids: &[RawEvm], coord_type: CoordType) -> Result<Vec<Share>, Error> {
    if solids.is_empty() {
        return Ok(Vec::new());
    }
    let all = unify(&solids.iter().collect::<Vec<_>>())?;
    with_key_type!(all[0].chart().width(), K => {
        let pieces = Pieces::<K>::of(&all)?;
        pieces.shares(&pieces, &all[0], coord_type, true)
    })
}

/// The boxes of several solids in one chart, each with the index of its solid.
struct Pieces<K> {
    blocks: Vec<Block<K>>,
    labels: Vec<u32>,
    _hold: Hold,
}

impl<K: Key> Pieces<K> {
    fn of(solids: &[RawEvm]) -> Result<Self, Error> {
        let each = for_each("cutting boxes", solids.len(), |at| par::held(solids[at].blocks()?))?;
        let (mut blocks, mut labels) = (Vec::new(), Vec::new());
        for (label, (pieces, _hold)) in each.into_iter().enumerate() {
            blocks.extend(pieces);
            labels.resize(blocks.len(), label as u32);
        }
        if blocks.len() >= BlockTree::<K>::CAPACITY {
            return Err(too_many_pieces());
        }
        Ok(Pieces { _hold: Hold::new(bytes_of(&blocks) + bytes_of(&labels))?, blocks, labels })
    }

    /// What these share with `targets`: facets if they `touch`, and else cells. `like` lends the
    /// chart.
    fn shares(
        &self,
        targets: &Self,
        like: &RawEvm,
        coord_type: CoordType,
        touch: bool,
    ) -> Result<Vec<Share>, Error> {
        if targets.blocks.is_empty() {
            return Ok(Vec::new());
        }
        let (packing, measurer) = (like.packing::<K>(), Measurer::new(like.chart(), coord_type));
        let tree = BlockTree::new(packing, 0, &targets.blocks)?;
        let pass = Pass::new("searching boxes", self.blocks.len() as u64);
        // The stretches do not depend on the threads, so neither does the rounding of floats.
        let stretches = self.blocks.chunks(1 << 12).zip(self.labels.chunks(1 << 12)).collect();
        let tallies = par::try_map(stretches, |(blocks, labels)| {
            let (mut sums, mut pending) = (HashMap::<_, ContentSum>::new(), Vec::new());
            let (mut watch, last) = (pass.watch(), K::WIDTH.capacity(packing.dims()) - 1);
            for (&block, &a) in blocks.iter().zip(labels) {
                let beyond = |axis| last.min(packing.get(block.hi, axis) + u64::from(touch));
                let (probe, mut work) = (Block { hi: packing.pack(beyond), ..block }, 0);
                tree.search(probe, u32::MAX, &mut pending, |number, other| {
                    let (b, common) =
                        (targets.labels[number as usize], packing.common(block, other));
                    let is_flat = |&axis: &usize| packing.get(common.lo ^ common.hi, axis) == 0;
                    let mut flat = (0..packing.dims()).filter(is_flat);
                    match (touch, flat.next(), flat.next()) {
                        (false, ..) => measurer.add(sums.entry((a, b, 0)).or_default(), common, 0),
                        (true, Some(axis), None) if a != b => {
                            let sum = sums.entry((a.min(b), a.max(b), axis as u32)).or_default();
                            measurer.add_facet(sum, common, axis);
                        }
                        _ => {}
                    }
                    work += 1;
                    u32::MAX
                });
                watch.expect(work);
                watch.turn(1 + work, 0, || sums.capacity() * size_of::<(u128, ContentSum)>())?;
            }
            Ok::<_, Error>((Hold::items::<(u128, ContentSum)>(sums.capacity())?, sums))
        })?;
        let mut sums = HashMap::<_, ContentSum>::new();
        for (_hold, tally) in tallies {
            pass.advance(0)?;
            tally.into_iter().for_each(|(key, sum)| sums.entry(key).or_default().absorb(sum));
        }
        let share = |((a, b, axis), sum)| Share { a, b, axis, content: measurer.total(sum) };
        Ok(sums.into_iter().map(share).collect())
    }
}
