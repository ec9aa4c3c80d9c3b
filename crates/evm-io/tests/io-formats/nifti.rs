use evm_io::{Affine, Grid, Model};

use crate::support::*;

const SCALED: &str = "nifti/ramp-scaled.nii.gz";
const SECOND: &str = "nifti/ramp-2-big-endian.nii";

#[test]
fn both_versions_give_nibabels_cells_and_affine() {
    for file in [SCALED, SECOND].map(fixture_bytes) {
        assert_eq!(solid(&file[..], "x:threshold=6.5"), ramp(|value| value >= 7));
        let model = load(file, "x").unwrap().model;
        let grid = model.grid();
        assert_eq!(grid.extent, Some(vec![0..2, 0..3, 0..4]));
        assert_eq!(grid.spacing, Some(vec![0.5, 2.0, 3.0]));
        assert_eq!(grid.units, Some(vec!["mm".to_owned(); 3]));
        let centre = grid.affine.as_ref().unwrap().apply(&[1.5, 2.5, 3.5]);
        assert_eq!(centre.map(|x| (x * 1e6).round() / 1e6), [6.0, 20.5, 21.0]);
    }
}

#[test]
fn every_label_survives_scaling_to_integers() {
    for label in 0..24 {
        assert_eq!(
            solid(fixture_bytes(SCALED), &format!("x:label={label}")),
            ramp(|value| value == label)
        );
    }
}

#[test]
fn a_negative_slope_turns_the_order() {
    let mut file = fixture_bytes(SECOND);
    file[176..192].copy_from_slice([-2_f64, 10.0].map(f64::to_be_bytes).as_flattened());
    assert_eq!(solid(&file[..], "x:threshold=4"), ramp(|value| value <= 3));
    assert_eq!(solid(&file[..], "x:label=-4"), ramp(|value| value == 7));
    assert_eq!(solid(&file[..], "x:label=-3"), ramp(|_| false));
    assert_eq!(solid(file, "x"), ramp(|value| value != 5));
}

#[test]
fn colours_are_picked_or_taken_as_grey() {
    // Big-endian 32-bit values, read as RGBA, are black with a rising alpha.
    let mut file = fixture_bytes(SECOND);
    file[12..14].copy_from_slice(&2304_i16.to_be_bytes());
    file[544..547].copy_from_slice(&[255, 128, 0]);
    assert_eq!(solid(&file[..], "x:label=#ff8000"), ramp(|value| value == 0));
    assert_eq!(solid(file, "x:label=151"), ramp(|value| value == 0));
    assert!(refusal(fixture_bytes(SECOND), "x:label=#ff8000").contains("holds numbers"));
}

#[test]
fn every_cut_is_an_error() {
    for file in [SCALED, SECOND].map(fixture_bytes) {
        for length in 0..file.len() {
            assert!(load(&file[..length], "x.nii").is_err(), "{length}");
        }
    }
}

#[test]
fn an_axis_beyond_16_bits_makes_the_second_version() {
    for (side, size, magic) in [(32_767, 348, 344), (32_768, 540, 4)] {
        let solid = cuboid([5, 1], [side, 2]);
        let file = save(&bare(solid.clone()), "x.nii");
        assert_eq!(file[..4], i32::to_le_bytes(size));
        assert_eq!(&file[magic..][..4], if size == 348 { b"n+1\0" } else { b"n+2\0" });
        assert_eq!(file.len() as i64, i64::from(size) + 4 + 2 * side);
        assert_eq!(self::solid::<i64, 2>(file, "x"), solid);
    }
}

#[test]
fn output_states_nothing_that_the_grid_contradicts() {
    let mut grid = Grid::from_shape(&[1; 3]);
    grid.spacing = Some(vec![1.0; 3]);
    grid.units = Some(["um", "um", "s"].map(String::from).into());
    let steps = vec![[2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
    grid.affine = Some(Affine::new([0.0; 3], steps));
    let (model, mut file) = (Model::new(cuboid([0; 3], [1; 3]), grid).unwrap(), Vec::new());
    let warnings = evm_io::write_to(&mut file, "x.nii", &model, &Default::default()).unwrap();
    assert!(warnings[0].to_string().contains("`um` of axis 0 is left out"));
    let [xyzt_units, qform_code, sform_code] = [123, 252, 254].map(|at| file[at]);
    assert_eq!([xyzt_units, qform_code, sform_code], [0, 0, 1]);
}
