use std::io::Write;

use evm_core::Evm;
use evm_io::{Affine, Grid, Model, ReadOptions};

use crate::atlas::atlas;
use crate::support::*;

fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [format!("NRRD0005\n{fields}\n\n").as_bytes(), data].concat()
}

fn ell() -> Evm<i64, 3> {
    &cuboid([0, 0, 0], [3, 2, 4]) ^ &cuboid([1, 1, 1], [3, 2, 3])
}

#[test]
fn nrrd_encodings_agree() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(&[9, 0, 0, 1, 2, 0, 3]).unwrap();
    let packed = packer.finish().unwrap();
    for (encoding, data) in [
        ("raw", &[0, 0, 1, 2, 0, 3][..]),
        ("gz\nbyte skip: 1", &packed),
        ("hex", b"0000 01\n020003"),
        ("ASCII\nline skip: 1", b"x\n0 258\r\n3"),
    ] {
        let file = nrrd(
            &format!("type: short\ndimension: 2\nsizes: 3 1\nendian: big\nencoding: {encoding}"),
            data,
        );
        assert_eq!(solid(&file[..], "x:label=258"), cuboid([1, 0], [2, 1]), "{encoding}");
        assert!(load(&file[..file.len() - 1], "x").is_err(), "{encoding}");
    }
}

#[test]
fn layers_of_a_segmentation_share_one_space() {
    let fields = "type: uchar\ndimension: 4\nsizes: 2 3 1 1\nencoding: raw\n\
        Segment0_Name:=a\nSegment0_Layer:=0\nSegment0_LabelValue:=1\n\
        Segment1_Name:=b\nSegment1_Layer:=1\nSegment1_LabelValue:=1";
    let file = nrrd(fields, &[1, 0, 1, 1, 0, 1]);
    assert_eq!(solid(&file[..], "x"), cuboid([0, 0, 0], [3, 1, 1]));
    assert_eq!(solid(&file[..], "x:segment=b"), cuboid([1, 0, 0], [3, 1, 1]));
    assert!(refusal(&file[..], "x:segment=c").contains("its segments are a, b"));
    let names: Vec<_> =
        atlas(file, "x").unwrap().labels.into_iter().flat_map(|label| label.name).collect();
    assert_eq!(names, ["a", "b"]);
}

#[test]
fn detached_data_is_found_beside_its_header() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let read =
        |name: &str| evm_io::read(folder.path().join(name), &ReadOptions::default()).unwrap().model;
    put("s09.raw", &[0, 1]);
    put("s10.raw", &[0, 1]);
    for files in ["s%02d.raw 9 10 1", "LIST\ns09.raw\ns10.raw"] {
        put(
            "x.nhdr",
            &nrrd(
                &format!(
                    "type: uchar\ndimension: 2\nsizes: 2 2\nencoding: raw\ndata file: {files}"
                ),
                &[],
            ),
        );
        assert_eq!(read("x.nhdr").solid().to_evm().unwrap(), cuboid([1, 0], [2, 2]));
    }
    let mut file = save(&bare(ell()), "x.nii");
    file[345] = b'i';
    file[108..112].fill(0);
    put("pair.hdr", &file[..348]);
    put("pair.img", &file[352..]);
    for name in ["pair.hdr", "pair.img"] {
        assert_eq!(read(name).solid().to_evm().unwrap(), ell());
    }
}

#[test]
fn the_affine_survives_across_formats() {
    let mut grid = Grid::from_shape(&[3, 2, 4]);
    grid.spacing = Some(vec![0.5, 2.0, 3.0]);
    grid.affine =
        Some(Affine::new([1.0, 2.0, 3.0], vec![[0.0, 0.5, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 3.0]]));
    let file = save(&Model::new(ell(), grid.clone()).unwrap(), "x.nrrd");
    assert!(String::from_utf8_lossy(&file).contains("space origin: (-1,-2,3)"));
    let mut file = save(&load(file, "x").unwrap().model, "x.nii");
    let model = load(&file[..], "x").unwrap().model;
    assert_eq!((&model.grid().affine, &model.grid().spacing), (&grid.affine, &grid.spacing));
    assert_eq!(model.solid().to_evm().unwrap(), ell());
    // Without the sform, the qform says the same.
    file[254] = 0;
    let by_qform = load(file, "x").unwrap().model.grid().affine.clone().unwrap().apply(&[1.5; 3]);
    assert_eq!(by_qform.map(|x| (x * 1e4).round() / 1e4), [3.0, 2.5, 6.0]);
}

#[test]
fn a_vox_scene_keeps_a_wide_solid_in_place() {
    let wide = cuboid([-5_i64, 1, 2], [300, 3, 5]);
    let mut grid = Grid::default();
    grid.extent = Some(vec![-7..600, 0..3, 1..6]);
    let model = Model::new(wide, grid).unwrap();
    assert_eq!(load(save(&model, "x.vox"), "x").unwrap().model, model);
}

#[test]
fn an_archive_gives_the_array_that_is_named() {
    let file = fixture_bytes("npy/ramps.npz");
    assert_eq!(solid(&file[..], "x:array=ramp,threshold=7"), ramp(|value| value >= 7));
    assert!(refusal(file, "x").contains("arrays: ramp, mask"));
}

#[test]
fn an_archive_may_be_zip64_and_any_changed_byte_is_refused_or_harmless() {
    let expected = ramp(|value| value != 0);
    let file = fixture_bytes("npy/ramp-zip64.npz");
    assert_eq!(solid(&file[..], "x"), expected);
    let mut refusals = Vec::new();
    for (at, bits) in (0..file.len()).flat_map(|at| [(at, 1), (at, 0xff)]) {
        let mut damaged = file.clone();
        damaged[at] ^= bits;
        match load(damaged, "x.npz") {
            Ok(loaded) => assert_eq!(loaded.model.solid().to_evm(), Ok(expected.clone()), "{at}"),
            Err(error) => refusals.push(error.to_string()),
        }
    }
    for cause in ["checksum", "encrypted", "compression method", "directory is damaged"] {
        assert!(refusals.iter().any(|refusal| refusal.contains(cause)), "{cause}");
    }
}

#[test]
fn written_files_read_back_and_cut_ones_are_refused() {
    let mut files = vec![("x.npz:array=ramp", fixture_bytes("npy/ramps.npz"))];
    for name in ["x.nii", "x.nrrd", "x.vox", "x.binvox"] {
        files.push((name, save(&bare(ell()), name)));
        assert_eq!(solid(save(&bare(ell()), name), "x"), ell(), "{name}");
    }
    files.push(("x.vox", save(&bare(cuboid([0, 0, 255], [1, 1, 257])), "x.vox")));
    for (name, file) in files {
        for length in 0..file.len() {
            assert!(load(&file[..length], name).is_err(), "{name} cut at {length}");
        }
    }
}

#[test]
fn nrrd_text_follows_its_specification() {
    let line = "dimension: 1\nsizes: 4\nencoding: text";
    let special = nrrd(&format!("type: float\n{line}"), b"-nan(ind) 1.#INF -1.#INF 1.#QNAN");
    assert_eq!(solid(special, "x:threshold=0"), cuboid([1], [2]));
    let escaped = r"Segment0_Name:=a\\n\nb";
    let file = nrrd(&format!("type: char\n{line}\n{escaped}"), b"0 -1 0 0");
    assert_eq!(atlas(file.clone(), "x").unwrap().labels[0].name.as_deref(), Some("a\\n\nb"));

    let with_ends = |end| String::from_utf8(file.clone()).unwrap().replace('\n', end);
    assert_eq!(solid(with_ends("\r\n"), "x"), cuboid([1], [2]));
    assert!(refusal(with_ends("\r"), "x").contains("line 1: the lines end in CR alone"));
    let backwards = nrrd(&format!("type: char\n{line}\ndata file: %d.txt 5 4 3"), b"");
    assert!(refusal(backwards, "x").contains("`data file` should be"));
    let hex = nrrd("type: char\ndimension: 1\nsizes: 1\nencoding: hex", b"+f");
    assert!(refusal(hex, "x").contains("`+f` is no value"));
}

#[test]
fn the_empty_space_of_a_vast_scene_is_not_filled() {
    let mut file = save(&bare(cuboid([0; 3], [1; 3])), "x.vox");
    file[32..40].copy_from_slice([(1_u32 << 20).to_le_bytes(); 2].as_flattened());
    assert_eq!(solid(&file[..], "x:label=0,invert"), cuboid([0; 3], [1; 3]));
    for selector in ["x:invert", "x:label=0", "x:threshold=-1"] {
        assert!(refusal(&file[..], selector).contains("limit on shapes"), "{selector}");
    }
}
