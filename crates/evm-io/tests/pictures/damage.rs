//! Files that are cut short, or far too short for what they declare.

use evm_testkit::Rng;
use image::ImageFormat;

use crate::support::*;
use crate::tiff::{faxes, hyperstack, random_stack};

fn samples(rng: &mut Rng) -> Vec<Vec<u8>> {
    let bytes: Vec<_> = (0..8 * 6 * 3).map(|_| rng.bits() as u8).collect();
    let mut files = vec![animation(), grey_png(8, &bytes), hyperstack().file()];
    files.extend([ImageFormat::Bmp, ImageFormat::Jpeg].map(|format| encoded(8, &bytes, format)));
    files.extend(faxes().map(Page::file));
    let small = std::iter::repeat_with(|| random_stack(rng).0).filter(|file| file.len() < 500);
    files.extend(small.take(10));
    files
}

#[test]
fn a_cut_file_is_an_error_or_has_lost_nothing() {
    for file in samples(&mut Rng::new(5)) {
        let whole = load(&file, "").unwrap().model;
        for length in 0..file.len() {
            assert!(
                load(&file[..length], "").ok().is_none_or(|cut| cut.model == whole),
                "{length} of {file:?}"
            );
        }
    }
}

#[test]
fn a_few_bytes_cannot_stand_for_hours_of_pixels() {
    let absent = Page::new(1 << 20, 1 << 16, vec![vec![]; 64]).with(278, &[1 << 10]);
    let wide_tile = Page::new(1, 1, vec![vec![0]]).with(322, &[1 << 31]).with(323, &[16]);
    let mut frames = Vec::new();
    let mut encoder = gif::Encoder::new(&mut frames, 8000, 8000, &[0; 6]).unwrap();
    let dot = gif::Frame { width: 1, height: 1, buffer: vec![1].into(), ..Default::default() };
    (0..100).for_each(|_| encoder.write_frame(&dot).unwrap());
    drop(encoder);
    for file in [absent.file(), wide_tile.file(), frames] {
        assert!(refusal(&file).contains("too short for its"), "{}", refusal(&file));
    }
}

#[test]
fn a_decoders_own_limit_is_named() {
    let mut options = evm_io::ReadOptions::default();
    options.limits.buffered_bytes = 1000;
    let file = std::io::Cursor::new(grey_png(5000, &[0; 5000]));
    let error = evm_io::read_from(file, "a", &options).unwrap_err();
    assert_eq!(error.kind(), evm_io::ErrorKind::Limit, "{error}");
}

#[test]
fn a_jpeg_whose_first_component_is_subsampled_is_refused() {
    let mut file = encoded(8, &[0; 8 * 8 * 3], ImageFormat::Jpeg);
    let frame = file.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    file[frame + 14] = 0x22;
    assert!(refusal(&file).contains("first component"), "{}", refusal(&file));
}
