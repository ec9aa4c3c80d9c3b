use serde_json::json;

use crate::support::Folder;

#[test]
fn the_papers_notched_cube() {
    let info = Folder::new().json("subtract @block.csv @notch.csv");
    let expected = json!({
        "dimension": 3,
        "extreme_vertices": 14,
        "bounds": {"min": [0, 0, 0], "max": [8, 8, 8]},
        "content": 448,
        "boundary_content": 384,
        "contacts": 1152,
        "contacts_per_axis": [384, 384, 384],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&info[key], value, "{key}");
    }
    assert!(info.get("physical").is_none());
}

#[test]
fn cubes_in_one_to_eight_dimensions_keep_all_their_digits() {
    let folder = Folder::new();
    let cube =
        |axes: usize| [vec!["0"; axes], vec!["1000000000000000000"; axes]].concat().join(",");
    for axes in 1..=8 {
        folder.write("cube.csv", cube(axes));
        let info = folder.json("info cube.csv");
        assert_eq!(info["extreme_vertices"], 1 << axes);
        assert_eq!(info["content"].to_string(), format!("1{}", "0".repeat(18 * axes)));
    }
    folder.write("cube.csv", cube(9));
    assert!(folder.error("info cube.csv").contains("limit on dimension is 8"));
}

#[test]
fn fractions_have_no_contacts_and_nothing_has_no_bounds() {
    let folder = Folder::new();
    folder.write("half.csv", "0,0,0.5,3\n");
    let info = folder.json("info half.csv");
    assert_eq!(info["content"], 1.5);
    assert!(
        info["contacts"].is_null()
            && info["contacts_per_axis"].is_null()
            && info["compactness"]["discrete"].is_null()
    );
    let empty = folder.json("subtract @notch.csv @block.csv");
    assert!(empty["bounds"].is_null() && empty["content"] == 0);
}

#[test]
fn spacing_gives_physical_values_through_evm_too() {
    let folder = Folder::new();
    folder.ok("convert @nifti/ramp-scaled.nii.gz cell.evm --label 5");
    let physical = &folder.json("info cell.evm")["physical"];
    assert_eq!(physical["content"].as_f64(), Some(3.0));
    assert_eq!(physical["boundary_content"].as_f64(), Some(17.0));
    assert_eq!(physical["unit"], "mm");
}

#[test]
fn each_label_is_measured_as_if_picked_alone() {
    let folder = Folder::new();
    folder.write("atlas.raw", [7, 7, 0, u64::MAX, 0, 7].map(u64::to_le_bytes).concat());
    let line = "info atlas.raw --shape 3x2 --type uint64";
    let labels = folder.json(&format!("{line} --each-label"))["labels"].take();
    assert_eq!(labels.as_array().unwrap().len(), 2);
    for (index, label) in [7, u64::MAX].into_iter().enumerate() {
        let mut alone = folder.json(&format!("{line} --label {label}"));
        alone["label"] = label.into();
        assert_eq!(labels[index], alone);
    }
    let table = "count  2

               label  content  boundary content  components  euler
                   7        3                10           2      1
18446744073709551615        1                 4           1      1
";
    assert_eq!(folder.ok(&format!("{line} --each-label")), table);
    let csv = folder.ok(&format!("{line} --each-label --csv"));
    let start = "label,dimension,extreme_vertices,bounds_min_0,bounds_min_1,bounds_max_0,bounds_max_1,content,";
    assert!(csv.starts_with(start) && csv.contains("\n7,2,6,0,0,3,2,3,10,1,1,0,"), "{csv}");
    assert!(folder.error("info @block.csv --each-label").contains("has no labels"));
    assert!(folder.error(&format!("{line} --csv --json")).contains("exclude"));
}
