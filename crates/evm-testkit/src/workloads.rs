//! Lists of boxes.

use evm_core::{Coord, Hyperbox};

use crate::Rng;

/// The box between two corners that are known to be in order.
pub fn hyperbox<T: Coord, const N: usize>(min: [T; N], max: [T; N]) -> Hyperbox<T, N> {
    Hyperbox::new(min, max).expect("the corners are in order")
}

/// The benchmarks' *random boxes*: `count` boxes with sides uniform in 1 to 100, and low corners
/// uniform in a cube of side `100 · count^(1/N)`.
pub fn random_boxes<const N: usize>(count: usize, rng: &mut Rng) -> Vec<Hyperbox<i64, N>> {
    let side = (100.0 * (count as f64).powf(1.0 / N as f64)).round() as i64;
    let random_box = |_| {
        let min: [i64; N] = std::array::from_fn(|_| rng.between(0, side - 1));
        hyperbox(min, min.map(|low| low + rng.between(1, 100)))
    };
    (0..count).map(random_box).collect()
}

/// `count` boxes within a grid of `shape`, with sides up to `longest`.
pub fn random_boxes_in<const N: usize>(
    shape: [usize; N],
    count: usize,
    longest: usize,
    rng: &mut Rng,
) -> Vec<Hyperbox<i64, N>> {
    let random_box = |_| {
        let sides = shape.map(|len| 1 + rng.below(longest.min(len)));
        let min: [i64; N] =
            std::array::from_fn(|axis| rng.below(shape[axis] - sides[axis] + 1) as i64);
        hyperbox(min, std::array::from_fn(|axis| min[axis] + sides[axis] as i64))
    };
    (0..count).map(random_box).collect()
}

/// `count` slabs across `axis`, each `step` thick and as far from the next.
pub fn slabs<const N: usize>(axis: usize, count: i64, step: i64) -> Vec<Hyperbox<i64, N>> {
    let slab = |index: i64| {
        let (mut min, mut max) = ([0; N], [2 * count * step; N]);
        (min[axis], max[axis]) = (2 * index * step, (2 * index + 1) * step);
        hyperbox(min, max)
    };
    (0..count).map(slab).collect()
}
