//! Which values a selection means.

use evm_core::Evm;
use evm_io::{Input, ReadOptions, Value};

use crate::support::*;

/// A row of `labels` as nibabel stores floats in integers of `width` bytes: spread over their range.
fn spread(labels: &[u32], width: usize) -> Vec<u8> {
    let mut file = save(&bare(cuboid([0], [labels.len() as i64])), "a.nii")[..352].to_vec();
    let half = 2_f64.powi(8 * width as i32 - 1);
    let slope = f64::from(*labels.iter().max().unwrap()) / (2.0 * half - 1.0);
    let [slope, intercept] = [slope, half * slope].map(|x| x as f32);
    (file[70], file[72]) = (2 * width as u8, 8 * width as u8);
    file[112..120].copy_from_slice([slope, intercept].map(f32::to_le_bytes).as_flattened());
    for &label in labels {
        let stored = ((f64::from(label) - f64::from(intercept)) / f64::from(slope)).round();
        file.extend(&(stored.clamp(-half, half - 1.0) as i64).to_le_bytes()[..width]);
    }
    file
}

#[test]
fn labels_and_the_background_survive_scaling() {
    let mut random = random(3);
    for (width, top) in
        [2, 4].into_iter().flat_map(|width| [3, 117, 1035, 12175].map(|top| (width, top)))
    {
        let labels = [0, 1, 2 + random(u64::from(top) - 2) as u32, top];
        let file = spread(&labels, width);
        assert_eq!(solid::<i64, 1>(&file[..], "a.nii"), cuboid([1], [4]), "{labels:?}");
        for (at, label) in (0..).zip(labels) {
            let found = solid::<i64, 1>(&file[..], &format!("a.nii:label={label}"));
            assert_eq!(found, cuboid([at], [at + 1]), "{labels:?} in {width} bytes");
        }
        let atlas = evm_io::read_atlas_from(&file[..], "a.nii", &ReadOptions::default()).unwrap();
        assert!(
            atlas
                .labels
                .iter()
                .map(|label| label.value)
                .eq(labels[1..].iter().map(|&label| Value::from(label)))
        );
    }
}

#[test]
fn a_set_keeps_any_of_its_labels() {
    for name in ["u1", "i2", "f4"].map(|kind| format!("npy/ramp-{kind}.npy")) {
        let found: Evm<i64, 3> = solid(fixture_bytes(&name), "a.npy:label=-9..0+2+5..9+23..1e+9");
        assert_eq!(found, ramp(|value| matches!(value, 0 | 2 | 5..=9 | 23)), "{name}");
    }
    for labels in ["3..1", "1+", "1+#ff0000", "#000000..#ffffff"] {
        assert!(Input::parse(format!("a.npy:label={labels}")).is_err(), "{labels}");
    }
}

#[test]
fn flattening_is_told_where_it_is_asked_for() {
    let mut options = ReadOptions::default();
    options.warn_of_flattening = true;
    for (last, selectors, is_told) in [(7, "", false), (8, "", true), (8, ",threshold=1", false)] {
        let cells = [&[0; 70][..], &[7; 9000], &[0; 929], &[last]].concat();
        let name = Input::parse(format!("a.raw:shape=10000,type=u8{selectors}")).unwrap();
        let warnings = evm_io::read_from(&cells[..], name, &options).unwrap().warnings;
        assert_eq!(warnings.len(), usize::from(is_told), "{warnings:?}");
    }
}

#[test]
fn a_list_in_nrrd_is_channels() {
    let file = "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 3 2\nkinds: RGB-color domain\n\
                encoding: ascii\n\n1 0 0 0 5 0\n";
    assert!(load(file, "a.nrrd").unwrap().warnings[0].message().contains("3 channels"));
    assert_eq!(solid::<i64, 1>(file, "a.nrrd:channel=1"), cuboid([1], [2]));
}

#[test]
fn the_background_of_layers_is_empty_in_all() {
    let file = "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 3 1 1\nencoding: ascii\n\
                Segment0_ID:=a\nSegment1_ID:=b\n\n1 0 0 2 0 0\n";
    assert_eq!(solid::<i64, 3>(file, "a.nrrd:label=0"), cuboid([2, 0, 0], [3, 1, 1]));
    assert_eq!(solid::<i64, 3>(file, "a.nrrd:label=0+2"), cuboid([1, 0, 0], [3, 1, 1]));
}
