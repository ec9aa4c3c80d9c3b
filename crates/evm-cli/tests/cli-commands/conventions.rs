use crate::support::Folder;

#[test]
fn equal_solids_give_equal_bytes_by_any_route_and_thread_count() {
    let folder = Folder::new();
    let row = |i: u64| {
        let (x, y) = (i * 7_919 % 9_001, i * i % 8_999);
        format!("{x},{y},{},{}\n", x + 1 + i % 37, y + 1 + i % 41)
    };
    folder.write("boxes.csv", (0..40_000).map(row).collect::<String>());
    folder.ok("convert boxes.csv one.evm --threads 1");
    folder.ok("convert one.evm disjoint.tsv");
    folder.ok("union disjoint.tsv boxes.csv -o three.evm --threads 3");
    assert!(folder.json("info one.evm")["extreme_vertices"].as_u64().unwrap() > 1 << 16);
    assert!(folder.read("one.evm") == folder.read("three.evm"));
}

#[test]
fn errors_name_file_place_and_cause() {
    let folder = Folder::new();
    folder.write("bad.csv", "0,0,1,1\n0,0,1\n");
    assert_eq!(
        folder.error("info bad.csv"),
        "error: bad.csv: line 2: the row is too short: it has 3 fields, not 4\n"
    );
    assert!(folder.error("info missing.nii").starts_with("error: missing.nii: "));
    assert!(folder.error("convert @block.csv out.doc").contains(".evm"));
    assert!(folder.error("info @ball.nii.gz --limit cells=9").contains("--limit cells=N"));
}

#[test]
fn warnings_go_to_standard_error() {
    let folder = Folder::new();
    assert!(folder.run("info @ball.nii.gz --label -2").stderr.contains("the file holds only 0, 1"));
    assert!(folder.run("info @block.csv --invert").stderr.contains("--invert fits none"));
    assert!(folder.run("convert @block.csv a.npy --output-layer 2").stderr.contains("no effect"));
    folder.write("grey.raw", 0.5_f32.to_le_bytes());
    assert!(folder.run("info grey.raw:shape=1,type=f32 --each-label").stderr.contains("grey scan"));
}

#[test]
fn completions_know_the_flags() {
    assert!(Folder::new().ok("completions bash").contains("--ignore-grid"));
}

#[test]
fn every_command_has_help_with_an_example() {
    let folder = Folder::new();
    let commands = folder.commands();
    assert!(commands.len() >= 19);
    for command in commands {
        let help = folder.ok(&format!("{command} --help"));
        let (_, examples) = help.split_once("\nExample").unwrap();
        assert!(examples.contains(&format!("ndevm {command} ")), "{command}");
    }
}

#[test]
fn convert_takes_its_output_either_way() {
    let folder = Folder::new();
    folder.ok("convert @block.csv a.evm");
    folder.ok("convert @block.csv -o b.evm");
    assert_eq!(folder.read("a.evm"), folder.read("b.evm"));
    assert!(folder.error("convert @block.csv").contains("OUT"));
}

#[test]
fn a_solid_without_an_extent_loses_no_cell_to_a_raster() {
    let folder = Folder::new();
    folder.write("around.csv", "-2,1,3,4\n");
    assert!(folder.run("convert around.csv a.npy").stderr.contains("[-2, 0] becomes index 0"));
    assert_eq!(folder.json("info a.npy")["content"], 15);
}
