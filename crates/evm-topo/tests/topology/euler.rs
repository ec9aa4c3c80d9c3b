//! The Euler characteristic against counts on the dense grid.

use evm_testkit::{
    Cells, GAPS, Rng, for_seeds, in_dimensions, random_shape, sample, spread, stretched, topology,
};
use evm_topo::Topology;

fn check<const N: usize>(cells: &Cells<N>, rng: &mut Rng) {
    let (solid, expected) = (cells.to_evm(), topology::euler_characteristic(cells));
    for widest in GAPS {
        let lines = spread(cells.shape, widest, rng);
        assert_eq!(stretched(&solid, &lines).euler_characteristic(), expected, "gaps of {widest}");
        let reals = lines.map(|line| line.iter().map(|&at| at as f64 / 7.0).collect());
        assert_eq!(stretched(&solid, &reals).euler_characteristic(), expected);
    }
}

#[test]
fn it_is_the_alternating_sum_over_the_closed_cells() {
    fn run<const N: usize>() {
        for_seeds(32, |rng| {
            check(&sample(random_shape::<N>([30, 400, 2000][rng.below(3)], rng), rng), rng);
        });
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn it_holds_in_high_dimensions_and_on_threads() {
    for_seeds(2, |rng| {
        check(&Cells::from_fn([3; 6], |_| rng.chance(0.1)), rng);
        check(&Cells::from_fn([3, 2, 2, 1, 2, 2, 2, 3], |_| rng.chance(0.05)), rng);
        check(&Cells::from_fn([24, 20, 130], |_| rng.chance(0.4)), rng);
    });
}
