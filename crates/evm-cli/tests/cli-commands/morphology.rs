use serde_json::json;

use crate::solids::known;
use crate::support::Folder;

#[test]
fn each_operation_on_a_pad_with_a_wire_and_a_pinhole() {
    let folder = Folder::new();
    folder.write("pad.csv", "0,0,10,10\n10,4,20,6\n");
    folder.write("hole.csv", "4,4,5,5\n");
    folder.ok("subtract pad.csv hole.csv -o part.evm");
    for (operation, content) in [("dilate", 184), ("erode", 55), ("open", 99), ("close", 120)] {
        assert_eq!(folder.json(&format!("{operation} part.evm --by 1"))["content"], content);
    }
}

#[test]
fn radii_go_by_axis_and_may_be_fractions() {
    let folder = known();
    let bounds = |by| folder.json(&format!("dilate cube.csv --by {by}"))["bounds"].take();
    assert_eq!(bounds("2,0,1"), json!({"min": [-2, 0, -1], "max": [3, 1, 2]}));
    assert_eq!(bounds("0.25"), json!({"min": [-0.25, -0.25, -0.25], "max": [1.25, 1.25, 1.25]}));
    assert!(folder.error("dilate cube.csv --by 1,2").contains("2 radii, but the solid is 3D"));
    assert!(folder.error("dilate cube.csv --by -1").contains("cannot be negative"));
    assert!(folder.error(&format!("dilate cube.csv --by {}", i128::MAX)).contains("does not fit"));
}

#[test]
fn only_raster_output_clips_at_the_grid() {
    let folder = Folder::new();
    let line = "dilate @npy/ramp-u1.npy --threshold 0 --by 1";
    assert_eq!(folder.json(line)["content"], 4 * 5 * 6);
    assert!(folder.run(&format!("{line} -o clipped.npy")).stderr.contains("96"));
    assert_eq!(folder.json("info clipped.npy")["content"], 24);
    folder.ok(&format!("{line} -o grown.npy --fit"));
    assert_eq!(folder.json("info grown.npy")["content"], 120);
}
