//! Cut and mutated files end in an error or an answer.

use std::io::Cursor;

use evm_io::ReadOptions;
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
fn a_mutated_file_never_panics() {
    let (mut rng, mut options, mut refused) = (Rng::new(6), ReadOptions::default(), 0);
    (options.limits.cells, options.limits.buffered_bytes) = (1 << 16, 1 << 20);
    for file in samples(&mut rng) {
        for round in 0..400 {
            let mut file = file.clone();
            for _ in 0..1 + rng.below(3) {
                let at = rng.below(file.len());
                file[at] = [0, 1, 2, 3, 255, rng.bits() as u8][rng.below(6)];
            }
            options.selection.set("label", ["0", "#000000", "200"][round % 3]).unwrap();
            refused += usize::from(evm_io::read_from(Cursor::new(file), "a", &options).is_err());
        }
    }
    assert!(refused > 0);
}
