//! Sections as planes of bits. Chosen when the grid has few words for each vertex, as for scans:
//! the operation on two whole sections is then a short run of vector instructions.

use evm_core::Error;
use evm_core::internal::{Hold, Kernel, Key, Lattice, Sections, Slab, ran, with_vectors};

use crate::Operation;

pub fn combine<K: Key>(
    lattice: &Lattice<K>,
    operands: [&[K]; 2],
    operation: Operation,
) -> Result<Vec<K>, Error> {
    ran(Kernel::BitPlanes);
    let (_hold, word_keys) = (Hold::items::<K>(lattice.words())?, lattice.word_keys());
    lattice.gather("combining bit planes", operands, |slabs| {
        with_vectors!(K, sweep(lattice, &word_keys, slabs, operation))
    })
}

#[inline(always)]
fn sweep<K: Key>(
    lattice: &Lattice<K>,
    word_keys: &[K],
    slabs: [Slab<'_, K>; 2],
    operation: Operation,
) -> Result<Vec<K>, Error> {
    let mut watch = slabs[0].pass.watch();
    let mut out = watch.reserved(slabs[0].keys.len() + slabs[1].keys.len())?;
    let [mut a, mut b] = slabs.map(|slab| Sections::new(lattice, slab));
    let mut section: Vec<u64> =
        a.cells.iter().zip(&b.cells).map(|(&a, &b)| operation.on_bits(a, b)).collect();
    while let Some(position) = [a.next_position(), b.next_position()].into_iter().flatten().min() {
        for operand in [&mut a, &mut b] {
            if operand.next_position() == Some(position) {
                operand.advance()?;
            }
        }
        let (couplet, scratch) = (&mut a.change, &mut b.change);
        for ((changed, cells), (&a, &b)) in
            couplet.iter_mut().zip(&mut section).zip(a.cells.iter().zip(&b.cells))
        {
            let next = operation.on_bits(a, b);
            *changed = std::mem::replace(cells, next) ^ next;
        }
        lattice.differentiate(couplet, scratch);
        lattice
            .push_keys_in_parts(word_keys, position, couplet, &mut out, |out| watch.list(0, out))?;
    }
    Ok(out)
}
