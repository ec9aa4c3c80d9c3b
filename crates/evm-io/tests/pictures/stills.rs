//! PNG, GIF, JPEG and BMP.

use std::io::Write;

use evm_io::WarningKind;
use evm_testkit::Rng;
use image::ImageFormat;
use png::{BitDepth, ColorType, Info};

use crate::support::*;

fn info(width: u32, height: u32, color: ColorType, bits: u8) -> Info<'static> {
    let mut info = Info::with_size(width, height);
    (info.color_type, info.bit_depth) = (color, BitDepth::from_u8(bits).unwrap());
    info
}

#[test]
fn png_at_every_depth_and_colour_type() {
    let mut rng = Rng::new(1);
    let kinds: [(_, &[u8]); 5] = [
        (ColorType::Grayscale, &[1, 2, 4, 8, 16]),
        (ColorType::Indexed, &[1, 2, 4, 8]),
        (ColorType::GrayscaleAlpha, &[8, 16]),
        (ColorType::Rgb, &[8, 16]),
        (ColorType::Rgba, &[8, 16]),
    ];
    for (color, bits) in kinds.iter().flat_map(|&(color, all)| all.iter().map(move |&b| (color, b)))
    {
        let (mut data, mut expected, half) = (Vec::new(), Vec::new(), 1 << (bits - 1));
        for _ in 0..3 {
            let mut row = Vec::new();
            for _ in 0..11 {
                let (grey, alpha) = (rng.below(2 * half) as u64, rng.below(3) as u64);
                let has_alpha = color.samples() % 2 == 0;
                row.extend(vec![grey; color.samples() - usize::from(has_alpha)]);
                row.extend(has_alpha.then_some(alpha));
                expected.push(grey >= half as u64 && (alpha > 0 || !has_alpha));
            }
            data.extend(packed(&row, bits.into()));
        }
        let mut info = info(11, 3, color, bits);
        info.palette = (color == ColorType::Indexed).then(|| vec![7; 3 << bits].into());
        let found = cells(&png_file(info, &data), &format!("threshold={half}"));
        assert_eq!(found, expected, "{color:?} of {bits} bits");
    }
}

#[test]
fn interlaced_png() {
    // Of 3×2 pixels, passes 1, 4 and 6 hold columns 0, 2 and 1 of the first row, and 7 the second.
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    zlib.write_all(&[0, 1, 0, 0, 0, 1, 0, 0, 0, 1]).unwrap();
    let (mut bytes, mut info) = (Vec::new(), Info::with_size(3, 2));
    info.interlaced = true;
    let mut writer = png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &zlib.finish().unwrap()).unwrap();
    drop(writer);
    assert_eq!(cells(&bytes, ""), drawn("##. ..#"));
}

#[test]
fn a_transparent_pixel_passes_no_test() {
    let with_alpha = [0, 0, 0, 255, 0, 0, 0, 0, 255, 255, 255, 9, 255, 255, 255, 0];
    let mut keyed = info(4, 1, ColorType::Rgb, 8);
    keyed.trns = Some(vec![0, 1, 0, 2, 0, 3].into());
    for file in [
        png_file(info(4, 1, ColorType::Rgba, 8), &with_alpha),
        png_file(keyed, &[0, 0, 0, 1, 2, 3, 255, 255, 255, 1, 2, 3]),
    ] {
        for (selectors, expected) in [
            ("", "..#."),
            ("label=0", "#..."),
            ("label=255", "..#."),
            ("label=#000000", "#..."),
            ("label=#ffffff", "..#."),
            ("threshold=0", "#.#."),
            ("label=0,invert", ".###"),
        ] {
            assert_eq!(cells(&file, selectors), drawn(expected), "{selectors}");
        }
    }
}

#[test]
fn shallow_greys_answer_to_either_scale() {
    let file = png_file(info(4, 1, ColorType::Grayscale, 2), &[0b0001_1011]);
    for selectors in ["label=2", "label=170", "label=#aaaaaa"] {
        assert_eq!(cells(&file, selectors), drawn("..#."));
    }
    assert_eq!(load(&file, "threshold=128").unwrap().warnings[0].kind(), WarningKind::Assumed);
}

#[test]
fn gif_frames_are_composited_and_disposed() {
    assert_eq!(cells(&animation(), "label=#ff0000"), drawn("#.. .#.  ##. .#.  #.. ##.  #.. .#."));
    assert_eq!(cells(&animation(), "label=0"), drawn(".#. #..  ... #..  .#. ...  .#. ..."));
    assert_eq!(cells(&animation(), "label=255"), drawn("... ...  ... ...  ... ...  ... ..#"));
}

#[test]
fn bmp_and_jpeg_read_as_grey_from_the_top() {
    let rgb = [[[0, 255, 0]; 256], [[0, 0, 255]; 256]].concat().into_flattened();
    for format in [ImageFormat::Bmp, ImageFormat::Jpeg] {
        let file = encoded(16, &rgb, format);
        assert_eq!(cells(&file, "threshold=100"), [[true; 256], [false; 256]].concat());
        assert!(refusal(&file[..file.len() - 9]).contains("cut short"));
    }
}
