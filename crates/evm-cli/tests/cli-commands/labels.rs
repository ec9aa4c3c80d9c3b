//! `--each-label` in every command, and the commands that only labels have.

use std::fs;

use serde_json::{Value, json};

use crate::support::Folder;

/// Writes a picture of digits as a NRRD file, whose first axis runs along the rows.
fn draw(folder: &Folder, name: &str, rows: &[&str]) {
    let cells: String = rows.concat().chars().flat_map(|cell| [cell, ' ']).collect();
    let sizes = format!("sizes: {} {}\nspacings: 2 0.5", rows[0].len(), rows.len());
    let header = format!("NRRD0004\ntype: uchar\ndimension: 2\n{sizes}\nunits: \"mm\" \"mm\"");
    folder.write(name, format!("{header}\nencoding: ascii\n\n{}\n", cells.replace('.', "0")));
}

fn folder() -> Folder {
    let folder = Folder::new();
    draw(&folder, "a.nrrd", &["111.2", "1.122", "111..", "....1"]);
    draw(&folder, "b.nrrd", &["111.7", "11177", "111..", "3...."]);
    folder
}

fn column(report: &Value, list: &str, key: &str) -> Value {
    report[list].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

/// The report of a comparison that finds a difference.
fn differing(folder: &Folder, line: &str) -> Value {
    let outcome = folder.run(&format!("compare {line} --json"));
    assert_eq!(outcome.status, 1, "{}", outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn commands_that_make_a_solid_keep_the_labels() {
    let folder = folder();
    draw(&folder, "mask.nrrd", &["11111", "11111", ".....", "....."]);
    for (line, expected) in [
        ("convert a.nrrd", ["111.2", "1.122", "111..", "....1"]),
        ("convert a.nrrd --label 2..5", ["....2", "...22", ".....", "....."]),
        ("fill a.nrrd", ["111.2", "11122", "111..", "....1"]),
        ("dilate a.nrrd --ball 0.5mm", ["11122", "11122", "11121", "111.1"]),
        ("dilate a.nrrd --by 1,0", ["11112", "11122", "1111.", "...11"]),
        ("erode b.nrrd --by 1", [".....", ".1...", ".....", "....."]),
        ("open a.nrrd --by 1,0", ["111..", ".....", "111..", "....."]),
        ("close a.nrrd --by 1,0", ["111.2", "11122", "111..", "....1"]),
        ("components a.nrrd --largest", ["111.2", "1.122", "111..", "....."]),
        ("subtract a.nrrd b.nrrd", ["....2", "...22", ".....", "....1"]),
        ("intersect a.nrrd b.nrrd", ["111..", "1.1..", "111..", "....."]),
        ("intersect a.nrrd mask.nrrd:threshold=1", ["111.2", "1.122", ".....", "....."]),
        ("union a.nrrd b.nrrd:label=3", ["111.2", "1.122", "111..", "3...1"]),
    ] {
        draw(&folder, "expected.nrrd", &expected);
        folder.ok(&format!("{line} --each-label -o out.nii"));
        folder.ok("convert out.nii out.evm --each-label");
        let outcome = folder.run("compare out.evm expected.nrrd --each-label");
        assert_eq!(outcome.status, 0, "{line}: {}{}", outcome.stdout, outcome.stderr);
    }
    let warning = folder.run("intersect a.nrrd mask.nrrd --each-label").stderr;
    assert!(warning.contains("mask.nrrd:threshold=1"), "{warning}");
    assert!(folder.run("convert a.nrrd flat.nii").stderr.contains("--each-label"));
}

#[test]
fn commands_that_report_have_a_row_for_each_label() {
    let folder = folder();
    for (line, key, expected) in [
        ("info a.nrrd --betti", "betti", json!([[2, 1], [1, 0]])),
        ("section a.nrrd --axis 1 --at 1", "content", json!([2, 2])),
        ("contains a.nrrd --point 3.5,1.5", "location", json!(["outside", "inside"])),
        ("boundary a.nrrd -o elements.json", "elements", json!([[12, 12], [6, 6]])),
        ("classify a.nrrd", "vertices", json!([12, 6])),
        ("components a.nrrd", "count", json!([2, 1])),
        ("components a.nrrd --periodic 0,1 --connectivity full", "count", json!([1, 1])),
        ("render a.nrrd -o a.svg", "content", json!([9, 3])),
    ] {
        let report = folder.json(&format!("{line} --each-label"));
        assert_eq!(column(&report, "labels", "label"), json!([1, 2]), "{line}");
        assert_eq!(column(&report, "labels", key), expected, "{line}");
    }
    let elements = serde_json::from_slice(&folder.read("elements.json")).unwrap();
    assert_eq!(column(&elements, "labels", "label"), json!([1, 2]));

    let rows = folder.ok("components a.nrrd --each-label --csv --labels numbered.npy");
    let starts: Vec<_> =
        rows.lines().map(|row| row.splitn(4, ',').take(3).collect::<Vec<_>>().join(",")).collect();
    assert_eq!(starts, ["label,component,content", "1,1,8", "1,2,1", "2,1,3"]);
    assert_eq!(
        column(&folder.json("info numbered.npy --each-label"), "labels", "content"),
        json!([8, 1, 3])
    );
    assert_eq!(folder.ok("adjacency a.nrrd --csv"), "a,b,contacts,physical\n1,2,1,0.5\n");
}

#[test]
fn comparing_scores_labels_overlaps_and_instances() {
    let folder = folder();
    let each = differing(&folder, "a.nrrd b.nrrd --each-label --tolerance 500um");
    assert_eq!(column(&each, "labels", "label"), json!([1, 2, 3, 7]));
    assert_eq!(column(&each, "labels", "jaccard"), json!([0.8, 0.0, 0.0, 0.0]));
    assert_eq!(column(&each, "labels", "hausdorff"), json!([16.25_f64.sqrt(), null, null, null]));
    assert_eq!(column(&each, "labels", "surface_dice"), json!([16.0 / 17.0, null, null, null]));

    let pairs = differing(&folder, "a.nrrd b.nrrd --overlaps --match 0.5");
    let expected = json!([
        {"a": 1, "b": 1, "content": 8, "jaccard": 0.8},
        {"a": 2, "b": 7, "content": 3, "jaccard": 1.0},
    ]);
    assert_eq!((&pairs["overlaps"], &pairs["matches"]), (&expected, &expected));
    let scores = ["matched", "only_a_labels", "only_b_labels", "f1", "panoptic_quality"];
    assert_eq!(json!(scores.map(|key| &pairs[key])), json!([2, 0, 1, 0.8, 0.72]));
    assert_eq!(folder.json("compare a.nrrd a.nrrd --match 0.5")["equal"], true);

    draw(&folder, "none.nrrd", &["....."; 4]);
    assert_eq!(differing(&folder, "a.nrrd none.nrrd --distances")["mean_distance"], Value::Null);
    assert_eq!(differing(&folder, "a.nrrd none.nrrd --match 0.5")["precision"], Value::Null);
    assert_eq!(folder.json("compare none.nrrd none.nrrd --each-label")["labels"], json!([]));
}

#[test]
fn labels_are_aligned_as_solids_are() {
    let folder = folder();
    folder.ok("convert @ball.nii.gz ball.nii --each-label");
    folder.ok("convert ball.nii turned.nii --each-label --axes 120");
    let report = folder.json("compare ball.nii turned.nii --each-label --distances --overlaps");
    assert_eq!(column(&report, "labels", "hausdorff"), json!([0.0]));
    assert_eq!(column(&report, "overlaps", "jaccard"), json!([1.0]));
    let finer = "compare @cases/mask.nii.gz @cases/finer.nii.gz --each-label";
    assert!(folder.error(finer).contains("--world"));
    assert_eq!(folder.json(&format!("{finer} --world"))["equal"], true);
    assert!(folder.error(&format!("{finer} --world --distances")).contains("floats"));
}

#[test]
fn a_test_set_is_one_table_and_a_bad_file_does_not_stop_it() {
    let folder = folder();
    ["truth", "guess"].iter().for_each(|name| fs::create_dir(folder.path(name)).unwrap());
    for (from, to) in [
        ("a", "truth/one.nii.gz"),
        ("b", "guess/one.mha"),
        ("a", "truth/two.nii"),
        ("a", "guess/two.evm"),
    ] {
        folder.ok(&format!("convert {from}.nrrd {to} --each-label"));
    }
    let line = "compare truth guess --each-file --each-label --ignore-grid";
    let whole = folder.run(&format!("{line} --csv"));
    let starts: Vec<_> =
        whole.stdout.lines().map(|row| &row[..row.match_indices(',').nth(2).unwrap().0]).collect();
    let expected = [
        "file,label,equal",
        "one,1,false",
        "one,2,false",
        "one,3,false",
        "one,7,false",
        "two,1,true",
        "two,2,true",
    ];
    assert_eq!((whole.status, starts), (1, expected.into()));

    folder.write("truth/alone.nii", "");
    ["truth/bad.nii", "guess/bad.nii", "guess/notes.pkl"]
        .iter()
        .for_each(|name| folder.write(name, "?"));
    let (broken, report) =
        (folder.run(&format!("{line} --csv")), folder.run(&format!("{line} --json")));
    assert_eq!((broken.status, broken.stdout), (2, whole.stdout));
    assert!(["alone.nii", "bad.nii", "notes.pkl"].iter().all(|name| broken.stderr.contains(name)));
    let report: Value = serde_json::from_str(&report.stdout).unwrap();
    assert_eq!(
        (&report["unpaired"], column(&report, "failed", "file")),
        (&json!(["truth/alone.nii"]), json!(["bad"]))
    );
    assert!(folder.error("compare truth . --each-file").contains("no file of truth has a partner"));
}

#[test]
fn bad_labels_get_errors_and_leave_no_file() {
    let folder = folder();
    let greys: Vec<_> = (0..10_000_u32).map(|at| (at % 251) as u8).collect();
    folder.write("grey.raw", greys);
    folder.write("large.raw", (1_u64 << 40).to_le_bytes());
    folder.write("rooms.csv", "room,xmin,ymin,xmax,ymax\nhall,0,0,4,4\nstairs,2,2,6,6\n");
    for (line, cause) in [
        ("convert grey.raw:shape=100x100,type=uint8 --each-label", "--threshold"),
        ("convert large.raw:shape=1x1,type=uint64 --each-label", "1099511627776"),
        ("convert rooms.csv --label-column room --each-label", "overlap"),
        ("convert rooms.csv --each-label", "--label-column"),
    ] {
        let message = folder.error(&format!("{line} -o out.png"));
        assert!(message.contains(cause) && !folder.path("out.png").exists(), "{line}: {message}");
    }
    let histogram = folder.run("info grey.raw:shape=100x100,type=uint8 --each-label");
    assert!(histogram.status == 0 && histogram.stderr.contains("greys"));
    folder.error("compare a.nrrd b.nrrd --match 1");
    folder.error("compare a.nrrd b.nrrd --tolerance -1");
    folder.error("dilate a.nrrd --each-label --by 0.5");
}

#[test]
fn lmin_moves_the_zero_of_discrete_compactness() {
    let folder = Folder::new();
    folder.write("bar.csv", "0,0,1,4\n");
    let discrete = |flag| {
        folder.json(&format!("info bar.csv --lmin {flag}"))["compactness"]["discrete"].clone()
    };
    assert_eq!([discrete("0"), discrete("m-1")], [0.75, 0.0]);
}
