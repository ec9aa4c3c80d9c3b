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
