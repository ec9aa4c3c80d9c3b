//! The measures against the naive oracle, the papers' algorithms and known answers.

use std::f64::consts::PI;

use evm_bool::Boolean;
use evm_core::reference::VertexList;
use evm_core::{Error, Evm, Quantity};
use evm_measure::{ContactRange, Measure, reference};
use evm_testkit::{
    Cells, Rng, for_all, hyperbox, in_dimensions, menger_sponge, random_boxes, scenes, scenes_in,
};

fn assert_close(found: Option<f64>, expected: f64) {
    assert!(
        found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-12),
        "{found:?} is not {expected}"
    );
}

fn check_against_cells<const N: usize>(cells: &Cells<N>) {
    let solid = cells.to_evm();
    assert_eq!(solid.content(), Ok(cells.content()));
    assert_eq!(solid.contacts_per_axis(), Ok(cells.contacts_per_axis()));
    assert_eq!(solid.measures().boundary_content_per_axis(), cells.boundary_per_axis());
    // Floats take the general path, and are exact on numbers this small.
    let real = solid.cast::<f64>().unwrap().measures();
    assert_eq!(real.content(), cells.content());
    assert_eq!(real.boundary_content_per_axis(), cells.boundary_per_axis());
    assert_eq!(real.contacts(), None);
}

#[test]
fn measures_match_counts_of_cells() {
    fn check<const N: usize>() {
        for_all(24, scenes::<N, 1>(&[3000]), |scene| check_against_cells(&scene.cells()[0]));
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
    let mut rng = Rng::new(5);
    check_against_cells(&Cells::from_fn([40, 30, 127], |_| rng.chance(0.4)));
}

fn check_against_reference<const N: usize>(solid: &Evm<i64, N>) {
    let (measures, list) = (solid.measures(), VertexList::from(solid));
    assert_eq!(measures.content(), reference::content(&list));
    assert_eq!(measures.contacts(), reference::contacts(&list).ok());
}

#[test]
fn measures_match_the_papers_algorithms_on_wide_coordinates() {
    fn check<const N: usize>() {
        for_all(16, scenes::<N, 1>(&[500]), |scene| check_against_reference(&scene.solids()[0]));
    }
    in_dimensions!(check: 1, 2, 3, 4, 6);
    check_against_reference(&Evm::from_boxes(random_boxes::<2>(30_000, &mut Rng::new(1))));
    check_against_reference(&Evm::from_boxes(random_boxes::<3>(3000, &mut Rng::new(1))));
}

#[test]
fn a_short_last_axis_is_measured_like_any_other() {
    let mut rng = Rng::new(6);
    let heights: Vec<i64> = (0..20 * 15 * 2).map(|_| rng.between(1, 400)).collect();
    let film =
        Cells::from_fn([20, 15, 400, 2], |[x, y, z, t]| z < heights[(30 * x + 2 * y + t) as usize]);
    check_against_cells(&film);
}

#[test]
fn menger_sponges_have_their_known_measures() {
    for (level, expected) in [(1, [20, 72, 24]), (2, [400, 1056, 672]), (3, [8000, 18_048, 14_976])]
    {
        let sponge = menger_sponge(level).to_evm();
        assert_eq!(
            [sponge.content(), sponge.boundary_content(), sponge.contacts()],
            expected.map(Ok)
        );
    }
}

#[test]
fn the_whole_64_bit_range_is_exact_in_8d() {
    // (2^64 − 1)^8 − (2^63 − 1)^8 and 16 · (2^64 − 1)^7, by Python's integers.
    let solid = Evm::from(hyperbox([i64::MIN; 8], [i64::MAX; 8]))
        ^ Evm::from(hyperbox([0; 8], [i64::MAX; 8]));
    let measures = solid.measures();
    assert_eq!(
        measures.content().to_string(),
        "13355433680216258823884531588960224848394659618532791182832364227438137769386922969866122174182085329296811696352661683323455011052573399434656816639770624"
    );
    assert_eq!(
        measures.boundary_content().to_string(),
        "11629419588729710244376156232211890878600700923850430005954796111898171024076982056822322616544537956511020495022642964145634240433750000"
    );
    assert_eq!(
        measures.contacts().unwrap().to_string(),
        "106843469441730070585261542917316943664969198832156384023358563357579887152117985702979891881418191605963332262549024488332129840909265713404437412901289992"
    );
    assert!(matches!(solid.content(), Err(Error::MeasureOverflow { .. })));
    assert_close(measures.discrete_compactness(ContactRange::FromScattered), 1.0);
    let cube = Evm::from(hyperbox([0u64; 8], [u64::MAX; 8])).measures();
    assert_close(cube.classical_compactness(), 256.0 * 24.0 / PI.powi(4));
}

#[test]
fn compactness_has_the_values_of_the_2010_paper() {
    // 64 cells with 99 contacts, as in its Figure 1.
    let solid = Evm::from_boxes([hyperbox([0, 0], [7, 7]), hyperbox([7, 0], [22, 1])]);
    assert_eq!((solid.content(), solid.contacts()), (Ok(64), Ok(99)));
    let measures = solid.measures();
    assert_eq!(measures.discrete_compactness(ContactRange::FromChain), Some(36.0 / 49.0));
    assert_eq!(measures.discrete_compactness(ContactRange::FromScattered), Some(99.0 / 112.0));
    assert_eq!(format!("{:.3}", measures.classical_compactness().unwrap()), "4.183");

    let square = Evm::from(hyperbox([0; 2], [8; 2])).measures();
    assert_eq!(square.contacts(), Some(Quantity::from(112)));
    assert_close(square.classical_compactness(), 4.0 / PI);
    let cube = Evm::from(hyperbox([0; 3], [10; 3])).measures();
    assert_close(cube.classical_compactness(), 6.0 / PI);
    assert_eq!(cube.discrete_compactness(ContactRange::FromChain), Some(1.0));

    let bar = Evm::from(hyperbox([0; 2], [64, 1])).measures();
    let between = ContactRange::Between { least: &bar, most: &square };
    assert_eq!(measures.discrete_compactness(between), Some(36.0 / 49.0));
}

#[test]
fn compactness_is_undefined_where_its_formula_is() {
    let empty = Evm::<i32, 3>::new().measures();
    assert_eq!(
        (empty.classical_compactness(), empty.discrete_compactness(ContactRange::default())),
        (None, None)
    );
    assert_eq!(
        Evm::from(hyperbox([0; 3], [1; 3]))
            .measures()
            .discrete_compactness(ContactRange::default()),
        None
    );
    assert_eq!(
        Evm::from(hyperbox([0], [7])).measures().discrete_compactness(ContactRange::FromChain),
        None
    );
}

#[test]
fn physical_measures_are_those_of_the_scaled_solid() {
    for_all(8, scenes_in([9; 3]), |scene| {
        let [solid] = scene.cells().map(|cells| cells.to_evm());
        let (physical, scaled) =
            (solid.measures().physical(&[2.0, 3.0, 7.0]).unwrap(), solid.scale([2, 3, 7]));
        assert_eq!(physical, scaled.unwrap().measures());
    });
    let measures = Evm::from(hyperbox([0; 2], [1; 2])).measures();
    assert!(measures.physical(&[1.0]).is_err() && measures.physical(&[1.0, f64::NAN]).is_err());
}

#[test]
fn a_float_measure_that_overflows_is_an_error() {
    let plane = Evm::from(hyperbox([f64::MIN; 2], [f64::MAX; 2]));
    assert!(matches!(plane.content(), Err(Error::MeasureOverflow { .. })));
}
