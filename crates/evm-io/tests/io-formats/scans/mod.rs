//! The formats of `fixtures/make_scans.py`, whose files all hold one volume.

mod dicom;
mod metaimage;
mod mgh;
mod mrc;

use evm_core::Evm;
use evm_io::{ErrorKind, Grid, Input, Loaded, ReadOptions};

use crate::support::*;

fn value([x, y, z]: [i64; 3]) -> i64 {
    if z == 2 { 0 } else { (x + 3 * y + 15 * z) % 7 % 4 }
}

/// The cells of the volume whose value passes `keep`, put together one by one.
fn cells(keep: impl Fn(i64) -> bool) -> Evm<i64, 3> {
    let all = (0..60).map(|at| [at % 3, at / 3 % 5, at / 15]).filter(|&cell| keep(value(cell)));
    all.fold(Evm::new(), |solid, cell| &solid ^ &cuboid(cell, cell.map(|x| x + 1)))
}

fn open(argument: &str) -> Loaded {
    evm_io::read(Input::parse(fixture(argument)).unwrap(), &ReadOptions::default()).unwrap()
}

fn solid_of(loaded: &Loaded) -> Evm<i64, 3> {
    loaded.model.solid().to_evm().unwrap()
}

fn warnings(loaded: &Loaded) -> String {
    loaded.warnings.iter().map(|warning| warning.message()).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_says(message: &str, part: &str) {
    assert!(message.contains(part), "`{message}` lacks `{part}`");
}

/// Checks the origin and then the steps, to within the rounding of a header.
#[track_caller]
fn assert_affine(grid: &Grid, expected: &[[f64; 3]]) {
    let affine = grid.affine.as_ref().unwrap();
    let found = [&[affine.origin][..], &affine.steps].concat();
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
}

/// The volume's origin and steps in the right-anterior-superior world.
const PLACE: [[f64; 3]; 4] =
    [[-10.0, 20.0, 30.0], [-0.3, -0.4, 0.0], [0.0, 0.0, -1.25], [1.6, -1.2, 0.0]];

/// A fixture with each of some stretches of bytes overwritten.
fn patched(name: &str, patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut file = fixture_bytes(name);
    patches.iter().for_each(|&(at, bytes)| file[at..][..bytes.len()].copy_from_slice(bytes));
    file
}

const PLACED: [&str; 5] = [
    "metaimage/plain.mha",
    "metaimage/zlib.mha",
    "metaimage/detached.mhd",
    "mgh/packed.mgz",
    "dicom/rle.dcm",
];
const OTHERS: [&str; 4] = ["mrc/plain.mrc", "mrc/turned.map", "nrrd/bzip2.nrrd", "tiff/zstd.tif"];

#[test]
fn every_value_is_in_its_cell() {
    for name in PLACED.iter().chain(&OTHERS) {
        for label in 0..4 {
            let loaded = open(&format!("{name}:label={label}"));
            assert_eq!(solid_of(&loaded), cells(|value| value == label), "{name}");
            assert_eq!(warnings(&loaded), "", "{name}");
        }
    }
}

#[test]
fn an_oblique_scan_lies_in_one_place_in_every_format() {
    for name in PLACED {
        let (_, grid) = open(name).model.into_parts();
        assert_affine(&grid, &PLACE);
        assert_eq!(grid.spacing.unwrap(), [0.5, 1.25, 2.0], "{name}");
        assert_eq!(grid.units.unwrap(), ["mm"; 3], "{name}");
    }
}

#[test]
fn content_names_the_format_and_no_shorter_file_passes() {
    let whole = ["metaimage/plain.mha", "metaimage/zlib.mha", "mgh/packed.mgz", "mrc/plain.mrc"];
    for name in whole.into_iter().chain(["dicom/implicit.dcm", "dicom/rle.dcm", "nrrd/bzip2.nrrd"])
    {
        let file = fixture_bytes(name);
        assert_eq!(solid(&file[..], "unnamed"), cells(|value| value > 0), "{name}");
        for length in 0..file.len() {
            assert!(load(&file[..length], name).is_err(), "{length} bytes of {name}");
        }
    }
}

#[test]
fn packed_data_is_checked_and_limited() {
    for (name, cause) in [("metaimage/zlib.mha", "zlib"), ("nrrd/bzip2.nrrd", "bzip2")] {
        let mut file = fixture_bytes(name);
        let mut options = ReadOptions::default();
        options.limits.unpacked_bytes = 59;
        let error = evm_io::read_from(&file[..], name, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        let checksum = file.len() - 2;
        file[checksum] ^= 1;
        assert_says(&refusal(file, name), &format!("the {cause} data is damaged"));
    }
}

#[test]
fn these_files_can_still_be_read_as_bare_cells() {
    let behind_header = "a.mrc:shape=3x5x4,type=int8,offset=1024";
    assert_eq!(load(fixture_bytes("mrc/plain.mrc"), behind_header).unwrap().format.name(), "raw");
    assert_eq!(solid([0, 1, 1, 0], "a.rec:shape=4,type=uint8"), cuboid([1_i64], [3]));
}
