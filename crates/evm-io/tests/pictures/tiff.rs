//! TIFF files built field by field.

use std::io::Write;

use evm_io::WarningKind;
use evm_testkit::{Rng, for_seeds};

use crate::support::*;

fn compress(code: u64, bytes: &[u8]) -> Vec<u8> {
    match code {
        1 => bytes.to_vec(),
        5 => {
            let mut lzw = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
            lzw.encode(bytes).unwrap()
        }
        8 => {
            let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
            zlib.write_all(bytes).and_then(|()| zlib.finish()).unwrap()
        }
        _ => {
            let runs = bytes.chunk_by(u8::eq).flat_map(|run| run.chunks(128));
            runs.flat_map(|run| [128, (257 - run.len()) as u8, run[0]]).collect()
        }
    }
}

/// A stack in a random layout, a selector, and the cells that it keeps.
pub fn random_stack(rng: &mut Rng) -> (Vec<u8>, String, Vec<bool>) {
    let [width, height, count] = [20, 20, 3].map(|most| 1 + rng.below(most));
    let bits = [1, 2, 4, 7, 8, 12, 16, 20, 24, 32, 64][rng.below(11)];
    let [big_endian, big_tiff, tiled, apart, signed, predict] = [0.5; 6].map(|p| rng.chance(p));
    let (compression, channels) = ([1, 5, 8, 32773][rng.below(4)], 1 + rng.below(2));
    let predict = predict && [8, 16, 32, 64].contains(&bits) && matches!(compression, 5 | 8);
    let [across, down] = if tiled { [16, 16] } else { [width, 1 + rng.below(height)] };
    let (planes, together) = if apart { (channels, 1) } else { (1, channels) };
    let (mut pages, mut expected) = (Vec::new(), Vec::new());
    let mask = u64::MAX >> (64 - bits);
    let threshold = i128::from(rng.bits() & mask) - if signed { 1 << (bits - 1) } else { 0 };
    for _ in 0..count {
        let samples: Vec<_> = (0..width * height * channels).map(|_| rng.bits() & mask).collect();
        expected.extend(samples.iter().step_by(channels).map(|&sample| {
            let negative = signed && sample >> (bits - 1) == 1;
            i128::from(sample) - if negative { 1 << bits } else { 0 } >= threshold
        }));
        let row = |plane: usize, left: usize, y: usize| {
            let at = |i: usize| match left + i / together {
                x if x < width && y < height => {
                    samples[(y * width + x) * channels + plane + i % together]
                }
                _ => 0,
            };
            let before = |i: usize| i.checked_sub(together).filter(|_| predict).map_or(0, at);
            let row: Vec<_> =
                (0..across * together).map(|i| at(i).wrapping_sub(before(i))).collect();
            let mut bytes = packed(&row, bits);
            if !big_endian && bits % 8 == 0 {
                bytes.chunks_mut(bits / 8).for_each(<[u8]>::reverse);
            }
            bytes
        };
        let mut chunks = Vec::new();
        for (plane, top) in (0..planes).flat_map(|p| (0..height).step_by(down).map(move |y| (p, y)))
        {
            let rows = top..if tiled { top + down } else { height.min(top + down) };
            for left in (0..width).step_by(across) {
                let bytes: Vec<_> = rows.clone().flat_map(|y| row(plane, left, y)).collect();
                chunks.push(compress(compression, &bytes));
            }
        }
        let page = Page::new(width as u64, height as u64, chunks)
            .with(258, &vec![bits as u64; channels])
            .with(259, &[compression])
            .with(277, &[channels as u64])
            .with(284, &[1 + u64::from(apart)])
            .with(317, &[1 + u64::from(predict)])
            .with(339, &[1 + u64::from(signed)]);
        pages.push(if tiled {
            page.with(322, &[16]).with(323, &[16])
        } else {
            page.with(278, &[down as u64])
        });
    }
    (tiff_file(&pages, big_endian, big_tiff), format!("threshold={threshold}"), expected)
}

#[test]
fn every_layout_gives_the_same_cells() {
    for_seeds(250, |rng| {
        let (file, selector, expected) = random_stack(rng);
        assert_eq!(cells(&file, &selector), expected);
    });
}

#[test]
fn floats_come_through_their_predictor() {
    // 1.5, −2 and NaN are 3fc00000, c0000000 and 7fc00000: top bytes first, then differences.
    let row = [0x3f, 0x81, 0xbf, 0x41, 0x40, 0xc0, 0x40, 0, 0, 0, 0, 0];
    let page = Page::new(3, 1, vec![compress(8, &row)]).with(258, &[32]).with(259, &[8]);
    let file = page.with(317, &[3]).with(339, &[3]).file();
    assert_eq!(cells(&file, ""), drawn("##."));
    assert_eq!(cells(&file, "label=1.5"), drawn("#.."));
}

/// What libtiff makes of `FAXED`, by compression and `T4Options`.
const FAXES: [(u64, u64, &[u8]); 5] = [
    (2, 0, &[119, 120, 28, 226, 32, 53, 14, 53, 78, 185, 14]),
    (3, 0, &[0, 23, 119, 128, 8, 231, 16, 0, 144, 0, 38, 161, 192, 4, 213, 58, 228, 56]),
    (3, 1, &[0, 27, 187, 192, 4, 170, 0, 50, 0, 4, 77, 67, 128, 12, 213, 58, 228, 56]),
    (3, 5, &[0, 1, 187, 188, 0, 1, 42, 128, 1, 144, 0, 1, 19, 80, 224, 1, 154, 167, 92, 135]),
    (4, 0, &[46, 194, 170, 136, 50, 106, 30, 83, 149, 202, 0, 32, 2]),
];

const FAXED: &str = "..####....## .#####...### ............ ############ #..#......#.";

pub fn faxes() -> impl Iterator<Item = Page> {
    FAXES.into_iter().map(|(compression, options, data)| {
        Page::new(12, 5, vec![data.to_vec()])
            .with(258, &[1])
            .with(259, &[compression])
            .with(292, &[options])
    })
}

#[test]
fn each_fax_coding_in_either_bit_order() {
    for mut page in faxes() {
        assert_eq!(cells(&page.clone().file(), ""), drawn(FAXED));
        assert!(refusal(&page.clone().with(257, &[6]).file()).contains("row 5"));
        page.chunks[0].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        assert_eq!(cells(&page.with(266, &[2]).file(), ""), drawn(FAXED));
    }
}

#[test]
fn jpeg_strips() {
    let strip = |grey| encoded(8, &[grey; 8 * 8 * 3], image::ImageFormat::Jpeg);
    let page = Page::new(8, 16, vec![strip(20), strip(230)]).with(278, &[8]);
    let file = page.with(259, &[7]).with(262, &[6]).with(277, &[3]).file();
    assert_eq!(cells(&file, "threshold=128"), [[false; 64], [true; 64]].concat());
}

#[test]
fn a_palette_reads_as_indices_unless_a_colour_is_asked_for() {
    let map = [0, 0xffff, 0, 0, 0, 0, 0x8080, 0, 0xffff, 0, 0, 0];
    let page = Page::new(3, 1, vec![packed(&[0, 1, 2], 2)]).with(258, &[2]);
    let file = page.with(262, &[3]).with(320, &map).file();
    assert_eq!(cells(&file, "label=2"), drawn("..#"));
    assert_eq!(cells(&file, "label=#0000ff"), drawn("#.."));
    assert_eq!(cells(&file, "label=#008000"), drawn("..#"));
}

#[test]
fn colours_in_planes_and_inks() {
    let planes = Page::new(2, 1, vec![vec![255, 0], vec![0, 255], vec![0, 0]]).with(284, &[2]);
    let inks = Page::new(2, 1, vec![vec![0, 255, 255, 0, 255, 0, 255, 0]]);
    for file in
        [planes.with(277, &[3]).with(262, &[2]).file(), inks.with(277, &[4]).with(262, &[5]).file()]
    {
        assert_eq!(cells(&file, "label=#ff0000"), drawn("#."));
        assert_eq!(cells(&file, "label=150"), drawn(".#"));
    }
}

#[test]
fn thumbnails_are_passed_over_and_absent_strips_are_zero() {
    let slice = Page::new(2, 2, vec![vec![], vec![1, 1]]).with(278, &[1]);
    let thumbnail = Page::new(1, 1, vec![vec![9]]).with(254, &[1]);
    let file = tiff_file(&[slice.clone(), thumbnail, slice], false, false);
    assert_eq!(cells(&file, ""), drawn("..## ..##"));
}

pub fn hyperstack() -> Page {
    let text =
        "ImageJ=1.54\nimages=6\nslices=3\nframes=2\nunit=\\u00B5m\nspacing=2.5\nfinterval=4\n";
    let page = Page::new(2, 1, vec![vec![1, 0, 0, 1, 1, 1, 0, 0, 1, 0, 0, 1]]).described(text);
    page.with(282, &[4, 1]).with(283, &[1, 2])
}

#[test]
fn imagej_stacks_need_only_one_directory() {
    let model = load(&hyperstack().file(), "").unwrap().model;
    assert_eq!(shape(&model), [2, 1, 3, 2]);
    assert_eq!(cells_of(&model), drawn("#. .# ## .. #. .#"));
    assert_eq!(model.grid().spacing, Some(vec![0.25, 2.0, 2.5, 4.0]));
    assert_eq!(model.grid().units.as_deref().unwrap(), ["um", "um", "um", "s"]);

    let cut = hyperstack().described("ImageJ=1.54\nimages=600\n").file();
    assert!(refusal(&cut).contains("cut short: the stack of 600 pages"));
}

#[test]
fn imagej_calibration_applies() {
    let page = Page::new(2, 1, vec![vec![0xff, 0x7f, 0, 0x80]]).with(258, &[16]);
    let file = page.described("ImageJ=1.54\ncf=0\nc0=-32768.0\nc1=1.0\n").file();
    assert_eq!(cells(&file, "label=-1"), drawn("#."));
}

#[test]
fn descriptions_give_axes_only_where_they_fit() {
    let stack = |text: &str| {
        let pages = vec![Page::new(1, 1, vec![vec![1]]).described(text); 6];
        load(&tiff_file(&pages, true, false), "").unwrap()
    };
    let ome = stack(
        r#"<OME><Pixels DimensionOrder="XYZCT" SizeX="1" SizeY="1" SizeZ="3" SizeC="2" SizeT="1"
        PhysicalSizeX="0.5" PhysicalSizeY="0.5" PhysicalSizeZ="7" PhysicalSizeZUnit="nm">"#,
    );
    assert_eq!(shape(&ome.model), [1, 1, 3, 2]);
    assert_eq!(ome.model.grid().spacing, Some(vec![0.5, 0.5, 7.0, 1.0]));
    assert_eq!(ome.model.grid().units.as_deref().unwrap(), ["um", "um", "nm", ""]);
    assert_eq!(ome.warnings[0].kind(), WarningKind::Assumed);
    assert_eq!(shape(&stack(r#"{"shape": [3, 2, 1, 1]}"#).model), [1, 1, 2, 3]);
    assert_eq!(shape(&stack(r#"{"shape": [2, 2, 1, 1]}"#).model), [1, 1, 6]);
}

#[test]
fn a_screens_resolution_is_no_spacing() {
    let spacing = |dpi| {
        let page = Page::new(1, 1, vec![vec![1]]).with(282, &[dpi, 1]).with(283, &[dpi, 1]);
        load(&page.file(), "").unwrap().model.grid().spacing.clone()
    };
    assert_eq!((spacing(72), spacing(400)), (None, Some(vec![0.0025; 2])));
}

#[test]
fn faults_name_their_page_and_cause() {
    let page = || Page::new(2, 1, vec![vec![1, 1]]);
    let mut zlib = compress(8, &[1, 1]);
    *zlib.last_mut().unwrap() ^= 1;
    for (second, cause) in [
        (page().with(256, &[1]), "the page is 1×1, but the first is 2×1"),
        (page().with(339, &[2]), "the pixels are I8, but earlier ones are U8"),
        (page().with(259, &[34925]), "LZMA"),
        (page().with(259, &[50000]), "Zstandard data of a strip or tile is damaged"),
        (Page::new(2, 1, vec![vec![1]]), "less than its 2 bytes"),
        (Page::new(2, 1, vec![]), "lists 0"),
        (Page::new(2, 1, vec![zlib]).with(259, &[8]), "damaged"),
    ] {
        let message = refusal(&tiff_file(&[page(), second], false, true));
        assert!(message.starts_with("picture: page 1: ") && message.contains(cause), "{message}");
    }
    let mut looped = page().file();
    let end = looped.len();
    looped.copy_within(4..8, end - 4);
    assert!(refusal(&looped).contains("loop"));
}
