use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use evm_io::{ErrorKind, Input, ReadOptions, WriteOptions};
use flate2::{Compression, write::GzEncoder};

use crate::support::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn content_outranks_the_extension() {
    assert_eq!(load(fixture_bytes("npy/ramp-u1.npy"), "x.csv").unwrap().format.name(), "NumPy");
    assert_eq!(load([1, 2, 3], "x.dat").unwrap_err().kind(), ErrorKind::UnknownFormat);
    assert!(refusal([1; 400], "x.NII").contains("not NIfTI"));
}

#[test]
fn gzip_may_have_members_and_padding_but_no_wrong_checksum() {
    let file = fixture_bytes("npy/ramp-u1.npy");
    let members = [gzip(&file[..50]), gzip(&file[50..]), vec![0; 9]].concat();
    assert_eq!(solid(members, "x"), ramp(|value| value != 0));
    let mut damaged = save(&bare(cuboid([0, 0], [900, 900])), "x.npy.gz");
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    assert!(refusal(damaged, "x").contains("gzip data is damaged"));
}

#[test]
fn gzip_may_arrive_a_few_bytes_at_a_time() {
    struct Trickle<'a>(&'a [u8], usize);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            (&mut self.0).take(self.1 as u64).read(buffer)
        }
    }
    let expected = cuboid([3, 4], [900, 900]);
    let file = save(&bare(expected.clone()), "x.npy");
    let members: Vec<_> =
        file.chunks(9000).flat_map(|part| [gzip(part), vec![0; 3]]).flatten().collect();
    for step in [1, 7, 4096] {
        let read = |bytes| evm_io::read_from(Trickle(bytes, step), "x", &ReadOptions::default());
        assert_eq!(read(&members).unwrap().model.solid().to_evm(), Ok(expected.clone()));
        let cut = read(&members[..members.len() - 4]).unwrap_err();
        assert_eq!(cut.message(), "the gzip data is cut short");
    }
}

#[test]
fn limits_name_themselves() {
    for (name, file) in [
        ("unpacked-bytes", "ball.nii.gz"),
        ("cells", "ball.nii.gz"),
        ("dimension", "evm/i8.evm"),
        ("line-bytes", "block.csv"),
        ("buffered-bytes", "block.csv"),
    ] {
        let mut options = ReadOptions::default();
        options.limits.set(name, 2).unwrap();
        let error = evm_io::read(fixture(file), &options).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(name), "{error}");
    }
}

#[test]
fn selectors_of_one_file_must_exist_and_fit() {
    let block = fixture("block.csv");
    assert!(
        Input::parse(format!("{}:lable=1", block.display()))
            .unwrap_err()
            .to_string()
            .contains("`lable`")
    );
    assert!(Input::parse("x:label=1,threshold=2").is_err());
    assert_eq!(Input::parse("C:\\a:b.nii").unwrap().path, Path::new("C:\\a:b.nii"));
    assert_eq!(load("0,1\n", "x.csv:label=1").unwrap_err().kind(), ErrorKind::Selection);
}

#[test]
fn a_failed_write_leaves_the_earlier_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.npy");
    fs::write(&path, "earlier").unwrap();
    let error =
        evm_io::write(&path, &bare(cuboid([0.0], [0.5])), &WriteOptions::default()).unwrap_err();
    assert_eq!(error.path(), Some(&*path));
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
