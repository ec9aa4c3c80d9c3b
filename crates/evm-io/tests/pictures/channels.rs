//! Channels, series and colours, none of which is depth or grey.

use evm_io::{Input, ReadOptions, Value};

use crate::support::*;

fn warnings(file: &[u8], selectors: &str) -> String {
    load(file, selectors).unwrap().warnings.iter().map(ToString::to_string).collect()
}

/// Pages of one row, each with the cell of its own number filled.
fn pages(count: usize, describe: impl Fn(usize) -> String) -> Vec<u8> {
    let row = |page: usize| (0..6).map(|at| u8::from(at == page)).collect();
    let page = |page| Page::new(6, 1, vec![row(page)]).described(&describe(page));
    tiff_file(&(0..count).map(page).collect::<Vec<_>>(), false, false)
}

#[test]
fn a_channel_is_picked_wherever_its_axis_lies() {
    let ome =
        r#"<OME><Pixels DimensionOrder="XYZCT" SizeX="6" SizeY="1" SizeZ="3" SizeC="2" SizeT="1">"#;
    for (description, second) in [
        ("ImageJ=1.5\nimages=6\nchannels=2\nslices=3\n", ".#.......#.......#"),
        (ome, "...#......#......#"),
        (r#"{"shape": [2, 3, 1, 6], "axes": "CZYX"}"#, "...#......#......#"),
    ] {
        let file = pages(6, |page| if page == 0 { description.into() } else { String::new() });
        assert!(warnings(&file, "").contains("2 channels"), "{description}");
        assert_eq!(cells(&file, "channel=1"), drawn(second), "{description}");
        assert_eq!(warnings(&file, "channel=1"), "");
        assert!(load(&file, "channel=2").unwrap_err().to_string().contains("the file has 2"));
    }
}

#[test]
fn arrays_that_were_added_to_one_file_are_series() {
    let shape = |page| match page {
        0 => r#"{"shape": [2, 1, 6]}"#.into(),
        2 => r#"{"shape": [1, 6]}"#.into(),
        _ => String::new(),
    };
    let file = pages(3, shape);
    assert!(warnings(&file, "").contains("2 series"));
    assert_eq!(cells(&file, "series=0"), drawn("#......#...."));
    assert_eq!(cells(&file, "series=1"), drawn("..#..."));
    assert!(load(&file, "series=2").is_err());
}

#[test]
fn colours_are_told_apart_however_dark_or_alike_in_grey() {
    // The second has a grey of 0, and the next two of 76.
    let rgb = [0, 0, 0, 0, 0, 1, 255, 0, 0, 0, 130, 0];
    let file = encoded(4, &rgb, image::ImageFormat::Bmp);
    assert_eq!(cells(&file, ""), drawn(".###"));
    assert_eq!(cells(&file, "label=#000000+#008200"), drawn("#..#"));
    assert_eq!(cells(&file, "channel=1"), drawn("...#"));
    let atlas = evm_io::read_atlas_from(&file[..], Input::from("a.bmp"), &ReadOptions::default());
    let values: Vec<_> = atlas.unwrap().labels.iter().map(|label| label.value).collect();
    assert_eq!(values, [[0, 0, 1], [0, 130, 0], [255, 0, 0]].map(Value::Color));
}
