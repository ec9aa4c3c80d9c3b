//! The Euler characteristic against counts on the dense grid.

use evm_testkit::{
    GAPS, Rng, Scene, for_all, in_dimensions, noise, scenes, seeds, spread, stretched, topology,
};
use evm_topo::Topology;

fn check<const N: usize>((scene, mut rng): (Scene<N>, Rng)) {
    let [cells] = &scene.cells();
    let (solid, expected) = (cells.to_evm(), topology::euler_characteristic(cells));
    for widest in GAPS {
        let lines = spread(cells.shape, widest, &mut rng);
        assert_eq!(stretched(&solid, &lines).euler_characteristic(), expected, "gaps of {widest}");
        let reals = lines.map(|line| line.iter().map(|&at| at as f64 / 7.0).collect());
        assert_eq!(stretched(&solid, &reals).euler_characteristic(), expected);
    }
}

#[test]
fn it_is_the_alternating_sum_over_the_closed_cells() {
    fn run<const N: usize>() {
        for_all(32, (scenes::<N, 1>(&[30, 400, 2000]), seeds()), check);
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn it_holds_in_high_dimensions_and_on_threads() {
    for_all(2, (noise([3; 6], 0.1), seeds()), check);
    for_all(2, (noise([3, 2, 2, 1, 2, 2, 2, 3], 0.05), seeds()), check);
    for_all(2, (noise([24, 20, 130], 0.4), seeds()), check);
}
