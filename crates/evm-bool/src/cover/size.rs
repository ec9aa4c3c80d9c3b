//! The sizes of blocks, roughly.

use evm_core::Error;
use evm_core::internal::{Block, Hold, Key, Packing, sort};

/// The product of the sides of `block`, in fields.
#[inline]
pub fn size<K: Key>(packing: Packing<K>, block: Block<K>) -> f64 {
    let sides = block.hi.minus(block.lo);
    (0..packing.dims()).map(|axis| packing.get(sides, axis) as i64 as f64).product()
}

/// Sorts `blocks` by falling size, equal ones in their order.
pub fn largest_first<K: Key>(packing: Packing<K>, blocks: &mut [Block<K>]) -> Result<(), Error> {
    let _hold = Hold::items::<(u64, usize, Block<K>)>(blocks.len())?;
    let place = |(index, &block)| (!size(packing, block).to_bits(), index);
    let mut order: Vec<(u64, usize)> = blocks.iter().enumerate().map(place).collect();
    sort::plainly(&mut order)?;
    let sorted: Vec<_> = order.iter().map(|&(_, index)| blocks[index]).collect();
    blocks.copy_from_slice(&sorted);
    Ok(())
}
