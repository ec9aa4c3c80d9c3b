//! Components and cavities against flood fill.

use evm_bool::Boolean;
use evm_core::Evm;
use evm_testkit::proptest::strategy::Strategy;
use evm_testkit::{
    Cells, Rng, Scene, checkerboard, for_all, hyperbox, in_dimensions, noise, scenes, seeds,
    stretched, topology,
};
use evm_topo::{Components, Connectivity, Topology, reference};

use crate::solid_of;

/// Checks `cases` of `scenes`, each at some connectivity.
fn check_all<const N: usize>(cases: u32, scenes: impl Strategy<Value = Scene<N>>) {
    for_all(cases, (scenes, 1..=N, seeds()), |(scene, k, mut rng)| check(&scene, k, &mut rng));
}

fn check<const N: usize>(scene: &Scene<N>, k: usize, rng: &mut Rng) {
    let ([cells], lines) = (&scene.cells(), scene.lines());
    let expected = topology::components(cells, k);
    let solid = stretched(&cells.to_evm(), &lines);
    let components = solid.components_with(Connectivity::new(k).unwrap());
    compare(scene, &components, &expected, rng);
}

fn compare<const N: usize>(
    scene: &Scene<N>,
    components: &Components<i64, N>,
    expected: &[Vec<[i64; N]>],
    rng: &mut Rng,
) {
    let ([cells], lines) = (&scene.cells(), scene.lines());
    assert_eq!(components.len(), expected.len());

    let stride = 1 + expected.len() / 12;
    for (component, cells) in components.iter().zip(expected).step_by(stride) {
        let built = stretched(&solid_of(cells), &lines);
        assert_eq!(component.to_evm(), built);
        assert_eq!(Some(component.bounds()), built.bounds());
        assert_eq!(Evm::from_boxes(component.boxes()), built);
        let side = |cell: &[i64; N], axis: usize| {
            (lines[axis][cell[axis] as usize + 1] - lines[axis][cell[axis] as usize]) as u128
        };
        let content = cells.iter().try_fold(0u128, |sum, cell| {
            sum.checked_add((0..N).map(|axis| side(cell, axis)).try_fold(1, u128::checked_mul)?)
        });
        assert_eq!(component.content().to_u128(), content);
    }

    let kept: Vec<bool> = expected.iter().map(|_| rng.chance(0.5)).collect();
    let mut rest = Cells::from_fn(cells.shape, |_| false);
    for &cell in expected.iter().zip(&kept).filter(|(_, kept)| **kept).flat_map(|(cells, _)| cells)
    {
        rest.filled[cells.index(cell).unwrap()] = true;
    }
    let selected = components.select(|component| kept[component.index()]);
    assert_eq!(selected, stretched(&rest.to_evm(), &lines));
}

#[test]
fn components_are_those_of_flood_fill() {
    fn run<const N: usize>() {
        check_all(48, scenes::<N, 1>(&[30, 400, 3000]));
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

fn check_periodic<const N: usize>(cases: u32, scenes: impl Strategy<Value = Scene<N>>) {
    for_all(cases, (scenes, 1..=N, seeds()), |(scene, k, mut rng)| {
        let ([cells], [solid], lines) = (&scene.cells(), scene.solids(), scene.lines());
        let axes: Vec<_> = (0..N).rev().filter(|_| rng.chance(0.7)).collect();
        let corner = |at: [usize; N]| std::array::from_fn(|axis| lines[axis][at[axis]]);
        let extent = hyperbox(corner([0; N]), corner(cells.shape));
        let found = solid.periodic_components(Connectivity::new(k).unwrap(), &extent, &axes);
        compare(&scene, &found.unwrap(), &topology::periodic_components(cells, k, &axes), &mut rng);
    });
}

#[test]
fn periodic_components_are_those_of_a_flood_that_wraps() {
    fn run<const N: usize>() {
        check_periodic(48, scenes::<N, 1>(&[4, 30, 400, 3000]));
        // Few cells leave components that only an edge or a corner of the extent joins.
        let density = 1.0 / (1 << N) as f64;
        check_periodic(48, noise([4; N], density / 2.0));
        check_periodic(48, noise::<N>(std::array::from_fn(|axis| [5, 1, 2][axis % 3]), density));
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
    check_periodic(6, noise([24, 20, 130], 0.12));
    check_periodic(6, noise([9; 4], 0.04));
}

#[test]
fn a_seam_may_lie_at_the_end_of_the_coordinates() {
    for (min, max) in [(i128::MIN, i128::MAX), (0, i64::MAX.into()), (-1 << 30, (1 << 30) - 1)] {
        let ends = [hyperbox([min; 2], [min + 1; 2]), hyperbox([max - 1; 2], [max; 2])];
        let (solid, extent) = (Evm::from_boxes(ends), hyperbox([min; 2], [max; 2]));
        let count = |joins| solid.periodic_components(joins, &extent, &[0, 1]).unwrap().len();
        assert_eq!([Connectivity::FACE, Connectivity::FULL].map(count), [2, 1]);
    }
}

#[test]
fn bad_periodic_axes_are_refused() {
    let (bar, extent) = (Evm::from(hyperbox([0, 0], [4, 9])), hyperbox([0, 0], [4, 4]));
    let on = |axes: &[usize]| bar.periodic_components(Connectivity::FACE, &extent, axes);
    assert_eq!(on(&[0]).unwrap().len(), 1);
    assert!(matches!(on(&[2]), Err(evm_core::Error::NoSuchAxis { axis: 2, .. })));
    assert!(on(&[0, 0]).unwrap_err().to_string().contains("axis 0 is named twice"));
    assert!(on(&[1]).unwrap_err().to_string().contains("beyond the extent on periodic axis 1"));
}

#[test]
fn the_reference_finds_the_same_in_the_same_order() {
    fn run<const N: usize>() {
        for_all(24, scenes::<N, 1>(&[300]), |scene| {
            let [cells] = scene.cells();
            let plain = reference::components(&(&cells.to_evm()).into());
            let plain: Vec<_> = plain.iter().map(|list| list.to_evm().unwrap()).collect();
            let flooded: Vec<_> =
                topology::components(&cells, 1).iter().map(|c| solid_of(c)).collect();
            assert_eq!(plain, flooded);
        });
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
}

#[test]
fn high_dimensions_are_labelled() {
    check_all(6, noise([3, 2, 2, 3, 2, 2], 0.1));
    check_all(6, noise([3, 2, 2, 3, 2, 2, 2, 2], 0.1));
}

#[test]
fn solids_large_enough_for_threads_and_squeezing_are_labelled() {
    check_all(4, noise([250, 200], 0.55));
    check_all(4, noise([24, 20, 130], 0.25));
}

#[test]
fn cavities_are_what_a_flood_from_outside_leaves() {
    fn run<const N: usize>() {
        for_all(32, (scenes::<N, 1>(&[900]), 1..=N), |(scene, k)| {
            let ([cells], lines) = (scene.cells(), scene.lines());
            let around = |cell: [i64; N]| !cells.get(cell.map(|at| at - 1));
            let space = Cells::from_fn(cells.shape.map(|len| len + 2), around);
            let is_within = |cell: &[i64; N]| cells.index(cell.map(|at| at - 1)).is_some();
            let mut inner = topology::components(&space, k);
            inner.retain(|gap| gap.iter().all(is_within));
            let hollow: Vec<_> = inner.concat().iter().map(|cell| cell.map(|at| at - 1)).collect();

            let (solid, hollow) = (cells.to_evm(), solid_of(&hollow));
            let (solid, hollow) = (stretched(&solid, &lines), stretched(&hollow, &lines));
            let cavities = solid.cavities(Connectivity::new(k).unwrap());
            assert_eq!((cavities.len(), &cavities.select(|_| true)), (inner.len(), &hollow));
            assert_eq!(solid.fill_cavities(Connectivity::new(k).unwrap()), solid ^ hollow);
        });
    }
    in_dimensions!(run: 1, 2, 3, 4);
}

#[test]
fn a_cavity_is_found_in_a_solid_that_spans_its_coordinate_type() {
    let whole = Evm::from(hyperbox([i128::MIN; 2], [i128::MAX; 2]));
    let hollow = &whole ^ Evm::from(hyperbox([0; 2], [1; 2]));
    assert_eq!(hollow.fill_cavities(Connectivity::FULL), whole);
    assert_eq!(hollow.euler_characteristic(), 0);
}

#[test]
fn the_largest_come_first_and_equals_keep_their_order() {
    let bar = |from: f64, to| Evm::from(hyperbox([from, 0.0], [to, 0.5]));
    let components = (bar(0.0, 1.0) ^ bar(2.0, 4.5) ^ bar(5.0, 6.0) ^ bar(7.0, 9.5)).components();
    let order: Vec<_> = components.largest_first().map(|component| component.index()).collect();
    assert_eq!(order, [1, 3, 0, 2]);
    let largest = components.largest().unwrap();
    assert_eq!((largest.index(), largest.content().to_f64()), (1, 1.25));
    assert!(components.get(4).is_none());
    assert!(Evm::<f32, 3>::new().components().largest().is_none());
}

#[test]
fn a_million_components_are_counted_and_measured() {
    let solid = checkerboard([1500, 1400]).to_evm();
    let components = solid.components();
    assert_eq!(components.len(), 1_050_000);
    assert!(components.iter().all(|component| component.content() == 1));
    let last = components.iter().next_back().unwrap();
    assert_eq!(last.to_evm(), Evm::from(hyperbox([1499, 1399], [1500, 1400])));
    assert_eq!(solid.components_with(Connectivity::FULL).len(), 1);
}

#[test]
fn stacked_nests_of_rings_stay_apart() {
    // Two layers of rings, the upper ones wider: no plane parts the blocks where the layers meet.
    let mut solid = Evm::new();
    for (layer, width) in [(0, 1), (1, 2)] {
        for radius in (1..=300).flat_map(|ring| [1000 * ring, 1000 * ring + width]) {
            solid ^= Evm::from(hyperbox([layer, -radius, -radius], [layer + 1, radius, radius]));
        }
    }
    assert_eq!(solid.components_with(Connectivity::FULL).len(), 300);
    assert_eq!((solid.components().len(), solid.euler_characteristic()), (300, 0));
}

#[test]
fn connectivity_zero_is_refused() {
    assert!(Connectivity::new(0).unwrap_err().to_string().contains("1 or more"));
}

#[test]
fn a_reference_to_components_iterates_from_both_ends() {
    let bars = [1, 2, 3].map(|len| hyperbox([2 * len, 0], [2 * len + 1, len]));
    let components = Evm::from_boxes(bars).components();
    let mut each = (&components).into_iter();
    assert!(each.clone().map(|component| component.bounds()).eq(bars));
    assert_eq!(each.next_back().map(|component| component.bounds()), Some(bars[2]));
    assert_eq!(each.len(), 2);
}
