//! The sizes of blocks, roughly.

use evm_core::Error;
use evm_core::internal::{Block, Hold, Key, Packing, mapped, sort};

/// The product of the sides of `block`, in fields.
#[inline]
pub fn size<K: Key>(packing: Packing<K>, block: Block<K>) -> f64 {
    let sides = block.hi.minus(block.lo);
    (0..packing.dims()).map(|axis| packing.get(sides, axis) as i64 as f64).product()
}

/// Sorts `blocks` by falling size, equal ones in their order.
pub fn largest_first<K: Key>(packing: Packing<K>, blocks: &mut [Block<K>]) -> Result<(), Error> {
    let mut indices = 0usize..;
    let place = |&block: &Block<K>| (!size(packing, block).to_bits(), indices.next().unwrap_or(0));
    let mut order = mapped(blocks, place)?;
    let _hold = Hold::list(&order)?;
    sort::plainly(&mut order)?;
    let sorted = mapped(&order, |&(_, index)| blocks[index])?;
    blocks.copy_from_slice(&sorted);
    Ok(())
}
