//! What to draw. Put several in a tuple, with `proptest`'s own for numbers: `(scenes(..), 0..N)`.

use std::array::from_fn;
use std::ops::RangeInclusive;

use evm_core::Hyperbox;
use proptest::strategy::{Just, Strategy};

use super::scene::{AnyScene, Scene};
use super::shrink::Drawn;
use crate::solids::sample_boxes;
use crate::{Cells, GAPS, Rng, random_shape};

/// Generators, for choices that need not shrink, such as the points to ask about.
pub fn seeds() -> impl Strategy<Value = Rng> {
    // Neighbouring seeds give unrelated numbers, so shrinking one finds nothing simpler.
    proptest::num::u64::ANY.no_shrink().prop_map(Rng::new)
}

/// Orders of the axes, which shrink to the natural one.
pub fn axis_orders<const N: usize>() -> impl Strategy<Value = [usize; N]> {
    Just(Vec::from_iter(0..N)).prop_shuffle().prop_map(|order| from_fn(|axis| order[axis]))
}

/// Solids of every kind that [`sample`](crate::sample) gives, on a grid of about one of `sizes`
/// cells.
pub fn scenes<const N: usize, const K: usize>(
    sizes: &[usize],
) -> impl Strategy<Value = Scene<N, K>> {
    Drawn(move |rng: &mut Rng| sampled::<N>(sizes, K, rng)).prop_map(AnyScene::typed)
}

/// [`scenes`] of `solids` solids in any of `dimensions`, which go up to 8.
pub fn any_scenes(
    dimensions: RangeInclusive<usize>,
    solids: usize,
    sizes: &[usize],
) -> impl Strategy<Value = AnyScene> {
    let draw = [
        sampled::<1>,
        sampled::<2>,
        sampled::<3>,
        sampled::<4>,
        sampled::<5>,
        sampled::<6>,
        sampled::<7>,
        sampled::<8>,
    ];
    Drawn(move |rng: &mut Rng| {
        let dimension = rng.between(*dimensions.start() as i64, *dimensions.end() as i64);
        draw[dimension as usize - 1](sizes, solids, rng)
    })
}

/// [`scenes`] on a grid of `shape`, or a smaller one once they shrink.
pub fn scenes_in<const N: usize, const K: usize>(
    shape: [usize; N],
) -> impl Strategy<Value = Scene<N, K>> {
    scenes_from(move |rng| (shape, from_fn(|_| sample_boxes(shape, rng))))
}

/// Grids of `shape` whose cells are each filled with the probability `density`.
pub fn noise<const N: usize>(shape: [usize; N], density: f64) -> impl Strategy<Value = Scene<N>> {
    scenes_from(move |rng| (shape, [Cells::from_fn(shape, |_| rng.chance(density)).runs()]))
}

/// The scenes of the shape and the boxes within it that `draw` gives.
pub fn scenes_from<const N: usize, const K: usize>(
    draw: impl Fn(&mut Rng) -> ([usize; N], [Vec<Hyperbox<i64, N>>; K]),
) -> impl Strategy<Value = Scene<N, K>> {
    let scene = move |rng: &mut Rng| {
        let (shape, solids) = draw(rng);
        with_lines(AnyScene::new(shape, &solids), rng)
    };
    Drawn(scene).prop_map(AnyScene::typed)
}

/// The lists of boxes that `draw` gives, which need fit no grid.
pub fn box_lists<const N: usize, const K: usize>(
    draw: impl Fn(&mut Rng) -> [Vec<Hyperbox<i64, N>>; K],
) -> impl Strategy<Value = [Vec<Hyperbox<i64, N>>; K]> {
    let scene = move |rng: &mut Rng| {
        let solids = draw(rng);
        let reach = |axis| solids.iter().flatten().map(|b| b.max()[axis]).fold(1, i64::max);
        AnyScene::new(from_fn(|axis| reach(axis) as usize), &solids)
    };
    Drawn(scene).prop_map(|scene| scene.typed().boxes())
}

fn sampled<const N: usize>(sizes: &[usize], solids: usize, rng: &mut Rng) -> AnyScene {
    let shape = random_shape::<N>(sizes[rng.below(sizes.len())], rng);
    let solids: Vec<_> = (0..solids).map(|_| sample_boxes(shape, rng)).collect();
    with_lines(AnyScene::new(shape, &solids), rng)
}

fn with_lines(scene: AnyScene, rng: &mut Rng) -> AnyScene {
    AnyScene { widest: GAPS[rng.below(GAPS.len())], seed: rng.bits(), ..scene }
}
