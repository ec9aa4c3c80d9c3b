use evm_core::{Evm, Hyperbox};
use evm_io::{Grid, Model, Result, WriteOptions};
use serde_json::{Value, json};

use crate::support::*;

fn save(model: &Model, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    evm_io::write_to(&mut bytes, name, model, &WriteOptions::default()).map(|_| bytes)
}

fn frame(grid: Grid) -> Model {
    Model::new(boxes(&[[0, 0, 3, 4]]) ^ boxes(&[[1, 1, 2, 2]]), grid).unwrap()
}

#[test]
fn gds_opens_holes_and_splits_long_rings() {
    let teeth = (0..5000).map(|i| [2 * i, 0, 2 * i + 1, 5]).chain([[0, 0, 10_000, 1]]);
    let widest = [i32::MIN, i32::MIN, i32::MAX, i32::MAX].map(i64::from);
    let vast = boxes(&[widest]) ^ boxes(&[[0, 0, 1, 1]]);
    for expected in [noise(40, 3), boxes(&teeth.collect::<Vec<_>>()), vast, Plane::new()] {
        let bytes = save(&Model::new(expected.clone(), Grid::default()).unwrap(), "a.gds").unwrap();
        assert_eq!(solid(&load(&bytes, "a.gds").unwrap()), expected);
        let mut rest = &bytes[..];
        while let [high, low, ..] = *rest {
            assert!(high < 0x80);
            rest = &rest[u16::from_be_bytes([high, low]).into()..];
        }
    }
}

#[test]
fn gds_keeps_layer_cell_and_unit_through_gzip() {
    let model = load(&flat(&[block(68, [0, 0, 1, 2])]), "a.gds").unwrap().model;
    assert_eq!(
        load(&save(&model, "a.gds.gz").unwrap(), "b:layer=68,cell=top").unwrap().model,
        model
    );
}

#[test]
fn gds_refuses_what_it_cannot_hold() {
    let refusal = |model: Result<Model>| save(&model.unwrap(), "a.gds").unwrap_err().to_string();
    assert!(refusal(Model::new(boxes(&[[0, 0, 1, 1 << 31]]), Grid::default())).contains("32 bits"));
    let fraction = Evm::from(Hyperbox::new([0.0; 2], [0.5; 2]).unwrap());
    assert!(refusal(Model::new(fraction, Grid::default())).contains("whole"));
    let cube = Evm::from(Hyperbox::new([0; 3], [1; 3]).unwrap());
    assert!(refusal(Model::new(cube, Grid::default())).contains("3D"));
}

#[test]
fn geojson_rings_are_closed_and_wound_by_the_right_hand() {
    let bytes = save(&frame(Grid::default()), "a.geojson").unwrap();
    let rings =
        json!([[[0, 0], [3, 0], [3, 4], [0, 4], [0, 0]], [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]]);
    let parsed: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(parsed["features"][0]["geometry"], json!({"type": "Polygon", "coordinates": rings}));
}

#[test]
fn svg_has_y_up_unless_the_solid_is_a_raster() {
    let svg = |grid| String::from_utf8(save(&frame(grid), "a.svg").unwrap()).unwrap();
    let (layout, picture) = (svg(Grid::default()), svg(Grid::from_shape(&[5, 6])));
    assert!(layout.contains(r#"d="M0 0H3V4H0ZM1 1V2H2V1Z""#), "{layout}");
    assert!(layout.contains(r#"viewBox="0 -4 3 4""#) && layout.contains("scale(1 -1)"));
    assert!(picture.contains(r#"viewBox="0 0 5 6""#) && !picture.contains("scale"));
}
