use evm_core::{Evm, Order};
use evm_io::{Affine, ErrorKind, Grid, Label, Result, Value, WriteOptions};
use serde_json::json;

use crate::atlas::atlas;
use crate::support::*;

/// The file, and its warnings as one text.
fn written(labels: &[Label], grid: &Grid, name: &str) -> Result<(Vec<u8>, String)> {
    let extent = grid.extent.as_ref().map(Vec::len);
    let dimension = extent.unwrap_or_else(|| labels[0].solid.dimension());
    let (mut file, options) = (Vec::new(), WriteOptions::default());
    let warnings = evm_io::write_atlas_to(&mut file, name, dimension, labels, grid, &options)?;
    Ok((file, warnings.iter().map(ToString::to_string).collect()))
}

fn saved(labels: &[Label], grid: &Grid, name: &str) -> Vec<u8> {
    let (file, warnings) = written(labels, grid, name).unwrap();
    assert_eq!(warnings, "", "{name}");
    file
}

fn text(labels: &[Label], name: &str) -> String {
    String::from_utf8(written(labels, &Grid::default(), name).unwrap().0).unwrap()
}

/// A unit cell for each value, side by side along axis 0.
fn row<const N: usize>(values: &[Value]) -> Vec<Label> {
    let cell = |at: i64| {
        let min: [i64; N] = std::array::from_fn(|axis| if axis == 0 { at } else { 0 });
        cuboid(min, min.map(|x| x + 1))
    };
    values.iter().zip(0..).map(|(&value, at)| Label::new(value, cell(at))).collect()
}

fn named(mut label: Label, name: &str, color: Option<[u8; 3]>) -> Label {
    (label.name, label.color) = (Some(name.into()), color);
    label
}

#[test]
fn rasters_keep_values_in_the_narrowest_type() {
    let cases: [([Value; 2], &str); 9] = [
        ([3.into(), 255.into()], "|u1"),
        ([(-128).into(), 127.into()], "|i1"),
        ([1.into(), 256.into()], "<u2"),
        ([(-1).into(), 128.into()], "<i2"),
        ([1.into(), u32::MAX.into()], "<u4"),
        ([i32::MIN.into(), 5.into()], "<i4"),
        ([1.into(), u64::MAX.into()], "<u8"),
        ([i64::MIN.into(), i64::MAX.into()], "<i8"),
        ([0.1.into(), 7.into()], "<f8"),
    ];
    let grid = Grid::from_shape(&[3, 2, 2]);
    for (values, descr) in cases {
        let labels = row::<3>(&values);
        assert!(String::from_utf8_lossy(&saved(&labels, &grid, "a.npy")).contains(descr));
        for name in ["a.npy", "a.nii.gz", "a.nrrd", "a.mha", "a.tif", "a.evm"] {
            assert_eq!(atlas(saved(&labels, &grid, name), name).unwrap().labels, labels, "{name}");
        }
    }
    let file = saved(&row::<1>(&[(-2).into(), 300.into()]), &Grid::from_shape(&[3]), "a.npy");
    assert!(file.ends_with(&[0xfe, 0xff, 44, 1, 0, 0]));
}

#[test]
fn pictures_and_voxel_models_keep_values_and_colours() {
    let grid = Grid::from_shape(&[3, 2]);
    let colors = [Value::Color([0, 0, 9]), Value::Color([200, 1, 2])];
    for values in [colors, [7.into(), 9.into()], [7.into(), 65_535.into()]] {
        for name in ["a.png", "a.tif", "a.nii"] {
            let labels = row::<2>(&values);
            assert_eq!(atlas(saved(&labels, &grid, name), name).unwrap().labels, labels, "{name}");
        }
    }
    let mut labels = row::<3>(&[7.into(), 255.into()]);
    labels[1].color = Some([1, 2, 3]);
    let file = saved(&labels, &Grid::from_shape(&[2, 1, 1]), "a.vox");
    assert_eq!(solid(&file[..], "a.vox:label=7"), cuboid([0; 3], [1; 3]));
    assert_eq!(solid(&file[..], "a.vox:label=#010203"), cuboid([1, 0, 0], [2, 1, 1]));
}

#[test]
fn many_vertices_give_the_same_cells_slab_by_slab() {
    let mut next = random(3);
    let cells: Vec<u8> = (0..61 * 70 * 50).map(|_| next(6) as u8).collect();
    let labels = atlas(&cells[..], "a.raw:shape=61x70x50,type=u8,order=c").unwrap();
    assert!(labels.labels.iter().map(|label| label.solid.vertex_count()).sum::<usize>() > 3 << 17);
    assert!(saved(&labels.labels, &labels.grid, "a.npy").ends_with(&cells));
    for name in ["a.nii", "a.evm"] {
        let file = saved(&labels.labels, &labels.grid, name);
        assert!(atlas(file, name).unwrap().labels == labels.labels);
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let refusal =
        |labels: &[Label], name| written(labels, &Grid::default(), name).unwrap_err().to_string();
    let color = Value::Color([1, 2, 3]);
    let cases: [(&[Value], &str, &str); 12] = [
        (&[0.into()], "a.nii", "label 0 would be a raster's empty space"),
        (&[Value::Color([0; 3])], "a.nii", "empty space"),
        (&[256.into()], "a.vox", "from 1 to 255, not 256; write .tiff"),
        (&[2.into()], "a.binvox", "only the label 1, not 2"),
        (&[(-1).into()], "a.seg.nrrd", "not -1"),
        (&[(-1).into(), u64::MAX.into()], "a.npy", "up to 64 bits"),
        (&[0.5.into(), u64::MAX.into()], "a.npy", "round the label"),
        (&[color], "a.nrrd", "are colours"),
        (&[color, 1.into()], "a.tif", "all numbers or all colours"),
        (&[4.into(), 4.0.into()], "a.nii", "have one value; write .seg.nrrd"),
        (&[u64::MAX.into()], "a.ply", "would round"),
        (&[f64::NAN.into()], "a.evm", "not finite"),
    ];
    for (values, name, words) in cases {
        let message = refusal(&row::<3>(values), name);
        assert!(message.contains(words) && message.starts_with(name), "{message}");
    }
    for name in ["a.png", "a.gds"] {
        assert!(refusal(&row::<2>(&[65_536.into()]), name).contains("to 65535, not 65536"));
    }
    let pair = [Label::new(1, cuboid([0, 0], [4, 4])), Label::new(9, cuboid([3_u8, 3], [5, 5]))];
    assert!(refusal(&pair, "a.tif").contains("the labels 1 and 9 overlap"));
    assert!(refusal(&pair, "a.seg.nrrd").contains("holds 3D solids"));
    let error = written(&pair, &Grid::from_shape(&[5]), "a.evm").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
}

#[test]
fn losses_are_told_and_empty_labels_left_out() {
    let grid = Grid::from_shape(&[2, 1, 1, 1]);
    let mut labels = vec![named(Label::new(5, cuboid([1_i64, 0, 0, 0], [4, 1, 1, 1])), "a", None)];
    labels.push(Label::new(0, Evm::<f32, 4>::new()));
    for name in ["a.npy", "a.nrrd"] {
        let (file, warnings) = written(&labels, &grid, name).unwrap();
        assert!(warnings.contains("2 cells lie outside") && warnings.contains("labels' names;"));
        assert_eq!(solid(file, name), cuboid([1, 0, 0, 0], [2, 1, 1, 1]));
    }
    for name in ["a.evm", "a.nii", "a.seg.nrrd", "a.csv"] {
        let file = saved(&[], &Grid::from_shape(&[2; 3]), name);
        let argument = if name == "a.csv" { "a.csv:label-column=label" } else { name };
        assert_eq!(atlas(file, argument).unwrap().labels, []);
    }
}

#[test]
fn segmentations_keep_labels_that_overlap() {
    let mut next = random(5);
    let mut placed = Grid::from_shape(&[6, 5, 4]);
    (placed.spacing, placed.units) = (Some(vec![1.0, 2.0, 3.0]), Some(vec!["mm".into(); 3]));
    let spaced = placed.clone();
    placed.affine = Some(Affine::new([7.0; 3], vec![[1., 0., 0.], [0., 2., 0.], [0., 0., 3.]]));
    for round in 0..60 {
        let grid = [&Grid::from_shape(&[6, 5, 4]), &spaced, &placed][round % 3].clone();
        let label = |number: u8| {
            let mut cells: Vec<bool> = (0..120).map(|_| next(12) == 0).collect();
            cells[usize::from(number)] = true;
            let mut builder = evm_core::GridBuilder::new(&[6, 5, 4], Order::RowMajor).unwrap();
            cells.into_iter().for_each(|cell| builder.push_run(cell, 1));
            let mut label = Label::new(1 + 100 * next(5), builder.finish().unwrap());
            label.layer = 7 * next(2) as usize;
            named(label, &format!("{number} \\n\n:=é"), Some([number, 128, 255]))
        };
        let labels: Vec<_> = (0..1 + round as u8 % 8).map(label).collect();
        let read = atlas(saved(&labels, &grid, "a.seg.nrrd"), "a.seg.nrrd").unwrap();
        assert_eq!((&read.grid.spacing, &read.grid.affine), (&grid.spacing, &grid.affine));
        assert_eq!(
            atlas(saved(&read.labels, &grid, "a.seg.nrrd"), "a").unwrap().labels,
            read.labels
        );
        let mut read = read.labels;
        read.sort_by_key(|label| label.color);
        read.iter_mut().zip(&labels).for_each(|(read, label)| read.layer = label.layer);
        assert_eq!(read, labels);
    }
    let labels = [named(row::<2>(&[(-4).into()]).remove(0), "left", None)];
    assert_eq!(atlas(saved(&labels, &Grid::default(), "a.nrrd"), "a").unwrap().labels, labels);
}

#[test]
fn tables_keep_any_name_as_text() {
    let names = ["=A1", "007", "'-x", "'tis", "a,\"b\"", "x;1;2\n3;4\n5;6", "#ff0000", "", "né\tx"];
    let labels = row::<1>(&(1..=9).map(Value::from).collect::<Vec<_>>());
    let mut labels: Vec<_> =
        labels.into_iter().zip(names).map(|(label, name)| named(label, name, None)).collect();
    assert!(
        text(&labels, "a.csv")
            .starts_with("min0,max0,label,name\n0,1,1,\"'=A1\"\n1,2,2,\"'007\"\n")
    );
    labels.iter_mut().for_each(|label| label.is_text = true);
    let numbers = row::<2>(&[(-1).into(), 0.into(), 0.5.into(), u64::MAX.into()]);
    let colors = row::<3>(&[Value::Color([0; 3]), Value::Color([1, 2, 3])]);
    for name in ["a.csv", "a.tsv"] {
        let back = |labels: &[Label]| {
            let read =
                atlas(saved(labels, &Grid::default(), name), &format!("{name}:label-column=label"));
            read.inspect(|read| assert_eq!(read.warnings, [])).unwrap().labels
        };
        [&labels, &numbers, &colors]
            .into_iter()
            .for_each(|labels| assert_eq!(&back(labels), labels));
        for label in labels.chunks(1) {
            let read = &back(label)[0];
            assert_eq!((&read.name, &read.solid), (&label[0].name, &label[0].solid));
        }
        assert_eq!(solid(text(&labels, name), name), cuboid([0], [9]));
    }
    let twice = row::<1>(&[1.into(), 1.into()]);
    assert!(written(&twice, &Grid::default(), "a.csv").unwrap().1.contains("joins them"));
}

const AWKWARD: &str = "a\"<&\\\nb";

fn pair<const N: usize>() -> Vec<Label> {
    let mut labels = row::<N>(&[3.into(), 70.into()]);
    labels[1] = named(labels[1].clone(), AWKWARD, Some([255, 0, 128]));
    labels
}

#[test]
fn meshes_have_an_object_for_each_label() {
    let (labels, grid) = (pair::<3>(), Grid::default());
    let glb = saved(&labels, &grid, "a.glb");
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let scene: serde_json::Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    assert_eq!(scene["scenes"][0]["nodes"], json!([0, 1]));
    assert_eq!([&scene["nodes"][0]["name"], &scene["nodes"][1]["name"]], ["3", AWKWARD]);
    assert_eq!(scene["nodes"][1]["extras"]["label"], 70);
    assert_eq!(
        scene["materials"][1]["pbrMetallicRoughness"]["baseColorFactor"],
        json!([1, 0, 0.21586, 1])
    );
    assert_eq!(scene["accessors"][2]["min"], json!([1.0, 0.0, 0.0]));
    assert!(glb[glb.len() - 12 * 24..].iter().all(|&byte| byte < 8));

    let obj = text(&labels, "a.obj");
    let (first, second) = obj.split_once("\no a\"<&__b\n").unwrap();
    assert!(first.contains("\no 3\n") && second.contains("v 2 1 1 1.0000 0.0000 0.5020\n"));
    let faces =
        second.lines().filter_map(|line| line.strip_prefix("f ")).flat_map(|line| line.split(' '));
    assert_eq!(faces.filter(|at| (9..=16).contains(&at.parse().unwrap())).count(), 36);

    let (ply, warnings) = written(&labels, &grid, "a.ply").unwrap();
    assert!(ply[..ply.len() - 24 * 13].ends_with(&[255, 0, 128, 70, 0, 0, 0]));
    assert!(warnings.contains("labels' names;"));
    let (stl, warnings) = written(&labels, &grid, "a.stl").unwrap();
    assert!(stl.len() == 84 + 24 * 50 && warnings.contains("STL has no labels"));
}

#[test]
fn polygons_have_a_feature_a_group_or_a_layer_for_each_label() {
    let labels = pair::<2>();
    let all: serde_json::Value = serde_json::from_str(&text(&labels, "a.geojson")).unwrap();
    let feature = &all["features"][1];
    assert_eq!(
        feature["properties"],
        json!({"label": 70, "name": AWKWARD, "color": "#ff0080", "layer": 0})
    );
    assert_eq!(
        feature["geometry"]["coordinates"],
        json!([[[[1, 0], [2, 0], [2, 1], [1, 1], [1, 0]]]])
    );
    let group = r##"<g fill="#ff0080" data-label="70"><title>a"&lt;&amp;\_b</title>"##;
    assert!(text(&labels, "a.svg").contains(group));
    let gds = written(&labels, &Grid::default(), "a.gds").unwrap().0;
    assert_eq!(solid(&gds[..], "a.gds:layer=3/0"), cuboid([0, 0], [1, 1]));
    assert_eq!(solid(&gds[..], "a.gds:layer=70/0"), cuboid([1, 0], [2, 1]));
}

#[test]
fn golden_labels_are_written_as_their_bytes() {
    for name in ["evm/labels.evm", "evm/no-labels.evm"] {
        let (golden, mut file) = (fixture_bytes(name), Vec::new());
        let read = atlas(&golden[..], name).unwrap();
        evm_io::write_atlas_to(&mut file, name, 3, &read.labels, &read.grid, &Default::default())
            .unwrap();
        assert!(file == golden, "{name}");
    }
}
