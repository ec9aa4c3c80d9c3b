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
