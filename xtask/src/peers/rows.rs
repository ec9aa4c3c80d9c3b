//! The rows of the table: the work, who else does it, and the least ratio that we aim for.

use super::contenders::Contender::{self, *};
use super::inputs::{Input, Kind, pair};

pub struct Row {
    pub name: String,
    pub operation: &'static str,
    pub inputs: Vec<Input>,
    /// The one expected to be fastest comes first.
    pub peers: Vec<Contender>,
    pub target: Option<f64>,
}

const VOLUMES: [(&str, &str, f64); 3] = [
    ("BigBrain", "nifti/bigbrain.nii.gz", 3.0),
    ("CIT168", "nifti/CIT168toMNI152-2009c_T1w_brain.nii.gz:threshold=128", 2.0),
    ("electrode", "tiff/electrode.tiff:label=0", 3.0),
];

/// A Boolean should take at most three times as long as the MergeXor of its operands.
const NEAR_THE_FLOOR: f64 = 1.0 / 3.0;

pub fn all() -> Vec<Row> {
    let mut rows = Vec::new();
    let mut row = |name: &str, operation, inputs: &[Input], peers: &[Contender], target: f64| {
        let target = (target > 0.0).then_some(target);
        rows.push(Row {
            name: name.to_owned(),
            operation,
            inputs: inputs.to_vec(),
            peers: peers.to_vec(),
            target,
        });
    };
    let (plane, space) = (pair(Kind::Random, 2, 1_000_000), pair(Kind::Random, 3, 20_000));
    let chip = [Input::Layer("68/20"), Input::Layer("69/20")];
    let on_boxes = [XOverlay, Boost, Pixman, IOverlay, KLayout];
    let on_chips = [Pixman, Boost, XOverlay, IOverlay, KLayout];

    row("merge 1M 2D boxes", "merge", &plane[..1], &on_boxes, 3.0);
    row("intersect two such 2D solids", "intersect", &plane, &on_boxes, 6.0);
    row(
        "unite two such 2D solids",
        "union",
        &plane,
        &[Boost, XOverlay, Pixman, IOverlay, KLayout],
        6.0,
    );
    row("merge the chip's 68/20", "merge", &chip[..1], &on_chips, 1.5);
    row("intersect the chip's layers", "intersect", &chip, &on_chips, 1.5);
    row("XOR the chip's layers", "xor", &chip, &on_chips, 10.0);
    row("dilate the chip's 68/20 by 50", "dilate-50", &chip[..1], &[Boost, KLayout], 3.0);
    row("merge 20k 3D boxes", "merge", &space[..1], &[Manifold], 50.0);
    row("intersect two such 3D solids", "intersect", &space, &[Manifold], 30.0);

    let dense_stack = [Dense("NumPy, cc3d, scikit-image")];
    let on_volumes: [(_, _, &[Contender], _); 4] = [
        ("components of", "components", &[Dense("cc3d")], 3.0),
        ("all of info on", "info", &dense_stack, 5.0),
        ("dilate by 10", "dilate-10", &[Dense("NumPy"), Dense("SciPy")], 2.0),
        ("mesh", "mesh", &[Dense("zmesh")], 3.0),
    ];
    for (work, operation, peers, target) in on_volumes {
        for (name, file, _) in VOLUMES {
            row(&format!("{work} {name}"), operation, &[Input::Volume(file, 0)], peers, target);
        }
    }

    for (dims, count, target) in
        [(2, 1_000_000, 5.0), (3, 10_000, 5.0), (4, 1000, 20.0), (5, 1000, 20.0), (6, 300, 20.0)]
    {
        let name = format!("sweep: union of {dims}D solids of {count} boxes");
        row(&name, "union", &pair(Kind::Random, dims, count), &[Reference], target);
    }
    row("floor: intersect the 2D solids", "intersect", &plane, &[MergeXor], NEAR_THE_FLOOR);
    row("floor: unite the 2D solids", "union", &plane, &[MergeXor], NEAR_THE_FLOOR);
    row("floor: unite the chip's layers", "union", &chip, &[MergeXor], NEAR_THE_FLOOR);
    let shifted = |file| [Input::Volume(file, 0), Input::Volume(file, 3)];
    for (name, file, _) in VOLUMES {
        row(
            &format!("floor: unite {name} and a shifted copy"),
            "union",
            &shifted(file),
            &[MergeXor],
            NEAR_THE_FLOOR,
        );
    }
    for (name, file, _) in VOLUMES {
        let name = format!("dense: intersect {name} and a shifted copy");
        row(&name, "intersect", &shifted(file), &[Dense("packed bits"), Dense("NumPy")], 0.0);
    }

    row("files: intersect two tables of 1M 2D boxes", "file-intersect", &plane, &[Boost], 4.0);
    row("files: merge a table of 20k 3D boxes", "file-merge", &space[..1], &[Manifold], 30.0);
    row("files: intersect the chip's layers", "file-intersect", &chip, &[KLayout], 4.0);
    row("files: dilate the chip's 68/20", "file-dilate-50", &chip[..1], &[KLayout], 4.0);
    for (name, file, target) in VOLUMES {
        row(
            &format!("files: info on {name}"),
            "file-info",
            &[Input::Volume(file, 0)],
            &dense_stack,
            target,
        );
    }

    let grains = [Input::Made("grains-192-2000.npy")];
    row("labels: all of info on 2,000 grains", "file-labels-info", &grains, &dense_stack, 30.0);
    for (name, file) in
        [("20,000 grains", "grains-192-20000.npy"), ("2,500 grains in 512³", "grains-512-2500.npy")]
    {
        let name = format!("labels: all of info on {name}");
        row(&name, "file-labels-info", &[Input::Made(file)], &dense_stack, 0.0);
    }
    row(
        "labels: adjacency of 2,000 grains",
        "file-labels-adjacency",
        &grains,
        &[Dense("cc3d")],
        3.0,
    );
    let atlases = ["bigbrain-0-0-0.nii", "bigbrain-3-2-1.nii"].map(Input::Made);
    let name = "labels: distances of BigBrain's 22 and a shifted copy";
    row(name, "file-labels-distances", &atlases, &[Dense("edt")], 5.0);
    let (name, noise) = ("labels: Betti numbers of smooth noise", [Input::Made("noise-96.npy")]);
    row(name, "file-labels-betti", &noise, &[Dense("CubicalRipser")], 30.0);
    let brain = [Input::Volume(VOLUMES[1].1, 0)];
    row("labels: dilate CIT168 by a ball of 10", "ball-10", &brain, &[Dense("edt")], 3.0);
    rows
}
