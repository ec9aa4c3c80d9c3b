//! The Euler characteristic of any solid, from its boxes and their contacts.
//!
//! With coordinates doubled, an even one stands for a point, which counts 1, and an odd one for the
//! open interval after it, which counts −1. A block counts the product of its axes' sums, and
//! counts add up. So each closed block adds what is left of it without the closed blocks before it.

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Kernel, Key, Packing, Pass, RawEvm, Width, carve, compact, par, ran,
    too_many_coordinates, with_key_type, with_keys,
};

use crate::contacts;
use crate::forest::Groups;

/// `solid` must not be empty.
pub fn characteristic(solid: &RawEvm) -> Result<i64, Error> {
    ran(Kernel::Boxes);
    let dims = solid.dims();
    let width_to_double = |solid: &RawEvm, widths: &[Width]| {
        let spans = (0..dims).map(|axis| solid.field_range(axis)).map(|(lo, hi)| hi - lo);
        let widest = spans.max().unwrap_or(0);
        widths.iter().copied().find(|width| widest < width.capacity(dims) / 2)
    };
    let (solid, width) = match width_to_double(solid, &[Width::Single, solid.chart().width()]) {
        Some(width) => (solid.clone(), width),
        None => {
            let ranked = compact(&[solid], |_| true)?.swap_remove(0);
            let width = width_to_double(&ranked, &[Width::Single, Width::Double, Width::Quadruple]);
            (ranked, width.ok_or_else(too_many_coordinates)?)
        }
    };
    with_key_type!(width, K => of_blocks(Packing::<K>::new(dims), &par::held(doubled_blocks(&solid)?)?.0))
}

fn doubled_blocks<To: Key>(solid: &RawEvm) -> Result<Vec<Block<To>>, Error> {
    let to = Packing::<To>::new(solid.dims());
    with_keys!(solid, |_, from| {
        let origin = solid.bounds::<K>().lo;
        let double = |key: K| to.pack(|axis| 2 * from.get(key.minus(origin), axis));
        let blocks = solid.blocks::<K>()?;
        let _hold = Hold::list(&blocks)?;
        par::mapped(&blocks, |block| Block { lo: double(block.lo), hi: double(block.hi) })
    })
}

fn of_blocks<K: Key>(packing: Packing<K>, blocks: &[Block<K>]) -> Result<i64, Error> {
    let mut pairs = Vec::new();
    contacts::for_each(packing, blocks, 0, packing.dims(), &mut pairs)?;
    let pairs = par::held(pairs)?;
    let earlier = Groups::new(blocks.len(), pairs.0.iter().copied())?;
    drop(pairs);
    let (_hold, pass) =
        (Hold::new(earlier.bytes())?, Pass::new("adding up boxes", blocks.len() as u64));

    let odd = packing.pack(|_| 1);
    let closed = |index: usize| Block { lo: blocks[index].lo, hi: blocks[index].hi | odd };
    let count = |piece: &Block<K>| {
        if (piece.lo ^ piece.hi) & odd != odd {
            return 0;
        }
        (0..packing.dims()).map(|axis| 1 - 2 * (packing.get(piece.lo, axis) & 1) as i64).product()
    };
    let share = blocks.len().div_ceil(par::parts(blocks.len(), 1 << 11));
    let sums = par::try_map((0..blocks.len()).step_by(share).collect(), |start| {
        let (mut holes, mut pieces, mut watch, mut sum) = (Vec::new(), Vec::new(), pass.watch(), 0);
        for index in start..blocks.len().min(start + share) {
            sum += match earlier.get(index) {
                [] => 1,
                [_] => 0,
                others => {
                    holes.clear();
                    holes.extend(others.iter().map(|&other| closed(other as usize)));
                    pieces.clear();
                    carve::uncovered(
                        packing,
                        0,
                        closed(index),
                        &mut holes,
                        &mut pieces,
                        &mut watch,
                    )?;
                    pieces.iter().map(count).sum()
                }
            };
            watch.turn(1, 0, || 0)?;
        }
        Ok::<i64, Error>(sum)
    })?;
    Ok(sums.into_iter().sum())
}
