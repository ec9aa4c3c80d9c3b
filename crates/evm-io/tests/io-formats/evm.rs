use std::fs;

use evm_core::{Coord, Evm};
use evm_io::{Affine, ErrorKind, Grid, Hint, Label, Model, ReadOptions, Value, WarningKind};

use crate::atlas::atlas;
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

fn full_grid() -> Grid {
    let mut grid = Grid::default();
    grid.extent = Some(vec![-1..300; 3]);
    grid.spacing = Some(vec![0.5, 2.0, 3.0]);
    grid.units = Some(vec!["mm".to_owned(); 3]);
    grid.affine = Some(Affine::new(
        [10.0, 20.0, 30.0],
        vec![[-0.0, 0.5, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, -3.0]],
    ));
    grid.tags.insert("nifti.space".to_owned(), "2".to_owned());
    grid
}

#[test]
fn golden_bytes_of_a_full_grid() {
    check_golden("grid", &Model::new(notched(0_i64, 4, 8), full_grid()).unwrap());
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
    for golden in ["evm/grid.evm", "evm/labels.evm"].map(fixture_bytes) {
        for length in 0..golden.len() {
            assert!(refusal(&golden[..length], "x.evm").contains("cut short"), "{length}");
        }
        assert!(refusal([golden, vec![0]].concat(), "x.evm").contains("follow the last packet"));
    }
}

#[test]
fn a_newer_version_says_so() {
    let mut newer = fixture_bytes("evm/i8.evm");
    newer[16] = 3;
    let checksum = crc32fast::hash(&newer[16..20]);
    newer[20..24].copy_from_slice(&checksum.to_le_bytes());
    // Nothing after the first packet need be as in version 1.
    for file in [&newer, &newer[..24]] {
        let error = load(file, "x.evm").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("version 3, which is newer"), "{error}");
    }
}

#[test]
fn inverting_keeps_to_the_extent() {
    let model = Model::new(cuboid([2, -5], [9, 9]), Grid::from_shape(&[4, 3])).unwrap();
    assert_eq!(solid(save(&model, "x.evm"), "x.evm:invert"), cuboid([0, 0], [2, 3]));
    assert!(refusal(fixture_bytes("evm/i8.evm"), "x.evm:invert").contains("no extent"));
}

#[test]
fn golden_labels_open() {
    let mut labels = [
        Label::new(-3, notched(0_i64, 4, 8)),
        Label::new(1_u64 << 63, notched(2_u8, 3, 9)),
        Label::new(0.5, notched(-1_i64, 0, 1)),
        Label::new(Value::Color([255, 128, 0]), notched(20_i16, 21, 22)),
    ];
    (labels[1].name, labels[1].layer, labels[1].color) =
        (Some("liver".into()), 300, Some([1, 2, 3]));
    (labels[2].name, labels[2].is_text) = (Some("deny".into()), true);
    for (name, labels, grid) in
        [("labels", &labels[..], full_grid()), ("no-labels", &[], Grid::default())]
    {
        let read = atlas(fixture_bytes(&format!("evm/{name}.evm")), "x").unwrap();
        assert_eq!((&read.labels[..], &read.grid), (labels, &grid));
        assert!(read.format.name() == "EVM" && !read.format.is_raster());
    }
}

#[test]
fn selectors_pick_among_labels() {
    let file = fixture_bytes("evm/labels.evm");
    let picked = |selectors: &str| solid::<i64, 3>(&file[..], &format!("x.evm:{selectors}"));
    assert_eq!(picked("label=-3"), notched(0, 4, 8));
    assert_eq!(picked("segment=liver"), notched(2, 3, 9));
    assert_eq!(picked("label=9223372036854775808"), notched(2, 3, 9));
    assert_eq!(picked("label=0.25..7"), notched(-1, 0, 1));
    assert_eq!(picked("label=#ff8000"), notched(20, 21, 22));
    assert_eq!(picked("label=0"), picked("invert"));
    assert_eq!(picked("label=-3,invert"), &cuboid([-1; 3], [300; 3]) ^ &notched(0, 4, 8));
    for near in ["label=9223372036854775809", "label=16744448"] {
        let loaded = load(&file[..], &format!("x.evm:{near}")).unwrap();
        assert!(loaded.model.solid().is_empty());
        assert_eq!(loaded.warnings[0].kind(), WarningKind::NothingSelected);
    }
    assert!(refusal(&file[..], "x.evm:segment=lung").contains("-3, liver, deny"));
}

#[test]
fn labels_are_united_with_a_warning_and_limited() {
    use evm_bool::Boolean;
    let (file, mut options) = (fixture_bytes("evm/labels.evm"), ReadOptions::default());
    let read = |options: &ReadOptions| evm_io::read_from(&file[..], "x", options);
    let all =
        [[0, 4, 8], [2, 3, 9], [-1, 0, 1], [20, 21, 22]].map(|[a, b, c]| notched::<i64>(a, b, c));
    let loaded = read(&options).unwrap();
    assert_eq!(loaded.model, Model::new(Evm::union_all(&all), full_grid()).unwrap());
    assert_eq!(loaded.warnings, []);
    options.warn_of_flattening = true;
    let warnings = read(&options).unwrap().warnings;
    assert_eq!(warnings[0].typed_hint(), Some(&Hint::EachLabel { column: None }));
    options.limits.labels = 3;
    assert_eq!(read(&options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_plain_solid_is_label_1_and_passes_over_selectors() {
    let file = fixture_bytes("evm/grid.evm");
    assert_eq!(atlas(&file[..], "x").unwrap().labels, [Label::new(1, notched(0_i64, 4, 8))]);
    assert!(refusal(&file[..], "x.evm:label=2").contains("has no meaning"));
    let mut options = ReadOptions::default();
    options.selection = "label=2".parse().unwrap();
    assert!(!evm_io::read_from(&file[..], "x", &options).unwrap().model.solid().is_empty());
}
