use evm_io::{Affine, Model, WriteOptions};

use super::*;

fn header(fields: &str, file: &str) -> String {
    format!(
        "NDims = 3\nDimSize = 2 1 2\nElementType = MET_UCHAR\n{fields}\nElementDataFile = {file}\n"
    )
}

fn local(fields: &str) -> String {
    header(fields, "LOCAL") + "\0\x01\0\x01"
}

fn right_half() -> Evm<i64, 3> {
    cuboid([1, 0, 0], [2, 1, 2])
}

#[test]
fn every_form_of_data_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let gzipped = save(&bare(cuboid([0_i64], [1])), "a.npy.gz");
    let files: [(&str, &[u8]); 6] = [
        ("s 01.raw", &[0, 1]),
        ("s 02.raw", &[0, 0]),
        ("s 03.raw", &[0, 1]),
        ("100%.raw", &[9, 9, 0, 1, 0, 1]),
        ("text", b"0 1\n0 1"),
        ("long.gz", &gzipped),
    ];
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let path = folder.path().join("a.mhd");
    let read = |text: String| evm_io::read_from(text.as_bytes(), &*path, &ReadOptions::default());
    let (low, high) = (cuboid([1, 0, 0], [2, 1, 1]), cuboid([1, 0, 1], [2, 1, 2]));
    for (fields, file, expected) in [
        ("", "LIST\ns 01.raw\n\ns 02.raw", &low),
        ("", "LIST 1D\r\ns 02.raw\r\ns 01.raw\r", &high),
        ("", "s %02d.raw", &low),
        ("", "s %02d.raw 2", &high),
        ("", "s %02d.raw 2 1 -1", &high),
        ("", "s %02d.raw 1 3 2", &right_half()),
        ("HeaderSize = 2", "100%.raw", &right_half()),
        ("HeaderSize = -1", "100%.raw", &right_half()),
        ("BinaryData = False", "text", &right_half()),
    ] {
        let loaded = read(header(fields, file)).unwrap();
        assert_eq!((&solid_of(&loaded), &*warnings(&loaded)), (expected, ""), "{fields} {file}");
    }
    for file in ["long", "long.gz"] {
        // The 129 bytes of the array are unpacked, and its first four are not zero.
        let loaded = read(header("", file)).unwrap();
        assert_eq!(solid_of(&loaded), cuboid([0; 3], [2, 1, 2]));
        assert_says(&warnings(&loaded), "125 bytes follow");
    }
    for (file, cause) in [
        ("LIST\ns 01.raw", "lists 1 files, but its sizes need 2"),
        ("LIST\ns 01.raw\ns 02.raw\ns 03.raw", "lists 3 files"),
        ("s %02d.raw 1 3 1", "one file a slice"),
        ("s %02d.raw 3", "s 04.raw"),
        ("s 01.raw", "cut short"),
    ] {
        assert_says(&read(header("", file)).unwrap_err().to_string(), cause);
    }
}

#[test]
fn byte_order_and_channels_are_heeded() {
    let start = "NDims = 1\nDimSize = 2\nElementType = MET_SHORT\nElementByteOrderMSB = True\n";
    let file = format!("{start}ElementDataFile = LOCAL\n\x01\0\0\x01");
    assert_eq!(solid(file, "a.mha:label=1"), cuboid([1_i64], [2]));
    let file = header("ElementNumberOfChannels = 2", "LOCAL") + "\0\0\x01\0\0\0\0\x01";
    assert_eq!(solid(&*file, "a.mha:channel=1"), cuboid([1_i64, 0, 1], [2, 1, 2]));
    assert_says(&refusal(&*file, "a.mha:channel=2"), "no channel 2");
    let loaded = load(file, "a.mha").unwrap();
    assert_eq!(solid_of(&loaded), right_half());
    assert_says(&warnings(&loaded), "2 channels");
}

#[test]
fn a_place_is_given_only_where_the_header_has_one() {
    let grid = |fields| load(local(fields), "a.mha").unwrap().model.into_parts().1;
    assert_eq!(grid(""), Grid::from_shape(&[2, 1, 2]));
    let sized = grid("ElementSize = 0,5 2 3\nDistanceUnits = um");
    assert_eq!((sized.spacing.unwrap(), sized.affine), (vec![0.5, 2.0, 3.0], None));
    assert_eq!(sized.units.unwrap(), ["um"; 3]);
    let flipped =
        grid("Position = 1 2 3\nOffset = 1.0 2 3\nElementSpacing = -2 3 4\nElementSize = 1 1 1");
    assert_affine(&flipped, &[[-1., -2., 3.], [2., 0., 0.], [0., -3., 0.], [0., 0., 4.]]);
    for (fields, warning) in [
        ("Offset = 1 2 3\nAnatomicalOrientation = LPI", "may be LPI or"),
        ("TransformMatrix = 0 0 0 0 0 0 0 0 0", "no place"),
        ("ElementSpacing = 1 1 0", "no spacing for axis 2"),
    ] {
        let loaded = load(local(fields), "a.mha").unwrap();
        assert_eq!(loaded.model.grid().affine, None);
        assert_says(&warnings(&loaded), warning);
    }
}

#[test]
fn faults_name_their_line() {
    for (fields, cause) in [
        ("Offset = 1 2 3\nOrigin = 1 2 4", "line 5: `Offset` is both `1 2 3` and, as `Origin`"),
        ("ElementSpacing = 1 1", "line 4: `ElementSpacing` should be 3 numbers"),
        ("ElementSpacing 1 1 2", "line 4: the line is no"),
        ("CompressedData = maybe", "True or False"),
        ("HeaderSize = 2", "the offset of the data"),
        ("ObjectType = Tube", "should be Image"),
    ] {
        assert_says(&refusal(local(fields), "a.mha"), cause);
    }
}

#[test]
fn output_keeps_its_place_or_says_that_it_cannot() {
    let copy = load(save(&open("mgh/packed.mgz").model, "a.mha"), "a.mha").unwrap();
    assert_eq!(solid_of(&copy), cells(|value| value > 0));
    assert_affine(copy.model.grid(), &PLACE);

    let mut grid = Grid::from_shape(&[1, 1]);
    grid.affine = Some(Affine::new([0.0; 3], vec![[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]));
    let (upright, mut file) = (Model::new(cuboid([0_i64; 2], [1; 2]), grid).unwrap(), Vec::new());
    let warnings = evm_io::write_to(&mut file, "a.mha", &upright, &WriteOptions::default());
    assert_says(warnings.unwrap()[0].message(), "cannot hold this solid's place");
    assert_eq!(load(file, "a.mha").unwrap().model.grid().affine, None);
}
