use super::*;

fn read(patches: &[(usize, &[u8])], selectors: &str) -> Loaded {
    load(patched("mrc/plain.mrc", patches), &format!("a.mrc{selectors}")).unwrap()
}

const STEPS: [[f64; 3]; 3] = [[0.5, 0.0, 0.0], [0.0, 1.25, 0.0], [0.0, 0.0, 2.0]];

#[test]
fn the_origin_or_else_the_start_places_a_map() {
    let place = |origin| [&[origin][..], &STEPS].concat();
    for name in ["mrc/plain.mrc", "mrc/turned.map"] {
        let (_, grid) = open(name).model.into_parts();
        assert_affine(&grid, &place([10.0, -20.0, 30.0]));
        assert_eq!(grid.extent.unwrap(), [0..3, 0..5, 0..4]);
        assert_eq!(grid.units.unwrap(), ["angstrom"; 3]);
    }
    let old_imod = read(&[(108, &[0; 4]), (152, b"IMOD")], "");
    assert_affine(old_imod.model.grid(), &place([-10.0, 20.0, -30.0]));
    let both = read(&[(16, &[7])], "");
    assert_eq!(both.model.grid().affine, None);
    assert_says(&warnings(&both), "but the start gives [3.5, 0.0, 0.0]");
    assert_eq!(*read(&[(40, &[0; 12])], "").model.grid(), Grid::from_shape(&[3, 5, 4]));
}

#[test]
fn a_crystals_cell_is_sheared() {
    let loaded = read(&[(60, &120_f32.to_le_bytes())], "");
    let slanted = [-0.625, 0.625 * 3_f64.sqrt(), 0.0];
    assert_affine(loaded.model.grid(), &[[10.0, -20.0, 30.0], STEPS[0], slanted, STEPS[2]]);
    let tomogram = read(&[(60, &120_f32.to_le_bytes()), (88, &[0])], "");
    assert_eq!(tomogram.model.grid().affine.as_ref().unwrap().steps, STEPS);
}

#[test]
fn bytes_are_signed_unless_the_header_shows_otherwise() {
    let (first, corner) = ((1024, &[200][..]), cuboid([0; 3], [1; 3]));
    assert_eq!(solid_of(&read(&[first], ":label=-56")), corner);
    assert_eq!(solid_of(&read(&[first, (80, &200_f32.to_le_bytes())], ":label=200")), corner);
    assert_eq!(solid_of(&read(&[first, (152, b"IMOD")], ":label=200")), corner);
    let shifted = read(&[first, (76, &(-56_f32).to_le_bytes()), (152, b"IMOD\x01")], ":label=-56");
    assert_eq!(solid_of(&shifted), corner);
    assert_says(&warnings(&shifted), "128 more");
}

#[test]
fn stacks_are_told_from_volumes() {
    let volumes = read(&[(36, &[2]), (88, &401_u32.to_le_bytes())], "");
    assert_eq!(volumes.model.grid().extent, Some(vec![0..3, 0..5, 0..2, 0..2]));
    assert_says(&warnings(&read(&[(36, &[1]), (88, &[0])], "")), "a stack of 4 images");
    assert_eq!(warnings(&read(&[(88, &[0])], "")), "");
    assert_eq!(read(&[(8, &[1]), (88, &[0])], "").model.solid().dimension(), 2);
}

#[test]
fn an_extended_header_is_skipped_and_faults_are_named() {
    let mut file = patched("mrc/plain.mrc", &[(92, &[3]), (212, &[0; 4])]);
    file.splice(1024..1024, [9; 3]);
    assert_eq!(solid(file, "a.mrc"), cells(|value| value > 0));
    for (patch, cause) in [((12, &[4][..]), "complex"), ((64, &[2]), "not [2, 2, 3]")] {
        assert_says(&refusal(patched("mrc/plain.mrc", &[patch]), "a.mrc"), cause);
    }
}
