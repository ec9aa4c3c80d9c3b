//! One struct behind the table, JSON and CSV.

use ndevm::{Connectivity, Report, Solid, Style};
use serde_json::{Value, json};

use crate::{cuboid, fixture};

#[test]
fn serde_gives_the_commands_keys() {
    let boxes = [([0, 0], [1, 1]), ([1, 1], [3, 2]), ([5, 0], [8, 1])];
    let solid = Solid::from_boxes(2, boxes).unwrap();
    let components = solid.components(Connectivity::FACE).unwrap().at_least(2).listing(1);
    let row = json!({"label": 1, "content": 3, "bounds": {"min": [5, 0], "max": [8, 1]}});
    let expected = json!({"count": 2, "dropped": 1, "listed": 1, "components": [row]});
    assert_eq!(serde_json::to_value(&components).unwrap(), expected);
    assert_eq!(components.text(Style::Json).parse::<Value>().unwrap(), expected);
    assert_eq!(components.iter().count(), 2);

    let pinch = json!([{"dimension": 0, "bounds": {"min": [1, 1], "max": [1, 1]}}]);
    assert_eq!(serde_json::to_value(solid.classify().unwrap()).unwrap()["non_manifold"], pinch);
}

#[test]
fn every_style_keeps_the_digits_of_a_huge_measure() {
    let info = cuboid([0; 3], [10_i128.pow(20); 3]).info().unwrap();
    let digits = format!("1{}", "0".repeat(60));
    for (style, before, after) in
        [(Style::Json, ":", ","), (Style::Csv, ",", ","), (Style::Table, " ", "\n")]
    {
        assert!(info.text(style).contains(&[before, &digits, after].concat()), "{style:?}");
    }
}

#[test]
fn a_label_is_measured_as_if_it_were_read_alone() {
    let name = fixture("nifti/ramp-scaled.nii.gz");
    let rows = ndevm::read_labels(&name).unwrap().info().unwrap().labels;
    assert!(rows.len() > 20);
    for row in rows {
        let alone = ndevm::read(format!("{name}:label={}", row.label)).unwrap();
        assert_eq!(row.result, alone.info().unwrap());
        assert_eq!(row.result.physical.unwrap().content, 3.0);
    }
}

#[test]
fn debug_is_short() {
    let dots = Solid::from_boxes(1, (0..9999).map(|at| ([2 * at], [2 * at + 1]))).unwrap();
    let (components, boxes) = (dots.components(Connectivity::FACE), dots.boxes());
    assert!(format!("{dots:?} {components:?} {boxes:?} {:?}", dots.boundary()).len() < 4000);
}
