use std::collections::BTreeMap;
use std::io::Cursor;

use evm_core::{Evm, Hyperbox, Order};
use evm_io::{
    Atlas, ErrorKind, Grid, Input, LabelRaster, ReadOptions, Result, Value, WriteOptions,
};

use crate::support::*;

pub fn atlas(bytes: impl Into<Vec<u8>>, argument: &str) -> Result<Atlas> {
    let input = Input::parse(argument)?;
    evm_io::read_atlas_from(Cursor::new(bytes.into()), input, &ReadOptions::default())
}

fn values(atlas: &Atlas) -> Vec<String> {
    atlas.labels.iter().map(|label| label.value.to_string()).collect()
}

fn saved(labels: &LabelRaster, name: &str) -> Vec<u8> {
    let mut file = Vec::new();
    labels.write_to(&mut file, name, &WriteOptions::default()).unwrap();
    file
}

#[test]
fn every_label_is_the_solid_of_its_cells() {
    let mut next = random(1);
    for (kind, width, count) in [("uint8", 1, 5), ("uint16be", 2, 900), ("uint64", 8, 7)] {
        let palette: Vec<u64> =
            (0..count).map(|i| (u64::MAX >> (64 - 8 * width)) / count * i).collect();
        let mut cells = Vec::new();
        while cells.len() < 30 * 40 * 50 {
            let length = if next(50) == 0 { next(300) } else { next(6) };
            cells.extend((0..length).map({
                let value = palette[next(count) as usize];
                move |_| value
            }));
        }
        cells.truncate(30 * 40 * 50);
        let encode = |cell: &u64| match width {
            2 => (*cell as u16).to_be_bytes().to_vec(),
            _ => cell.to_le_bytes()[..width].to_vec(),
        };
        let file: Vec<u8> = cells.iter().flat_map(encode).collect();
        let atlas = atlas(file, &format!("x.raw:shape=30x40x50,type={kind}")).unwrap();
        let present: Vec<_> = palette[1..].iter().filter(|value| cells.contains(value)).collect();
        assert_eq!(atlas.labels.len(), present.len());
        for (label, value) in atlas.labels.iter().zip(present).step_by(count as usize / 10 + 1) {
            assert_eq!(label.value, Value::Integer((*value).into()));
            let expected =
                Evm::<i64, 3>::from_grid([30, 40, 50], Order::ColumnMajor, &cells, |cell| {
                    cell == value
                });
            assert_eq!(label.solid.to_evm().unwrap(), expected.unwrap());
        }
    }
}

#[test]
fn labels_that_scaling_rounded_are_whole() {
    let atlas = atlas(fixture_bytes("nifti/ramp-scaled.nii.gz"), "x").unwrap();
    assert_eq!(atlas.labels.len(), 23);
    for (label, value) in atlas.labels.iter().zip(1..) {
        assert_eq!(label.value, Value::Integer(value.into()));
        assert_eq!(label.solid.to_evm().unwrap(), ramp(|cell| cell == value));
    }
}

#[test]
fn floats_that_are_no_labels_are_left_out() {
    let cells = [0.1_f32, f32::NAN, -0.0, 3.000_000_2, 3.0, f32::INFINITY, -2.0];
    let atlas = atlas(cells.map(f32::to_le_bytes).concat(), "x.raw:shape=7,type=f32").unwrap();
    assert_eq!(values(&atlas), ["-2", "0.1", "3"]);
    assert_eq!(atlas.labels[2].solid.to_evm().unwrap(), cuboid([3], [5]));
    assert!(atlas.warnings[0].to_string().contains("infinite"));
}

#[test]
fn colours_are_labels_unless_all_are_grey() {
    let mut file = fixture_bytes("nifti/ramp-2-big-endian.nii");
    file[12..14].copy_from_slice(&2304_i16.to_be_bytes());
    file[544..547].fill(9);
    assert_eq!(values(&atlas(&file[..], "x").unwrap()), ["9"]);
    file[548..551].copy_from_slice(&[255, 128, 0]);
    assert_eq!(values(&atlas(file, "x").unwrap()), ["#090909", "#ff8000"]);
}

#[test]
fn what_has_no_labels_is_refused() {
    assert_eq!(atlas("0,0,1,1\n", "x.csv").unwrap_err().kind(), ErrorKind::Selection);
    let ramp = fixture_bytes("npy/ramp-u1.npy");
    assert_eq!(atlas(&ramp[..], "x:label=3").unwrap_err().kind(), ErrorKind::Selection);
    let mut options = ReadOptions::default();
    options.limits.labels = 22;
    let error = evm_io::read_atlas_from(Cursor::new(ramp), "x", &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let error = LabelRaster::new(2, Grid::default()).unwrap().write_to(
        Vec::new(),
        "x.csv",
        &WriteOptions::default(),
    );
    assert!(error.unwrap_err().to_string().contains("cannot hold labels"));
}

#[test]
fn a_label_raster_is_its_boxes_painted_in_order() {
    let mut next = random(2);
    let mut labels = LabelRaster::new(3, Grid::from_shape(&[9, 8, 7])).unwrap();
    let mut painted = BTreeMap::new();
    for number in 1..=40 {
        let min = [0; 3].map(|_| next(10) as i64 - 2);
        let max = min.map(|at| at + 1 + next(4) as i64);
        let pushed = match number % 2 {
            0 => labels.push_boxes([Hyperbox::new(min, max).unwrap()]),
            _ => labels.push_solid(&cuboid(min, max).into()),
        };
        assert_eq!(pushed.unwrap(), number);
        for at in 0..9 * 8 * 7 {
            let cell = [at / 56, at / 7 % 8, at % 7];
            if (0..3).all(|axis| (min[axis]..max[axis]).contains(&cell[axis])) {
                painted.insert(at, number as u8);
            }
        }
    }
    let cells: Vec<u8> = (0..9 * 8 * 7).map(|at| painted.get(&at).copied().unwrap_or(0)).collect();
    let mut file = Vec::new();
    let warnings = labels.write_to(&mut file, "x.npy", &WriteOptions::default()).unwrap();
    assert!(file.ends_with(&cells));
    assert!(warnings[0].to_string().contains("outside the grid"));
    let expected = atlas(file, "x").unwrap().labels;
    for name in LABEL_FORMATS {
        assert_eq!(atlas(saved(&labels, name), name).unwrap().labels, expected, "{name}");
    }
}

const LABEL_FORMATS: &[&str] = &["x.npy", "x.nii", "x.nrrd", "x.vox"];

#[test]
fn cells_widen_with_the_count() {
    for (count, descr) in [(255, "|u1"), (256, "<u2"), (65_535, "<u2"), (65_536, "<u4")] {
        let mut labels = LabelRaster::new(2, Grid::default()).unwrap();
        let corner = |index: i64| [index / 300, index % 300];
        for min in (0..count).map(corner) {
            labels.push_boxes([Hyperbox::new(min, min.map(|x| x + 1)).unwrap()]).unwrap();
        }
        assert!(String::from_utf8_lossy(&saved(&labels, "x.npy")[..64]).contains(descr));
        for name in LABEL_FORMATS.iter().filter(|name| count % 2 == 0 && **name != "x.vox") {
            let read = atlas(saved(&labels, name), name).unwrap().labels;
            let (last, min) = (read.last().unwrap(), corner(count - 1));
            assert_eq!((read.len() as i64, last.value), (count, Value::Integer(count.into())));
            assert_eq!(last.solid.to_evm().unwrap(), cuboid(min, min.map(|x| x + 1)));
        }
    }
}
