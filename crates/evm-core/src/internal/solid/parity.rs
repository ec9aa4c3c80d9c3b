//! Checking that vertices form a model.

use std::hash::{BuildHasher, RandomState};

use super::RawEvm;
use crate::Error;
use crate::internal::keys::{Chart, Key, Packing, PointList, Width, sort, with_key_type};
use crate::internal::work::{Hold, admit, mapped, paced, par};

/// Why some vertices are no model. Vertices are given as ordinals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// This vertex stands twice, or out of order where order was promised.
    Repeated(Vec<i128>),
    /// The line along this axis through this vertex holds an odd number of vertices.
    Unpaired(usize, Vec<i128>),
}

impl RawEvm {
    /// The solid whose extreme vertices are `points`, in any order, or why they form none.
    pub fn from_points(points: PointList) -> Result<Result<RawEvm, Flaw>, Error> {
        admit(points.len())?;
        let chart = points.chart()?;
        with_key_type!(chart.width(), K => {
            let mut keys = points.into_keys::<K>(&chart)?;
            if !sort::is_sorted(&keys, |&key| key)? {
                let _hold = Hold::list(&keys)?;
                sort::all_axes(&mut keys, &mut Vec::new(), Packing::new(chart.dims()))?;
            }
            RawEvm::checked(chart, keys)
        })
    }

    /// The solid of `keys`, whose fields must exist in `chart`, unless they do not increase
    /// strictly or form no model.
    pub fn checked<K: Key>(chart: Chart, keys: Vec<K>) -> Result<Result<RawEvm, Flaw>, Error> {
        admit(keys.len())?;
        let _hold = Hold::list(&keys)?;
        let packing = Packing::<K>::new(chart.dims());
        let ordinals = |key: K| -> Vec<i128> {
            (0..chart.dims())
                .map(|axis| chart.scale(axis).ordinal(packing.get(key, axis)))
                .collect()
        };
        if let Some(pair) = keys.windows(2).find(|pair| pair[0] >= pair[1]) {
            return Ok(Err(Flaw::Repeated(ordinals(pair[1]))));
        }
        for axis in (0..chart.dims()).rev() {
            if let Some(key) = unpaired(&keys, packing, axis)? {
                return Ok(Err(Flaw::Unpaired(axis, ordinals(key))));
            }
        }
        Ok(Ok(RawEvm::new(chart, keys)))
    }
}

/// A vertex whose line along `axis` holds an odd number of them.
fn unpaired<K: Key>(keys: &[K], packing: Packing<K>, axis: usize) -> Result<Option<K>, Error> {
    let line = |&key: &K| key & !packing.mask(axis);
    if keys.len() > 256 && fingerprint(keys, line)? == 0 {
        return Ok(None);
    }
    let odd_lines = sort::cancelled(mapped(keys, line)?, packing)?;
    Ok(odd_lines.first().and_then(|odd| keys.iter().find(|key| line(key) == *odd).copied()))
}

/// The XOR of a freshly seeded 64-bit hash of every `line`: zero if all pair up, and otherwise
/// with a chance of about 2^-64 that no input can raise. It saves a sort for each axis.
fn fingerprint<K: Key>(keys: &[K], line: impl Fn(&K) -> K + Sync) -> Result<u64, Error> {
    let random = RandomState::new();
    let seeds: [u64; 3] = std::array::from_fn(|index| random.hash_one(index) | 1);
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    let hash = |key: K| {
        let words = 1 << (K::WIDTH as u32 - Width::Single as u32);
        (0..words).fold(seeds[0], |state, word| {
            fold(fold(state ^ (key >> (64 * word)).low_u64(), seeds[1]), seeds[2])
        })
    };
    let pieces = keys.chunks(keys.len().div_ceil(par::parts(keys.len(), 1 << 16)));
    let of_piece = |piece: &[K]| {
        let add = |all, keys: &[K]| keys.iter().fold(all, |all, key| all ^ hash(line(key)));
        paced(piece).try_fold(0, |all, keys| keys.map(|keys| add(all, keys)))
    };
    Ok(par::try_map(pieces.collect(), of_piece)?.into_iter().fold(0, |all, piece| all ^ piece))
}
