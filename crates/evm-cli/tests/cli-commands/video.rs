use serde_json::json;

use crate::support::Folder;

/// Two black frames and two white ones of 4 × 3 pixels, as `1.png` to `4.png`.
fn film() -> Folder {
    let folder = Folder::new();
    folder.write("frame.csv", "0,0,4,3\n");
    folder.ok("convert frame.csv 3.png");
    folder.ok("convert 3.png 1.png --invert");
    folder.write("2.png", folder.read("1.png"));
    folder.write("4.png", folder.read("3.png"));
    folder
}

#[test]
fn windows_run_from_black_to_white() {
    let report = film().json("video 1.png 2.png 3.png 4.png --gray --window 2 --classes 0.6");
    // A box of a × b × c × d cells has (a − 1)bcd + a(b − 1)cd + … contacts.
    let (black, white) = (18 + 16 + 12, 256 * 46 + 255 * 24);
    let mixed = black + 255 * (9 + 8 + 12);
    let between = f64::from(mixed - black) / f64::from(white - black);
    let expected =
        [(16, 24, black, 0.0, 1), (24, 12 * 257, mixed, between, 1), (16, 24 * 256, white, 1.0, 2)];
    assert_eq!(report["windows"].as_array().unwrap().len(), 3);
    for (first, (vertices, content, contacts, compactness, class)) in
        expected.into_iter().enumerate()
    {
        let window = json!({
            "first_frame": first, "extreme_vertices": vertices, "content": content,
            "contacts": contacts, "compactness": compactness, "class": class,
        });
        assert_eq!(report["windows"][first], window);
    }
    assert_eq!(report["classes"][0], json!({"class": 1, "from": 0.0, "to": 0.6, "windows": 2}));
}

#[test]
fn the_film_can_be_kept_as_a_solid() {
    let folder = film();
    folder.ok("video 2.png 3.png --levels 2 -o film.evm");
    assert_eq!(folder.json("info film.evm")["bounds"]["max"], json!([4, 3, 256, 2]));
}

#[test]
fn frames_must_be_alike_and_enough() {
    let folder = film();
    folder.write("small.csv", "0,0,2,2\n");
    folder.ok("convert small.csv small.png");
    assert!(folder.error("video 1.png small.png").contains("small.png"));
    assert!(folder.error("video 1.png --window 2").contains("--window"));
    assert!(folder.error("video 1.png --classes 0").contains("step"));
}

#[test]
fn a_solid_goes_back_to_its_frames() {
    let folder = film();
    for (flag, copies) in [(" --gray", "grey/"), ("", "colour/")] {
        folder.ok(&format!("video 1.png 2.png 3.png{flag} -o film.evm"));
        for name in ["film.gif", "film.tif", copies] {
            assert_eq!(folder.ok(&format!("video film.evm -o {name}")), "");
            folder.ok(&format!("video {name}{flag} -o again.evm"));
            assert_eq!(folder.read("again.evm"), folder.read("film.evm"), "{name}{flag}");
        }
    }
    assert_eq!(folder.json("info grey/0002.png")["content"], json!(12));
    assert!(folder.error("video film.evm -o grey").contains("not empty"));
}

#[test]
fn a_transparent_film_is_not_taken_for_a_black_one() {
    let folder = Folder::new();
    // One pixel, whose colour 0 is transparent.
    let screen = b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\0\0\0!\xf9\x04\x01\0\0\0\0";
    folder.write("clear.gif", [&screen[..], b",\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;"].concat());
    folder.ok("video clear.gif -o film.evm");
    folder.ok("video film.evm -o film.tif");
    assert_eq!(folder.json("video film.tif")["windows"][0]["content"], json!(1));
}

#[test]
fn a_union_of_films_is_the_brighter_and_their_xor_is_refused() {
    let folder = film();
    folder.ok("video 1.png 3.png --gray -o a.evm");
    folder.ok("video 3.png 1.png --gray -o b.evm");
    folder.ok("union a.evm b.evm -o both.evm");
    folder.ok("video both.evm -o both.gif");
    assert_eq!(folder.json("video both.gif --gray")["windows"][0]["content"], json!(24 * 256));
    folder.ok("xor a.evm b.evm -o odd.evm");
    assert!(folder.error("video odd.evm -o odd.gif").contains("one run from 0"));
    assert!(!folder.path("odd.gif").exists());
}

#[test]
fn only_a_film_s_solid_is_written_as_frames() {
    let folder = film();
    assert!(folder.error("video frame.csv -o a.gif").contains("four axes"));
    folder.write("high.csv", "0,0,0,0,1,1,999,1\n");
    assert!(folder.error("video high.csv -o a.gif").contains("too high for greys"));
    assert!(folder.error("video 1.png -o a.gif").contains("-o film.evm"));
    // From pictures, a TIFF gets the cells of the solid.
    folder.ok("video 1.png 3.png --gray -o cells.tif");
    assert_eq!(folder.json("info cells.tif")["bounds"]["max"], json!([4, 3, 256, 2]));
}
