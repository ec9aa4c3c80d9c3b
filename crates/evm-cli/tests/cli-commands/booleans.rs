use serde_json::{Value, json};

use crate::support::Folder;

fn intervals() -> Folder {
    let folder = Folder::new();
    for (name, row) in
        [("a.csv", "0,10"), ("b.csv", "4,14"), ("c.csv", "8,9"), ("real.csv", "9.5,20")]
    {
        folder.write(name, row);
    }
    folder
}

#[test]
fn each_operation_takes_many_operands() {
    let folder = intervals();
    for (operation, two, three) in
        [("union", 14, 14), ("intersect", 6, 1), ("subtract", 4, 4), ("xor", 8, 9)]
    {
        assert_eq!(folder.json(&format!("{operation} a.csv b.csv"))["content"], two);
        assert_eq!(folder.json(&format!("{operation} a.csv b.csv c.csv"))["content"], three);
    }
    assert_eq!(folder.json("subtract b.csv c.csv real.csv")["content"], 4.5);
}

#[test]
fn compare_tells_by_its_status() {
    let folder = intervals();
    let outcome = folder.run("compare a.csv c.csv --json");
    let expected = json!({"equal": false, "only_a": 9, "only_b": 0, "both": 1, "dice": 2.0 / 11.0, "jaccard": 0.1});
    assert_eq!((outcome.status, outcome.stdout.parse::<Value>().unwrap()), (1, expected));
    folder.ok("convert a.csv a.npy");
    assert_eq!(folder.json("compare a.csv a.npy")["equal"], true);
    folder.ok("xor a.csv a.csv -o none.evm");
    assert_eq!(folder.json("compare none.evm none.evm")["dice"].as_f64(), Some(1.0));
}

#[test]
fn a_selector_of_one_file_overrides_the_flag() {
    let line = "subtract @npy/ramp-u1.npy @npy/ramp-f4.npy:threshold=20 --threshold 15";
    assert_eq!(Folder::new().json(line)["content"], 5);
}

#[test]
fn grids_and_dimensions_must_agree() {
    let folder = intervals();
    let line = "union @ball.nii.gz @nifti/ramp-scaled.nii.gz";
    assert!(folder.error(line).contains("grid differs"));
    folder.ok(&format!("{line} --ignore-grid"));
    folder.ok("union @nifti/ramp-2-big-endian.nii @nifti/ramp-scaled.nii.gz @block.csv");
    assert!(folder.error("union a.csv @block.csv").contains("is 3D, but a.csv is 1D"));
}
