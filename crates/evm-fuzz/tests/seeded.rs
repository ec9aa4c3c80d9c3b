//! The fuzzers' checks, on their seeds and on seeded mutations of those.

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use evm_testkit::Rng;

/// Mutants for each target.
const ROUNDS: usize = 2000;

fn mutated(seed: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..rng.below(4) {
        let (at, other) = (rng.below(bytes.len()), seed[rng.below(seed.len())]);
        match rng.below(8) {
            0 => bytes.insert(at, other),
            1 => _ = bytes.remove(at),
            2 => bytes[at] = other,
            3 | 4 => bytes[at] ^= 1 << rng.below(8),
            _ => bytes[at] = [0, 1, 2, 3, 127, 128, 255, rng.bits() as u8][rng.below(8)],
        }
    }
    bytes
}

/// Runs a check, and shows the input if it fails.
fn accepts(check: fn(&[u8]) -> bool, bytes: &[u8]) -> bool {
    catch_unwind(|| check(bytes)).unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii()))
}

fn run(target: &str, check: fn(&[u8]) -> bool) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(target);
    let files = folder.read_dir().unwrap().map(|file| fs::read(file.unwrap().path()).unwrap());
    let mut seeds: Vec<_> = files.filter(|seed| seed.len() < 2048).collect();
    seeds.sort();
    let mut rng = Rng::new(1);
    let accepted =
        seeds.iter().cycle().take(ROUNDS).filter(|seed| accepts(check, &mutated(seed, &mut rng)));
    let accepted = accepted.count();
    assert!((ROUNDS / 10..ROUNDS).contains(&accepted), "{accepted} were accepted");
}

macro_rules! parsers {
    ($($target:ident)*) => {$(
        #[test]
        fn $target() {
            run(stringify!($target), evm_fuzz::$target);
        }
    )*};
}

parsers!(dicom evm gds metaimage mgh mrc nifti npy nrrd pictures selector table tiff voxels workbook);

#[test]
fn booleans() {
    let mut rng = Rng::new(1);
    let accepted = (0..100).filter(|_| {
        let bytes: Vec<_> = (0..3 + rng.below(80)).map(|_| rng.bits() as u8).collect();
        accepts(evm_fuzz::booleans, &bytes)
    });
    assert!(accepted.count() > 80);
}
