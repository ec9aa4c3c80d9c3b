//! The choice between dense and sparse kernels.

use super::{RawEvm, compact};
use crate::internal::bits::Lattice;
use crate::internal::boxes::cut;
use crate::internal::keys::Key;

impl<K: Key> Lattice<K> {
    /// `solids`, which share a chart, with their unused coordinates squeezed out, if samples
    /// suggest that this makes them dense.
    pub fn squeezed(solids: &[&RawEvm], words_per_vertex: usize) -> Option<Vec<RawEvm>> {
        const SAMPLES: usize = 256;
        let packing = solids[0].packing::<K>();
        let vertices: usize = solids.iter().map(|solid| solid.len()).sum();
        if vertices < 16 * SAMPLES || packing.dims() < 2 {
            return None;
        }
        let mut words = 1.0;
        for axis in 0..packing.dims() {
            let sample = |solid: &&RawEvm| {
                let keys = solid.keys::<K>();
                let count = SAMPLES * keys.len() / vertices;
                let field =
                    |index| packing.get(keys[cut::scattered(index, count, keys.len())], axis);
                (0..count).map(field).collect::<Vec<_>>()
            };
            let mut fields: Vec<u64> = solids.iter().flat_map(sample).collect();
            fields.sort_unstable();
            let repeats =
                |times| fields.chunk_by(u64::eq).filter(|run| run.len() == times).count() as f64;
            // Chao's estimate of how many values there are, from those seen once and twice.
            let unseen = repeats(1) * repeats(1) / (2.0 * repeats(2) + 1.0);
            let distinct = fields.chunk_by(u64::eq).count() as f64 + unseen;
            let spans = solids.iter().map(|solid| solid.field_range(axis));
            let positions = distinct.min(spans.map(|(lo, hi)| (hi - lo + 1) as f64).sum());
            words *= if axis + 1 == packing.dims() { (positions / 64.0).ceil() } else { positions };
        }
        (words <= (vertices * words_per_vertex / 2) as f64)
            .then(|| compact(solids, |axis| axis > 0))
    }
}
