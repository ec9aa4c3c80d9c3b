//! Sections as planes of bits. Chosen when the grid has few words for each vertex, as for scans:
//! the operation on two whole sections is then a short run of vector instructions.

use evm_core::internal::{Block, Key, Lattice, Meter, Packing, Sections, Slab, par, with_vectors};

use crate::Operation;

/// Up to here, sweeping words is quicker than sweeping boxes.
pub const WORDS_PER_VERTEX: usize = 12;

pub fn lattice<K: Key>(
    packing: Packing<K>,
    bounds: Block<K>,
    operands: [&[K]; 2],
) -> Option<Lattice<K>> {
    // In 2D the rival is the quicker `plane` kernel, and a few boxes are not worth the planes.
    let is_tiny = (operands[0].len() + operands[1].len()) >> packing.dims() <= 8;
    let words_per_vertex = if packing.dims() == 2 { 1 } else { WORDS_PER_VERTEX };
    (!is_tiny).then(|| Lattice::if_dense(packing, bounds, &operands, words_per_vertex))?
}

pub fn combine<K: Key>(
    lattice: &Lattice<K>,
    operands: [&[K]; 2],
    operation: Operation,
    meter: &Meter,
) -> Vec<K> {
    let word_keys = lattice.word_keys();
    par::concat(lattice.in_slabs(operands, |slabs| {
        with_vectors!(K, sweep(lattice, &word_keys, slabs, operation, meter))
    }))
}

#[inline(always)]
fn sweep<K: Key>(
    lattice: &Lattice<K>,
    word_keys: &[K],
    slabs: [Slab<'_, K>; 2],
    operation: Operation,
    meter: &Meter,
) -> Vec<K> {
    let mut tab = meter.tab();
    let mut out = Vec::with_capacity(slabs[0].keys.len() + slabs[1].keys.len());
    let [mut a, mut b] = slabs.map(|slab| Sections::new(lattice, slab));
    let mut section: Vec<u64> =
        a.cells.iter().zip(&b.cells).map(|(&a, &b)| operation.on_bits(a, b)).collect();
    while let Some(position) = [a.next_position(), b.next_position()].into_iter().flatten().min() {
        for operand in [&mut a, &mut b] {
            if operand.next_position() == Some(position) {
                operand.advance();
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
        lattice.push_keys(word_keys, position, couplet, &mut out);
        if !tab.covers(out.len()) {
            break;
        }
    }
    out
}
