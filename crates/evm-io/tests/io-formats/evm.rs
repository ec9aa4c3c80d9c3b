use std::fs;

use evm_core::{Coord, Evm};
use evm_io::{Affine, ErrorKind, Grid, Model};

use crate::support::*;

fn notched<T: Coord>(low: T, middle: T, high: T) -> Evm<T, 3> {
    &cuboid([low; 3], [high; 3]) ^ &cuboid([middle; 3], [high; 3])
}

fn check_golden(name: &str, model: &Model) {
    let golden = fixture_bytes(&format!("evm/{name}.evm"));
    assert!(save(model, "x.evm") == golden, "{name}");
    assert_eq!(&load(golden, "x").unwrap().model, model, "{name}");
}

#[test]
fn golden_bytes_of_every_type_at_its_limits() {
    macro_rules! check {
        ($($type:ident)*) => {
            $(check_golden(stringify!($type), &bare(notched($type::MIN, 1 as $type, $type::MAX)));)*
        };
    }
    check!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64);
}

#[test]
fn golden_bytes_of_a_full_grid() {
    let mut grid = Grid::default();
    grid.extent = Some(vec![-1..300; 3]);
    grid.spacing = Some(vec![0.5, 2.0, 3.0]);
    grid.units = Some(vec!["mm".to_owned(); 3]);
    grid.affine = Some(Affine::new(
        [10.0, 20.0, 30.0],
        vec![[-0.0, 0.5, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, -3.0]],
    ));
    grid.tags.insert("nifti.space".to_owned(), "2".to_owned());
    check_golden("grid", &Model::new(notched(0_i64, 4, 8), grid).unwrap());
}

#[test]
fn golden_bytes_of_several_blocks() {
    let vertices = (0..260_i64).flat_map(|x| (0..260).map(move |y| [x, y]));
    check_golden("blocks", &bare(Evm::from_vertices(vertices).unwrap()));
}

#[test]
fn random_solids_come_back_in_any_dimension() {
    fn check<const N: usize>(span: u64) {
        let mut next = random(span + N as u64);
        let mut solid = Evm::<i64, N>::new();
        for _ in 0..30 {
            assert_eq!(self::solid(save(&bare(solid.clone()), "x.evm"), "x"), solid);
            let min: [i64; N] = std::array::from_fn(|_| next(span) as i64 - 5);
            solid = &solid ^ &cuboid(min, min.map(|x| x + 1 + next(span) as i64));
        }
    }
    for span in [4, 1_000, 1 << 45] {
        check::<1>(span);
        check::<2>(span);
        check::<4>(span);
        check::<8>(span);
    }
}

#[test]
fn coordinates_span_several_blocks() {
    let line = Evm::from_vertices((0..140_000_i64).map(|x| [x * x])).unwrap();
    assert_eq!(solid(save(&bare(line.clone()), "x.evm"), "x"), line);
}

#[test]
fn every_altered_bit_is_detected() {
    let empty = save(&bare(Evm::<i64, 2>::new()), "x.evm");
    let goldens = fixture("evm").read_dir().unwrap().map(|file| fs::read(file.unwrap().path()));
    for golden in goldens.map(Result::unwrap).chain([empty]) {
        // Of the long file, a different bit of each byte.
        for bit in (0..8 * golden.len()).step_by(if golden.len() > 1000 { 7 } else { 1 }) {
            let mut altered = golden.clone();
            altered[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(load(altered, "x.evm").unwrap_err().kind(), ErrorKind::Malformed, "{bit}");
        }
    }
}

#[test]
fn every_cut_and_any_addition_is_detected() {
    let golden = fixture_bytes("evm/grid.evm");
    for length in 0..golden.len() {
        assert!(refusal(&golden[..length], "x.evm").contains("cut short"), "{length}");
    }
    assert!(refusal([golden, vec![0]].concat(), "x.evm").contains("follow the last packet"));
}

#[test]
fn a_newer_version_says_so() {
    let mut newer = fixture_bytes("evm/i8.evm");
    newer[16] = 2;
    let checksum = crc32fast::hash(&newer[16..20]);
    newer[20..24].copy_from_slice(&checksum.to_le_bytes());
    // Nothing after the first packet need be as in version 1.
    for file in [&newer, &newer[..24]] {
        let error = load(file, "x.evm").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("version 2, which is newer"), "{error}");
    }
}

#[test]
fn inverting_keeps_to_the_extent() {
    let model = Model::new(cuboid([2, -5], [9, 9]), Grid::from_shape(&[4, 3])).unwrap();
    assert_eq!(solid(save(&model, "x.evm"), "x.evm:invert"), cuboid([0, 0], [2, 3]));
    assert!(refusal(fixture_bytes("evm/i8.evm"), "x.evm:invert").contains("no extent"));
}
