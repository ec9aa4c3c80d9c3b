//! `evm-core` against the naive oracle.

mod boxes;
mod grids;
mod model;
mod sections;
#[cfg(feature = "serde")]
mod serialization;
mod transforms;

/// A random shape of about `cells` cells, with axes of length 1 now and then.
fn shape<const N: usize>(cells: usize, rng: &mut evm_testkit::Rng) -> [usize; N] {
    let side = (cells as f64).powf(1.0 / N as f64) as usize;
    std::array::from_fn(|_| if rng.chance(0.1) { 1 } else { 1 + side / 2 + rng.below(side) })
}

/// Gaps between coordinates that lead to offset frames, ranked frames and wide keys.
const GAPS: [i64; 4] = [1, 9, 1 << 14, 1 << 45];
