use evm_io::SampleType;

use crate::support::*;

#[test]
fn shape_type_order_and_offset_place_the_cells() {
    let cells: Vec<u8> = (0..24_i16).flat_map(i16::to_be_bytes).collect();
    let file = [b"\x93NUMPY", &cells[..]].concat();
    let expected = ramp(|value| value >= 7);
    let selectors = "type=int16be,offset=6,threshold=7";
    assert_eq!(solid(&file[..], &format!("x.raw:shape=2,3,4,order=c,{selectors}")), expected);
    let reversed = solid::<i64, 3>(cells, "x.unknown:shape=4x3x2,type=>i2,threshold=7");
    assert_eq!(reversed.permute_axes([2, 1, 0]).unwrap(), expected);
}

#[test]
fn cells_that_start_like_gzip_are_still_cells() {
    assert_eq!(solid([0x1f, 0x8b, 0, 0], "x.raw:shape=4,type=u8"), cuboid([0], [2]));
}

#[test]
fn the_size_must_be_exact() {
    assert!(
        refusal([0; 9], "x.raw:shape=2x2,type=u16").contains("take 8 bytes, but the data has 9")
    );
    assert!(refusal([0; 7], "x.raw:shape=2x2,type=u16").contains("cut short"));
    assert!(refusal([0; 8], "x.raw").contains("needs a shape and a type"));
}

#[test]
fn types_have_their_usual_names() {
    let names = [
        ("u8", "uint8"),
        ("<u8", "uint64"),
        ("f8", "float64"),
        ("double", "float64"),
        ("I16_BE", "int16be"),
        ("uint16le", "uint16"),
    ];
    for (name, plain) in names {
        assert_eq!(name.parse::<SampleType>().unwrap().to_string(), plain);
    }
    for name in ["", "int", "uint4", "float8", "<u16", "c8"] {
        assert!(name.parse::<SampleType>().is_err(), "{name}");
    }
}
