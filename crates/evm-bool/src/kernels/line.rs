//! One dimension, where a section is a single flag. Chosen for every 1D operation.

use evm_core::Error;
use evm_core::internal::{Hold, Kernel, Key, checkpoint, ran, sort};

use crate::Operation;

pub fn combine<K: Key>([a, b]: [&[K]; 2], operation: Operation) -> Result<Vec<K>, Error> {
    ran(Kernel::Line);
    let _hold = Hold::items::<K>(a.len() + b.len())?;
    let mut out = Vec::new();
    sort::resize(&mut out, a.len() + b.len(), K::ZERO)?;
    // A point is inside an operand when an odd number of its vertices have been passed.
    let (mut i, mut j, mut len) = (0, 0, 0);
    let mut pause = 0;
    while pause < out.len() {
        checkpoint()?;
        pause = out.len().min(pause + (1 << 20));
        while i + j < pause {
            // No key has its guard bit set, so this sorts after all.
            let next = |keys: &[K], index: usize| keys.get(index).copied().unwrap_or(!K::ZERO);
            let (from_a, from_b) = (next(a, i), next(b, j));
            i += usize::from(from_a <= from_b);
            j += usize::from(from_b <= from_a);
            out[len] = from_a.min(from_b);
            len += (operation.on_bits(i, j) ^ len) & 1;
        }
    }
    out.truncate(len);
    Ok(out)
}
