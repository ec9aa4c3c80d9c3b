use super::*;

#[test]
fn frames_are_an_axis_of_time() {
    let (solid, grid) = open("mgh/series.mgh:label=3").model.into_parts();
    let cell = |at: i64| [at % 3, at / 3 % 5, at / 15, 0];
    let threes = (0..60).map(cell).filter(|&[x, y, z, _]| value([x, y, z]) == 3);
    let expected = threes.fold(Evm::new(), |all, at| &all ^ &cuboid(at, at.map(|x| x + 1)));
    assert_eq!(solid.to_evm::<i64, 4>().unwrap(), expected);
    assert_affine(&grid, &[&PLACE[..], &[[0.0; 3]]].concat());
    assert_eq!((grid.spacing.unwrap()[3], &*grid.units.unwrap()[3]), (800.0, "ms"));
}

#[test]
fn an_orientation_that_is_not_vouched_for_is_left_out() {
    let read = |patch| load(patched("mgh/series.mgh", &[patch]), "a.mgh");
    assert_eq!(*read((28, &[0, 0])).unwrap().model.grid(), Grid::from_shape(&[3, 5, 4, 2]));
    let loaded = read((42, &[0; 12])).unwrap();
    assert_eq!(loaded.model.grid().affine, None);
    assert_says(&warnings(&loaded), "not valid");
    assert_says(&read((23, &[2])).unwrap_err().to_string(), "type 2");
}
