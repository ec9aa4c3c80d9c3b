use evm_core::{Evm, Order};
use evm_io::{Grid, Model, WarningKind, WriteOptions};

use crate::support::*;

fn array(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape})}}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

fn kept(file: &[u8], selectors: &str, length: i64) -> Vec<bool> {
    let window = evm_core::Hyperbox::new([0], [length]).unwrap();
    solid(file, &format!("x.npy{selectors}")).to_grid(&window, Order::RowMajor).unwrap()
}

#[test]
fn every_type_and_order_that_numpy_writes() {
    assert_eq!(solid(fixture_bytes("npy/ramp-b1.npy"), "x"), ramp(|value| value != 0));
    for name in ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "f16"] {
        let file = &fixture_bytes(&format!("npy/ramp-{name}.npy"))[..];
        assert_eq!(solid(file, "x"), ramp(|value| value != 0), "{name}");
        assert_eq!(solid(file, "x:threshold=6.5"), ramp(|value| value >= 7), "{name}");
        assert_eq!(solid(file, "x:threshold=-1e30"), ramp(|_| true), "{name}");
        assert_eq!(solid(file, "x:threshold=1e30"), ramp(|_| false), "{name}");
        assert_eq!(solid(file, "x:label=13"), ramp(|value| value == 13), "{name}");
        assert_eq!(solid(file, "x:label=269"), ramp(|_| false), "{name}");
        assert_eq!(solid(file, "x:threshold=7,invert"), ramp(|value| value < 7), "{name}");
    }
}

#[test]
fn long_arrays_agree_with_a_plain_comparison() {
    let mut next = random(7);
    // Long runs of zeros reach the shortcut, and the odd header length cuts samples at buffers' ends.
    let values: Vec<i16> =
        (0..200_003).map(|i| if i / 500 % 3 == 0 { 0 } else { next(9) as i16 - 4 }).collect();
    let file = array(
        ">i2",
        "200003, ",
        &values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>(),
    );
    let check = |selectors: &str, keep: fn(&i16) -> bool| {
        assert!(
            kept(&file, selectors, 200_003) == values.iter().map(keep).collect::<Vec<_>>(),
            "{selectors}"
        );
    };
    check("", |&value| value != 0);
    check(":threshold=-2", |&value| value >= -2);
    check(":label=-4,invert", |&value| value != -4);
}

#[test]
fn nan_is_empty_and_huge_labels_are_exact() {
    let floats =
        array("<f4", "4,", [f32::NAN, -0.0, 0.1, 2.999_999_8].map(f32::to_le_bytes).as_flattened());
    assert_eq!(kept(&floats, "", 4), [false, false, true, true]);
    assert_eq!(kept(&floats, ":threshold=-1", 4), [false, true, true, true]);
    assert_eq!(kept(&floats, ":label=0.1", 4), [false, false, true, false]);
    assert_eq!(kept(&floats, ":label=3", 4), [false, false, false, true]);
    let huge = array("<u8", "2,", [u64::MAX - 1, u64::MAX].map(u64::to_le_bytes).as_flattened());
    assert_eq!(kept(&huge, ":label=18446744073709551614", 2), [true, false]);
}

#[test]
fn a_selection_without_match_tells_what_the_file_holds() {
    let warnings = |data: &[u8], name| {
        load(array("|u1", &format!("{},", data.len()), data), name).unwrap().warnings
    };
    let few = warnings(&[0, 170, 85, 0], "x:label=1");
    assert_eq!(few[0].kind(), WarningKind::NothingSelected);
    assert_eq!(few[0].to_string(), "x: no cell has the label 1; the file holds only 0, 85, 170");
    let many = warnings(&(3..=99).rev().collect::<Vec<_>>(), "x:threshold=100");
    assert!(many[0].to_string().ends_with("values from 3 to 99"));
    assert!(warnings(&[0, 1], "x:label=1").is_empty());
}

#[test]
fn faulty_arrays_are_refused() {
    assert!(refusal(array("<c8", "1,", &[0; 8]), "x").contains("`<c8` is not a real number"));
    assert!(refusal(array("|u1", "", &[1]), "x").contains("at least one axis"));
    assert!(refusal(array("|u1", "3, 3", &[1; 8]), "x").contains("lacks 1 of its 9 bytes"));
    assert!(refusal(array("|u1", "9999999, 9999999", &[]), "x").contains("limit on cells"));
    assert!(refusal(array("|u1", "-1,", &[]), "x").contains("`shape`"));
    assert_eq!(solid(array("|u1", "0, 5", &[]), "x"), Evm::<i64, 2>::new());
}

#[test]
fn output_has_the_bytes_that_numpy_writes() {
    let mut expected = fixture_bytes("npy/ramp-b1.npy");
    let written = save(&load(expected.clone(), "x").unwrap().model, "x.npy");
    let descr = expected.windows(3).position(|bytes| bytes == b"|b1").unwrap();
    expected[descr + 1] = b'u';
    assert_eq!(written, expected);
}

#[test]
fn cells_outside_the_grid_are_counted_unless_it_grows() {
    let model = Model::new(cuboid([-1, 1], [2, 4]), Grid::from_shape(&[3, 3])).unwrap();
    let write = |fit| {
        let (mut bytes, mut options) = (Vec::new(), WriteOptions::default());
        options.fit = fit;
        let warnings = evm_io::write_to(&mut bytes, "x.npy", &model, &options).unwrap();
        (solid(bytes, "x"), warnings[0].to_string())
    };
    let (clipped, warning) = write(false);
    assert_eq!(clipped, cuboid([0, 1], [2, 3]));
    assert!(warning.contains("5 cells lie outside"), "{warning}");
    let (moved, warning) = write(true);
    assert_eq!(moved, cuboid([0, 1], [3, 4]));
    assert!(warning.contains("cell [-1, 0] becomes index 0"), "{warning}");
}

#[test]
fn a_solid_without_an_extent_loses_no_cell() {
    let written = |min| solid(save(&bare(cuboid(min, [2, 4])), "x.npy"), "x");
    assert_eq!(written([1, 1]), cuboid([1, 1], [2, 4]));
    assert_eq!(written([-1, 1]), cuboid([0, 1], [3, 4]));
}
