use crate::solids::known;
use crate::support::Folder;

#[test]
fn a_section_lies_just_above_its_coordinate() {
    let folder = known();
    for (at, content) in [("-0.5", 0), ("0", 64), ("3.9", 64), ("4", 48), ("8", 0)] {
        let info = folder.json(&format!("section notched.csv --axis 1 --at {at}"));
        assert_eq!([&info["dimension"], &info["content"]], [2, content], "{at}");
    }
    assert!(folder.error("section notched.csv --axis 3 --at 0").contains("no axis 3"));
    folder.ok("section square.csv --axis 0 --at 0 -o line.evm");
    assert!(folder.error("section line.evm --axis 0 --at 0").contains("1D"));
}

#[test]
fn a_section_keeps_the_rest_of_the_grid() {
    let folder = Folder::new();
    let line = "section @nifti/ramp-scaled.nii.gz --threshold -1000 --axis 1";
    folder.ok(&format!("{line} --at 2 -o slice.evm"));
    let grid = |path| ndevm::read(path).unwrap().grid().clone();
    let whole = grid(crate::support::fixture("nifti/ramp-scaled.nii.gz"));
    let slice = grid(folder.path("slice.evm"));
    assert_eq!(slice.extent, Some(vec![0..2, 0..4]));
    assert_eq!(slice.spacing, whole.spacing.map(|steps| vec![steps[0], steps[2]]));
    assert_eq!(
        slice.affine.unwrap().apply(&[1.5, 3.5]),
        whole.affine.unwrap().apply(&[1.5, 2.5, 3.5])
    );
    assert!(folder.run(&format!("{line} --at 3")).stderr.contains("axis 1 has cells 0 to 2"));
}

#[test]
fn points_lie_inside_on_the_boundary_or_outside() {
    let folder = known();
    folder.write("real.csv", "-0.5,0,0,1,1,1\n");
    folder.write("far.csv", "9007199254740993,0,9007199254740995,1\n");
    for (name, point, location) in [
        ("notched", "1,1,1", "inside"),
        ("notched", "4,4,4", "boundary"),
        ("notched", "4,5.5,7.25", "boundary"),
        ("notched", "4.01,5,5", "outside"),
        ("notched", "-0.1,1,1", "outside"),
        ("real", "-0.25,0.5,0.5", "inside"),
        ("real", "-0.5,0,0", "boundary"),
        ("far", "9007199254740994,0.5", "inside"),
        ("far", "9007199254740993,0.5", "boundary"),
    ] {
        let found = folder.json(&format!("contains {name}.csv --point {point}"));
        assert_eq!(found["location"], location, "{name} {point}");
    }
    assert!(folder.error("contains cube.csv --point 1,1").contains("2D, but the solid is 3D"));
    assert!(folder.error("contains cube.csv --point 1,nan,1").contains("not a finite number"));
}
