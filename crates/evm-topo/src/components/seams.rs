//! The contacts across the seams of a periodic solid.
//!
//! A piece on the low face of a periodic axis gets an *image*, one step thick, just beyond the high
//! face. Images get images on the later axes, which fills the edges and corners. Then every contact
//! across seams is a plain contact between blocks that reach a high face.

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Key, Packing, Watch, Width, bytes_of, mapped, paced_indices, par, sort,
    too_many_coordinates, with_key_type,
};

use crate::contacts::{self, Found};
use crate::forest::Forest;

/// Joins in `forest` the labels of the `pieces` that meet when `axes` wrap around. The pieces must
/// be all that reach either face of those axes, and each face must be reached.
pub fn join<K: Key>(
    packing: Packing<K>,
    pieces: &[(u32, Block<K>)],
    (axes, reach): (&[usize], usize),
    forest: &mut Forest,
) -> Result<(), Error> {
    // Ranks leave room for the step beyond, which the solid's own keys may lack.
    let (dims, mut tables) = (packing.dims(), Vec::new());
    for axis in 0..dims {
        let sides =
            |(_, block): &(u32, Block<K>)| [block.lo, block.hi].map(|key| packing.get(key, axis));
        let (mut fields, _hold) = par::held(mapped(pieces, sides)?.into_flattened())?;
        sort::plainly(&mut fields)?;
        fields.dedup();
        fields.shrink_to_fit();
        tables.push(par::held(fields)?);
    }
    let fits = |width: &Width| tables.iter().all(|it| (it.0.len() as u64) < width.capacity(dims));
    let width = [Width::Single, Width::Double, Width::Quadruple].into_iter().find(fits);
    let rank = |piece: usize, axis: usize| {
        let Block { lo, hi } = pieces[piece].1;
        [lo, hi].map(|key| tables[axis].0.partition_point(|&at| at < packing.get(key, axis)) as u64)
    };
    let tops: Vec<_> = axes.iter().map(|&axis| (axis, tables[axis].0.len() as u64 - 1)).collect();
    let labels = mapped(pieces, |piece| piece.0)?;
    with_key_type!(width.ok_or_else(too_many_coordinates)?, To => {
        join_ranked(Packing::<To>::new(dims), &rank, &tops, reach, Labels { labels, forest })
    })
}

/// [`join`] for pieces whose sides on an axis are `rank`, from 0 to the `tops` of periodic axes.
fn join_ranked<K: Key>(
    packing: Packing<K>,
    rank: &dyn Fn(usize, usize) -> [u64; 2],
    tops: &[(usize, u64)],
    reach: usize,
    mut found: Labels<'_>,
) -> Result<(), Error> {
    let (labels, mut blocks) = (&mut found.labels, Vec::new());
    let mut hold = Hold::items::<(u32, Block<K>)>(labels.len())?;
    for pieces in paced_indices(labels.len()) {
        blocks.extend(pieces?.map(|piece| {
            let [lo, hi] = [0, 1].map(|side| packing.pack(|axis| rank(piece, axis)[side]));
            Block { lo, hi }
        }));
    }
    for &(axis, top) in tops {
        for indices in paced_indices(blocks.len()) {
            for index in indices? {
                let Block { lo, hi } = blocks[index];
                if packing.get(lo, axis) == 0 {
                    let (lo, hi) = (packing.set(lo, axis, top), packing.set(hi, axis, top + 1));
                    blocks.push(Block { lo, hi });
                    labels.push(labels[index]);
                }
            }
            hold.grow_to(bytes_of(&blocks) + bytes_of(labels))?;
        }
    }
    let is_high =
        |block: &Block<K>| tops.iter().any(|&(axis, top)| packing.get(block.hi, axis) >= top);
    let mut kept = blocks.iter().map(is_high);
    labels.retain(|_| kept.next() == Some(true));
    blocks.retain(is_high);
    contacts::for_each(packing, &blocks, 0, reach, &mut found)
}

/// Joins the labels of the blocks that touch.
struct Labels<'a> {
    labels: Vec<u32>,
    forest: &'a mut Forest,
}

impl Found for Labels<'_> {
    fn pair(&mut self, a: u32, b: u32) {
        self.forest.join(self.labels[a as usize], self.labels[b as usize]);
    }

    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        self.forest.turn(done, watch)
    }
}
