//! Every coordinate type of `.evm`, and above all `u128` beyond the reach of `i128`.

use ndevm::{Evm, Hyperbox, Solid};
use serde_json::{Value, json};

use crate::support::{Folder, fixture};

const TOP: u128 = u128::MAX;

/// `wide.evm` spans all of axis 0, and `high.evm` has two squares that touch near its end.
fn folder() -> Folder {
    let folder = Folder::new();
    let cuboid = |min, max| Evm::<u128, 2>::from(Hyperbox::new(min, max).unwrap());
    let high = cuboid([TOP - 5, 1], [TOP - 3, 3]) ^ cuboid([TOP - 3, 3], [TOP - 2, 4]);
    for (name, solid) in [("wide.evm", cuboid([0, 0], [TOP, 2])), ("high.evm", high)] {
        Solid::from(solid).write(folder.path(name)).unwrap();
    }
    folder
}

fn bounds(min: [u128; 2], max: [u128; 2]) -> Value {
    json!({"min": min, "max": max})
}

#[test]
fn every_golden_file_is_measured() {
    let files: Vec<_> = std::fs::read_dir(fixture("evm")).unwrap().map(Result::unwrap).collect();
    assert!(files.len() >= 12);
    for file in files {
        let name = file.file_name().into_string().unwrap();
        let vertices = &Folder::new().json(&format!("info @evm/{name}"))["extreme_vertices"];
        assert_eq!(*vertices == 0, name.contains("no-labels"), "{name}");
    }
}

#[test]
fn reports_have_the_coordinates_of_the_file() {
    let folder = folder();
    assert_eq!(folder.json("info wide.evm")["bounds"], bounds([0, 0], [TOP, 2]));
    let largest = &folder.json("components high.evm")["components"][0];
    assert_eq!(largest["bounds"], bounds([TOP - 5, 1], [TOP - 3, 3]));
    let pinch = &folder.json("classify high.evm")["non_manifold"][0];
    assert_eq!(pinch["bounds"], bounds([TOP - 3, 3], [TOP - 3, 3]));
    folder.ok("boundary wide.evm -o elements.json");
    let elements = String::from_utf8(folder.read("elements.json")).unwrap();
    assert!(elements.contains(&format!("[{TOP},2]")) && elements.contains("[0,0]"));
}

#[test]
fn results_stay_in_place() {
    let folder = folder();
    folder.write("low.csv", "1,1,3,9\n");
    folder.ok("components high.evm --largest -o largest.evm");
    for (line, min, max) in [
        ("intersect wide.evm high.evm", [TOP - 5, 1], [TOP - 3, 2]),
        ("intersect low.csv wide.evm", [1, 1], [3, 2]),
        ("dilate high.evm --by 2,1", [TOP - 7, 0], [TOP, 5]),
        ("info largest.evm", [TOP - 5, 1], [TOP - 3, 3]),
    ] {
        assert_eq!(folder.json(line)["bounds"], bounds(min, max), "{line}");
    }
    let section = folder.json(&format!("section high.evm --axis 0 --at {}", TOP - 3));
    assert_eq!(section["bounds"], json!({"min": [3], "max": [4]}));
    assert_eq!(folder.json("section wide.evm --axis 0 --at -1")["content"], 0);
    assert!(folder.error("dilate high.evm --by 3,0").contains("does not fit"));
    assert!(folder.error("components high.evm --labels a.npy").contains("64 bits"));
}

#[test]
fn points_are_exact_at_any_size() {
    let folder = folder();
    for (name, point, location) in [
        ("high", format!("{}.5,3.5", TOP - 3), "inside"),
        ("high", format!("{}.5,3.5", TOP - 4), "outside"),
        ("high", format!("{},2", TOP - 5), "boundary"),
        ("wide", "0.5,1".to_owned(), "inside"),
        ("wide", "-0.5,1".to_owned(), "outside"),
        ("wide", format!("{TOP},1"), "boundary"),
        ("wide", format!("{TOP}.5,1"), "outside"),
        ("wide", "1e39,1".to_owned(), "outside"),
    ] {
        let found = folder.json(&format!("contains {name}.evm --point {point}"));
        assert_eq!(found["location"], location, "{name} {point}");
    }
}
