//! The flags and warnings about grids.

use serde_json::json;

use crate::support::Folder;

/// A NRRD of two filled cells in a row, with these further `fields`.
fn pair(folder: &Folder, name: &str, fields: &str) {
    let start = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 1 1\nencoding: ascii";
    folder.write(name, format!("{start}\n{fields}\n\n1 1\n"));
}

#[test]
fn a_fourth_axis_of_length_one_stays_only_where_it_is_named() {
    let (folder, file) = (Folder::new(), "@cases/fourth_axis.nii.gz");
    folder.write("long.csv", "0,0,0,0,99,99,99,5\n");
    for (line, dimension) in [
        (format!("info {file}"), 3),
        (format!("section {file} --axis 2 --at 9"), 2),
        (format!("section {file} --axis 3 --at 0"), 3),
        (format!("dilate {file} --by 1"), 3),
        (format!("dilate {file} --by 1,1,1,0"), 4),
        (format!("info {file} --axes 3210"), 4),
        (format!("info {file} --spacing 1,1,1,2"), 4),
        (format!("intersect {file} long.csv"), 4),
        (format!("intersect {file} @cases/mask.nii.gz"), 3),
    ] {
        assert_eq!(folder.json(&line)["dimension"], dimension, "{line}");
    }
    assert_eq!(folder.json(&format!("info {file} --each-label"))["labels"][0]["dimension"], 3);
    folder.ok(&format!("contains {file} --point 1,1,1,0.5"));
    folder.ok(&format!("components {file} --connectivity 4"));
    folder.ok(&format!("boundary {file} --order 3,2,1,0"));
}

#[test]
fn a_length_with_a_unit_is_whole_cells_on_each_axis() {
    let (folder, line) = (Folder::new(), "dilate @cases/mask.nii.gz --by");
    assert_eq!(folder.json(&format!("{line} 7.5mm")), folder.json(&format!("{line} 10,6,3")));
    assert_eq!(folder.json(&format!("{line} 750um,0,1")), folder.json(&format!("{line} 1,0,1")));
    assert!(folder.error(&format!("{line} 2mm")).contains("the nearest are 1.5mm and 2.25mm"));
    assert!(folder.error(&format!("{line} 2s")).contains("axis 0 is in mm"));
    assert!(folder.error("dilate @block.csv --by 2mm").contains("--spacing and --unit"));
}

#[test]
fn spacing_follows_the_new_order_of_the_axes() {
    let folder = Folder::new();
    folder.write("bar.csv", "0,0,4,1\n");
    let info = folder.json("info bar.csv:axes=10,spacing=.5,3,unit=um");
    assert_eq!(info["bounds"]["max"], json!([1, 4]));
    assert_eq!(info["physical"]["boundary_content"].as_f64(), Some(2.0 * (0.5 + 12.0)));
    assert_eq!(info["physical"]["unit"], "um");
    for flags in ["--axes 00", "--axes 012", "--spacing 1,2,3", "--spacing 0", "--unit 1"] {
        folder.error(&format!("info bar.csv {flags}"));
    }
    // The affine goes along, so the cells keep their place in the world.
    folder.ok("compare @cases/gantry_tilt.nii.gz @cases/gantry_tilt.nii.gz:axes=201");
}

#[test]
fn a_missing_spacing_is_told_unless_it_is_given() {
    let folder = Folder::new();
    pair(&folder, "thin.nrrd", "spacings: 2 2 nan");
    pair(&folder, "list.nrrd", "spacings: 2 2 nan\nkinds: domain domain list");
    assert!(folder.run("info thin.nrrd").stderr.contains("no spacing for axis 2"));
    assert_eq!(folder.run("info thin.nrrd --spacing 2").stderr, "");
    assert_eq!(folder.run("info list.nrrd").stderr, "");
}

#[test]
fn ignoring_the_grid_is_offered_only_where_it_may_be_right() {
    let folder = Folder::new();
    for (name, directions, origin) in [
        ("scan", "(2,0,0) (0,2,0) (0,0,2)", "(5,5,5)"),
        ("offset", "(2,0,0) (0,2,0) (0,0,2)", "(6,5,5)"),
        ("turned", "(1.6,1.2,0) (-1.2,1.6,0) (0,0,2)", "(5,5,5)"),
        ("bare", "(1,0,0) (0,1,0) (0,0,1)", "(0,0,0)"),
        ("moved", "(1,0,0) (0,1,0) (0,0,1)", "(5,5,5)"),
    ] {
        let fields = format!("space: RAS\nspace directions: {directions}\nspace origin: {origin}");
        pair(&folder, &format!("{name}.nrrd"), &fields);
    }
    for (files, words, is_offered) in [
        ("scan.nrrd offset.nrrd", "[0.5, 0.0, 0.0] of a cell; --world", false),
        ("scan.nrrd turned.nrrd", "turned by 36.87°", false),
        ("scan.nrrd turned.nrrd --world", "turned by 36.87°", false),
        ("scan.nrrd bare.nrrd", "--world", true),
        ("moved.nrrd bare.nrrd", "warning", true),
    ] {
        let told = folder.run(&format!("compare {files}")).stderr;
        assert!(told.contains(words) && told.contains("--ignore-grid") == is_offered, "{told}");
    }
}

#[test]
fn sections_and_series_keep_their_place_through_nrrd() {
    let (folder, scan) = (Folder::new(), "@cases/oblique_sform.nii.gz");
    for axis in 0..3 {
        for name in ["a.evm", "a.nrrd"] {
            folder.ok(&format!("section {scan} --axis {axis} --at 7 -o {name}"));
        }
        assert_eq!(folder.run("compare a.evm a.nrrd").stderr, "");
        folder.ok(&format!("section {scan} --axis {axis} --at 8 -o b.nrrd"));
        assert!(folder.error("compare a.nrrd b.nrrd").contains("apart; --ignore-grid"));
    }
    let series = "@cases/fourth_axis.nii.gz:spacing=1,2,3,4,unit=mm+mm+mm+s";
    folder.ok(&format!("convert {series} series.nrrd"));
    assert_eq!(folder.json("info series.nrrd"), folder.json(&format!("info {series}")));
}
