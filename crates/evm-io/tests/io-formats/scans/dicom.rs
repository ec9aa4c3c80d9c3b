use evm_io::Value;

use super::*;

/// The number, name, layer and cells of each label.
fn labels(file: &[u8]) -> Vec<(Value, Option<String>, usize, Evm<i64, 3>)> {
    let atlas = evm_io::read_atlas_from(file, "a.dcm", &ReadOptions::default()).unwrap();
    let parts = |l: evm_io::Label| (l.value, l.name, l.layer, l.solid.to_evm().unwrap());
    atlas.labels.into_iter().map(parts).collect()
}

#[test]
fn segments_that_overlap_lie_in_layers() {
    let (odd, high) = (cells(|value| value % 2 == 1), cells(|value| value >= 2));
    for name in ["dicom/binary.dcm", "dicom/implicit.dcm", "dicom/deflated.dcm"] {
        assert_eq!(solid_of(&open(name)), cells(|value| value > 0));
        assert_eq!(solid_of(&open(&format!("{name}:label=0"))), cells(|value| value == 0));
        assert_affine(open(name).model.grid(), &PLACE);
        for (selector, expected) in
            [("segment=odd", &odd), ("segment=2", &high), ("label=2", &high)]
        {
            assert_eq!(&solid_of(&open(&format!("{name}:{selector}"))), expected);
        }
        let expected = [
            (Value::Integer(1), Some("odd".into()), 0, odd.clone()),
            (Value::Integer(2), Some("high".into()), 1, high.clone()),
        ];
        assert_eq!(labels(&fixture_bytes(name)), expected);
        assert_says(&refusal(fixture_bytes(name), "a.dcm:segment=low"), "are odd, high");
    }
    assert_eq!(solid_of(&open("dicom/rle.dcm:segment=drüse")), cells(|value| value == 3));
}

#[test]
fn fractions_need_a_threshold_unless_all_are_whole() {
    let file = fixture_bytes("dicom/fractional.dcm");
    assert_eq!(solid(&file[..], "a.dcm:segment=odd"), cells(|value| value % 2 == 1));
    assert_eq!(solid(&file[..], "a.dcm:segment=high,threshold=0.5"), cells(|value| value >= 2));
    assert_eq!(solid(&file[..], "a.dcm:threshold=1"), cells(|value| value % 2 == 1));
    assert_says(&refusal(&file[..], "a.dcm"), "threshold=0.5");
    assert_says(&refusal(file, "a.dcm:threshold=128"), "at most 1");
}

fn element(tag: u32, value: impl AsRef<[u8]>) -> Vec<u8> {
    let (tag, length) = (tag.rotate_left(16), value.as_ref().len() as u32);
    [&tag.to_le_bytes()[..], &length.to_le_bytes(), value.as_ref()].concat()
}

fn sequence(tag: u32, items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    element(tag, items.into_iter().flat_map(|item| element(0xfffe_e000, item)).collect::<Vec<_>>())
}

/// A binary file whose frames of 3 × 1 cells each have a segment and a position.
fn file(measures: &[(u32, &str)], frames: &[(u16, &str)], pixels: &[u8]) -> Vec<u8> {
    let frame = |&(segment, position): &(u16, &str)| {
        let segment = sequence(0x0062_000a, [element(0x0062_000b, segment.to_le_bytes())]);
        [sequence(0x0020_9113, [element(0x0020_0032, position)]), segment].concat()
    };
    let measures = measures.iter().chain(&[(0x0028_0030, r"1\1")]);
    let shared = [
        sequence(0x0020_9116, [element(0x0020_0037, r"1\0\0\0\1\0")]),
        sequence(0x0028_9110, [measures.flat_map(|&(tag, text)| element(tag, text)).collect()]),
    ];
    let parts = [
        [&[0; 128][..], b"DICM\x02\0\x10\0UI\x12\x001.2.840.10008.1.2\0"].concat(),
        element(0x0028_0008, frames.len().to_string()),
        element(0x0028_0010, [1, 0]),
        element(0x0028_0011, [3, 0]),
        element(0x0028_0100, [1, 0]),
        element(0x0062_0001, "BINARY"),
        sequence(0x5200_9229, [shared.concat()]),
        sequence(0x5200_9230, frames.iter().map(frame)),
        element(0x7fe0_0010, pixels),
    ];
    parts.concat()
}

const THICKNESS: u32 = 0x0018_0050;
const SPACING: u32 = 0x0018_0088;

#[test]
fn slices_are_counted_by_the_spacing_that_fits() {
    let read = |measures: &[_], heights: [f64; 3], name| {
        let positions = heights.map(|z| format!(r"0\0\{z}"));
        load(file(measures, &[0, 1, 2].map(|k| (1, &*positions[k])), &[255, 1]), name)
    };
    for (measures, heights, depth, step, is_guess) in [
        (&[(THICKNESS, "5"), (SPACING, "-2")][..], [0.0, 8.0, 4.0], 5, 2.0, false),
        (&[(THICKNESS, "2")], [0.0, 4.0, 10.0], 6, 2.0, false),
        (&[(SPACING, "0.33")], [0.0, 0.333, 1.0], 4, 1.0 / 3.0, false),
        (&[(THICKNESS, "2.5")], [0.0, 1.25, 3.75], 4, 1.25, true),
        (&[(THICKNESS, "2"), (SPACING, "1")], [0.0, 2.0, 4.0], 5, 1.0, true),
        (&[(SPACING, "1")], [0.0, 2.5, 5.0], 3, 2.5, true),
    ] {
        let loaded = read(measures, heights, "a.dcm").unwrap();
        let grid = loaded.model.grid();
        assert_eq!(grid.extent, Some(vec![0..3, 0..1, 0..depth]));
        assert_affine(grid, &[[0.0; 3], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, step]]);
        assert_eq!(!loaded.warnings.is_empty(), is_guess, "{heights:?}");
    }
    let sparse = |name| read(&[(THICKNESS, "2")], [0.0, 4.0, 8.0], name);
    let message = sparse("a.dcm").unwrap_err().to_string();
    assert_says(&message, "4 mm apart, as the nearest frames are, or 2 mm");
    assert_eq!(solid_of(&sparse("a.dcm:spacing=1x1x4").unwrap()), cuboid([0; 3], [3, 1, 3]));
    assert_says(&read(&[], [0.0, 2.0, 5.0], "a.dcm").unwrap_err().to_string(), "not evenly");
    assert_says(&read(&[], [0.0, 2.0, 2.0], "a.dcm").unwrap_err().to_string(), "same position");
}

#[test]
fn a_tilt_is_kept_and_a_stray_frame_is_refused() {
    let stack =
        |middle| file(&[(SPACING, "2")], &[(1, r"0\0\0"), (1, middle), (1, r"0\2\4")], &[1, 0]);
    let loaded = load(stack(r"0\1\2"), "a.dcm").unwrap();
    assert_eq!(loaded.model.grid().affine.as_ref().unwrap().steps[2], [0.0, -1.0, 2.0]);
    assert_says(&refusal(stack(r"0\0\2"), "a.dcm"), "frame 2 lies off the grid");
}

#[test]
fn segments_share_a_layer_where_they_can_and_frames_may_start_on_bytes() {
    let frames = [300, 2, 1, 7].map(|segment| (segment, r"0\0\0"));
    let row = |from, to| cuboid([from, 0, 0], [to, 1, 1]);
    let expected = [(1, 0, row(1, 2)), (7, 0, row(0, 1)), (300, 0, row(2, 3)), (2, 1, row(0, 2))];
    let expected =
        expected.map(|(number, layer, cells)| (Value::Integer(number), None, layer, cells));
    for pixels in [&0b001_010_011_100_u16.to_le_bytes()[..], &[0b100, 0b011, 0b010, 0b001]] {
        assert_eq!(labels(&file(&[(THICKNESS, "1")], &frames, pixels)), expected);
    }
    assert_says(
        &refusal(file(&[], &frames, &[0; 6]), "a.dcm"),
        "has 6 bytes, but its frames need 2",
    );
}

#[test]
fn other_kinds_of_dicom_are_refused_by_name() {
    let replaced = |name, from: &[u8], to: &[u8]| {
        let at = fixture_bytes(name).windows(from.len()).position(|window| window == from);
        refusal(patched(name, &[(at.unwrap(), to)]), "a.dcm")
    };
    assert_says(&replaced("dicom/binary.dcm", b"\x62\0\x01\0CS", b"\x61"), "only SEG is read");
    let syntax = b"1.2.840.10008.1.2.5";
    assert_says(&replaced("dicom/rle.dcm", syntax, b"1.2.840.10008.1.2.2"), "big-endian");
    assert_says(
        &replaced("dicom/rle.dcm", syntax, b"1.2.840.10008.1.2.8"),
        "compressed as 1.2.840",
    );
}
