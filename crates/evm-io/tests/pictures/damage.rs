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
