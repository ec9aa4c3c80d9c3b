use evm_core::{Error, Evm, GridBuilder, Order};
use evm_testkit::{Cells, for_all, hyperbox, in_dimensions, scenes, scenes_in, seeds};

fn transposed<const N: usize>(cells: &Cells<N>) -> Cells<N> {
    fn reversed<T, const N: usize>(mut array: [T; N]) -> [T; N] {
        array.reverse();
        array
    }
    Cells::from_fn(reversed(cells.shape), |cell| cells.get(reversed(cell)))
}

#[test]
fn grids_round_trip_in_both_orders() {
    fn check<const N: usize>() {
        for_all(24, scenes::<N, 1>(&[8000]), |scene| {
            let (shape, [cells]) = (scene.shape(), scene.cells());
            let expected = cells.to_evm();
            let window = hyperbox([0; N], shape.map(|len| len as i64));
            for (order, stored) in
                [(Order::RowMajor, cells.clone()), (Order::ColumnMajor, transposed(&cells))]
            {
                assert_eq!(
                    Evm::from_grid(shape, order, &stored.filled, |&cell| cell).unwrap(),
                    expected
                );
                assert_eq!(expected.to_grid(&window, order).unwrap(), stored.filled);
            }
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5, 6);
}

#[test]
fn a_grid_may_come_in_pieces_of_any_kind() {
    for_all(32, (scenes_in([20, 9, 70]), seeds()), |(scene, mut rng)| {
        let [cells] = scene.cells();
        let mut builder =
            GridBuilder::new(&cells.shape.map(|len| len as u64), Order::RowMajor).unwrap();
        let mut rest = &cells.filled[..];
        while let Some(piece) =
            rest.split_off(..rest.len().min(1 + rng.below(200))).filter(|piece| !piece.is_empty())
        {
            let word = |bits: &[bool]| {
                bits.iter().rev().fold(!0, |word: u64, &bit| word << 1 | u64::from(bit))
            };
            match rng.below(3) {
                0 => builder.push_cells(piece, |&cell| cell),
                1 => {
                    builder.push_bits(&piece.chunks(64).map(word).collect::<Vec<_>>(), piece.len())
                }
                _ => piece
                    .chunk_by(bool::eq)
                    .for_each(|run| builder.push_run(run[0], run.len() as u64)),
            }
        }
        assert_eq!(builder.finish().unwrap().to_evm(), Ok(cells.to_evm()));
    });
}

#[test]
fn a_window_shows_its_own_cells() {
    for_all(16, scenes_in([9, 9]), |scene| {
        let [cells] = scene.cells();
        let expected = Cells::from_fn([8, 12], |[x, y]| cells.get([x - 2, y + 3]));
        assert_eq!(
            cells.to_evm().to_grid(&hyperbox([-2, 3], [6, 15]), Order::RowMajor),
            Ok(expected.filled)
        );
    });
}

#[test]
fn odd_grids_are_handled_or_refused() {
    let build = |shape, cells: &[bool]| {
        Evm::<u8, 2>::from_grid(shape, Order::RowMajor, cells, |&cell| cell)
    };
    assert_eq!(build([0, 5], &[]), Ok(Evm::new()));
    assert!(matches!(
        build([2, 2], &[true; 5]),
        Err(Error::WrongCellCount { expected: 4, found: 5, .. })
    ));
    assert!(matches!(build([2, 2], &[true; 3]), Err(Error::WrongCellCount { .. })));
    assert!(matches!(
        build([1, 256], &[true; 256]),
        Err(Error::CoordinateOverflow { axis: 1, .. })
    ));
    assert!(GridBuilder::new(&[], Order::RowMajor).is_err());
    assert!(GridBuilder::new(&[1 << 40; 2], Order::RowMajor).is_err());
    for side in [1 << 31, i64::MAX] {
        let window = hyperbox([0; 2], [side; 2]);
        assert!(matches!(
            Evm::from(window).to_grid(&window, Order::RowMajor),
            Err(Error::UnsupportedGrid { .. })
        ));
    }
}
