use evm_core::{Error, Evm};
use evm_testkit::proptest::array::uniform;
use evm_testkit::proptest::sample::select;
use evm_testkit::{Cells, GAPS, Rng, axis_orders, for_all, hyperbox, in_dimensions, scenes};

fn moved<const N: usize>(
    solid: &Evm<i64, N>,
    map: impl Fn([i64; N]) -> [i64; N],
) -> Result<Evm<i64, N>, Error> {
    Evm::from_vertices(solid.vertices().map(map))
}

#[test]
fn transforms_move_every_vertex() {
    fn check<const N: usize>() {
        let offsets = (select(&GAPS), uniform(-1.0..1.0));
        let moves = (offsets, uniform::<_, N>(1..=50i64), 0..N, axis_orders());
        for_all(32, (scenes::<N, 1>(&[1500]), moves), |(scene, moves)| {
            let ([solid], ((reach, shares), factors, axis, order)) = (scene.solids(), moves);
            let by: [i64; N] = shares.map(|share: f64| (share * reach as f64).round() as i64);
            let translated = solid.translate(by).unwrap();
            let expected = moved(&solid, |v| std::array::from_fn(|a| v[a] + by[a])).unwrap();
            assert_eq!(translated, expected);
            assert_eq!(&translated ^ &solid, expected ^ &solid);
            assert_eq!(
                solid.scale(factors),
                moved(&solid, |v| std::array::from_fn(|a| v[a] * factors[a]))
            );
            let mirror =
                |v: [i64; N]| std::array::from_fn(|a| if a == axis { by[0] - v[a] } else { v[a] });
            assert_eq!(solid.reflect(axis, by[0]), moved(&solid, mirror));
            assert_eq!(solid.permute_axes(order), moved(&solid, |v| order.map(|axis| v[axis])));
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 6);
}

#[test]
fn a_large_solid_is_permuted_on_threads() {
    let mut rng = Rng::new(2);
    let solid = Cells::from_fn([60; 3], |_| rng.chance(0.5)).to_evm();
    assert_eq!(solid.permute_axes([2, 1, 0]), moved(&solid, |[x, y, z]| [z, y, x]));
}

#[test]
fn leaving_the_coordinate_range_is_an_error() {
    let solid = Evm::from(hyperbox([0, i64::MIN], [5, 5]));
    for result in [solid.translate([0, -1]), solid.reflect(1, 0), solid.scale([1, 2])] {
        assert!(matches!(result, Err(Error::CoordinateOverflow { axis: 1, .. })));
    }
    assert!(matches!(solid.scale([0, 1]), Err(Error::FactorNotPositive { axis: 0, .. })));
    assert!(matches!(solid.permute_axes([1, 1]), Err(Error::RepeatedAxis { axis: 1, .. })));
    assert!(Evm::from(hyperbox([0.0], [f64::MAX])).scale([2.0]).is_err());
    let lowest = Evm::from(hyperbox([0], [1])).translate([i128::MIN]);
    assert_eq!(lowest, Ok(Evm::from(hyperbox([i128::MIN], [i128::MIN + 1]))));
}

#[test]
fn parts_that_rounding_flattens_vanish() {
    let solid = Evm::from(hyperbox([0.0f32, 0.0], [1e-3, 1.0]))
        ^ Evm::from(hyperbox([8.0, 0.0], [16.0, 1.0]));
    let expected = Evm::from(hyperbox([1_000_008.0, 0.0], [1_000_016.0, 1.0]));
    assert_eq!(solid.translate([1e6, 0.0]), Ok(expected));
}
