use serde_json::json;

use crate::solids::known;
use crate::support::Folder;

/// Three rectangles, of areas 1, 12 and 4.
fn islands() -> Folder {
    let folder = Folder::new();
    folder.write("islands.csv", "0,0,1,1\n2,0,6,3\n0,5,2,7\n");
    folder
}

#[test]
fn info_counts_components_and_gives_the_euler_characteristic() {
    let folder = known();
    for (name, components, euler) in [
        ("ring", 1, 0),
        ("hollow", 1, 2),
        ("checkerboard", 8, -1),
        ("sponge1", 1, -4),
        ("sponge2", 1, -80),
    ] {
        let info = folder.json(&format!("info {name}.csv"));
        assert_eq!([&info["components"], &info["euler"]], [components, euler], "{name}");
    }
}

#[test]
fn each_connectivity_joins_its_contacts() {
    let folder = known();
    for (connectivity, edge, corner) in
        [("face", 2, 2), ("1", 2, 2), ("2", 1, 2), ("3", 1, 1), ("full", 1, 1)]
    {
        let count = |name| {
            folder.json(&format!("components {name}.csv --connectivity {connectivity}"))["count"]
                .take()
        };
        assert_eq!([count("edge"), count("corner")], [edge, corner], "{connectivity}");
    }
    assert!(folder.error("components edge.csv --connectivity 6").contains("6, 18 and 26"));
    assert!(folder.error("components edge.csv --connectivity 0").contains("from 1"));
}

#[test]
fn the_list_starts_with_the_largest() {
    let expected = json!({"count": 3, "components": [
        {"label": 1, "content": 12, "bounds": {"min": [2, 0], "max": [6, 3]}},
        {"label": 2, "content": 4, "bounds": {"min": [0, 5], "max": [2, 7]}},
        {"label": 3, "content": 1, "bounds": {"min": [0, 0], "max": [1, 1]}},
    ]});
    let folder = islands();
    assert_eq!(folder.json("components islands.csv"), expected);
    assert_eq!(
        folder.ok("components islands.csv --top 1"),
        "count   3\nlisted  1\n\nlabel  content  bounds min  bounds max\n    1       12  2, 0        6, 3\n"
    );
    assert_eq!(
        folder.ok("components islands.csv --largest --csv"),
        "label,content,bounds_min_0,bounds_min_1,bounds_max_0,bounds_max_1\n1,12,2,0,6,3\n"
    );
}

#[test]
fn the_output_holds_what_is_kept() {
    let folder = islands();
    for (flags, count, content) in [
        ("--largest", 1, 12),
        ("--min-content 4", 2, 16),
        ("--min-content 4.5", 1, 12),
        ("--min-content 13 --largest", 0, 0),
    ] {
        let report = folder.json(&format!("components islands.csv {flags} -o kept.evm"));
        assert_eq!([&report["count"], &report["dropped"]], [count, 3 - count], "{flags}");
        assert_eq!(folder.json("info kept.evm")["content"], content, "{flags}");
    }
}

#[test]
fn labels_number_what_is_kept() {
    let folder = islands();
    folder.ok("components islands.csv --min-content 2 --labels labels.npy");
    let atlas = folder.json("info labels.npy --each-label");
    let found =
        atlas["labels"].as_array().unwrap().iter().map(|one| [&one["label"], &one["content"]]);
    assert_eq!(json!(found.collect::<Vec<_>>()), json!([[1, 12], [2, 4]]));
    assert!(folder.error("components islands.csv --labels labels.stl").contains(".nii"));
    assert!(folder.error("components islands.csv --labels a.npy -o a.npy").contains("same file"));
}

#[test]
fn an_empty_list_keeps_its_header() {
    let csv = islands().ok("components islands.csv --min-content 99 --csv");
    assert_eq!(csv, "label,content,bounds_min_0,bounds_min_1,bounds_max_0,bounds_max_1\n");
}
