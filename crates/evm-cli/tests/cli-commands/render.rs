use crate::solids::known;

#[test]
fn flags_reach_the_picture() {
    let folder = known();
    let svg = |flags: &str| {
        folder.ok(&format!("render checkerboard.csv -o a.svg {flags}"));
        String::from_utf8(folder.read("a.svg")).unwrap()
    };
    assert_eq!(svg("--vertices").matches("<circle").count(), 14);
    assert_ne!(svg("--components"), svg("--components --connectivity full"));
    assert_ne!(svg("--up y"), svg("--up -y"));
    folder.ok("render sponge1.csv -o a.png --width 300 --height 200 --view -30,20 --brinks");
    assert_eq!(folder.json("info a.png --threshold 0")["content"], 300 * 200);
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let folder = known();
    assert!(folder.error("render cube.csv -o a.jpg").contains(".png or .svg"));
    assert!(folder.error("render cube5.csv -o a.png").contains("5D"));
    assert!(!folder.path("a.png").exists());
}

#[test]
fn axes_are_named_and_those_too_short_to_show_are_stretched() {
    let folder = known();
    folder.write("needle.csv", "0,0,0,0,4,3,4000000,2\n");
    let told = folder.run("render needle.csv -o a.svg").stderr;
    assert!(
        told.contains("axis 0 is drawn")
            && told.contains("axis 1 is drawn")
            && !told.contains("axis 2"),
        "{told}"
    );
    let svg = String::from_utf8(folder.read("a.svg")).unwrap();
    assert!([">0<", ">1<", ">2<", ">axis 3, 0 to 2<"].iter().all(|text| svg.contains(text)));
    folder.ok("render needle.csv -o a.png --no-axes --width 100 --height 100");
    let drawn = folder.json("info a.png --label #ffffff --invert")["content"].as_u64().unwrap();
    assert!(drawn > 3000, "{drawn}");
}
