//! Folders of slices, and films on disk.

use std::path::Path;

use evm_io::video::{Frames, VideoOptions};
use evm_io::{ErrorKind, ReadOptions, WarningKind};
use tempfile::TempDir;

use crate::support::*;

fn folder(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn values(path: &Path, options: &VideoOptions) -> Vec<(Vec<u32>, u32)> {
    let frames = Frames::open([path], options).unwrap().map(Result::unwrap);
    frames.map(|frame| (frame.values().collect(), frame.duration().get())).collect()
}

#[test]
fn slices_stack_in_natural_order() {
    let folder = folder(&[
        ("s10.png", grey_png(2, &[9, 9])),
        ("S9.TIF", Page::new(2, 1, vec![vec![0, 9]]).file()),
        ("s008.png", grey_png(2, &[9, 0])),
        ("._s10.png", b"resource fork".to_vec()),
        ("notes.txt", b"scanned dry".to_vec()),
    ]);
    let loaded = evm_io::read(folder.path(), &ReadOptions::default()).unwrap();
    assert_eq!((shape(&loaded.model), cells_of(&loaded.model)), (vec![2, 1, 3], drawn("#. .# ##")));
    assert_eq!(loaded.warnings, []);

    let mut options = VideoOptions::default();
    options.gray = true;
    assert_eq!(
        values(folder.path(), &options),
        [(vec![9, 0], 1), (vec![0, 9], 1), (vec![9, 9], 1)]
    );
}

#[test]
fn an_odd_slice_or_frame_is_named() {
    let sound = grey_png(2, &[1, 1]);
    for odd in [grey_png(1, &[1, 1]), sound[..sound.len() - 20].to_vec(), Vec::new()] {
        let folder = folder(&[("1.png", sound.clone()), ("2.png", odd), ("3.png", sound.clone())]);
        let error = evm_io::read(folder.path(), &ReadOptions::default()).unwrap_err();
        assert!(error.path().unwrap().ends_with("2.png"), "{error}");

        let mut frames = Frames::open([folder.path()], &VideoOptions::default()).unwrap();
        assert!(frames.nth(1).unwrap().unwrap_err().path().unwrap().ends_with("2.png"));
        assert!(frames.next().is_none());
    }
    let error = evm_io::read(folder(&[]).path(), &ReadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownFormat);
}

#[test]
fn slices_of_mixed_depth_warn_once() {
    let bilevel = Page::new(1, 1, vec![vec![128]]).with(258, &[1]).file();
    let files = [("1.png", grey_png(1, &[1])), ("2.tif", bilevel.clone()), ("3.tif", bilevel)];
    let warnings = evm_io::read(folder(&files).path(), &ReadOptions::default()).unwrap().warnings;
    assert_eq!(warnings.iter().map(|w| w.kind()).collect::<Vec<_>>(), [WarningKind::Assumed]);
}

#[test]
fn a_stream_is_not_taken_for_the_file_of_its_name() {
    let [on_disk, streamed] =
        [[1, 0], [0, 1]].map(|row| Page::new(2, 1, vec![row.to_vec()]).file());
    let folder = folder(&[("a.tif", on_disk)]);
    let (path, options) = (folder.path().join("a.tif"), ReadOptions::default());
    let loaded = evm_io::read_from(std::io::Cursor::new(streamed), &path, &options).unwrap();
    assert_eq!(cells_of(&loaded.model), drawn(".#"));
}

#[test]
fn a_gif_is_a_film_with_its_delays() {
    let (folder, mut options) = (folder(&[("a.gif", animation())]), VideoOptions::default());
    let (path, red, black) = (folder.path().join("a.gif"), 0xffff_0000, 0xff00_0000);
    assert_eq!(values(&path, &options)[3], (vec![red, black, 0, 0, red, u32::MAX], 1));

    (options.timed, options.levels) = (true, Some(4));
    let frames = values(&path, &options);
    assert_eq!(frames.iter().map(|frame| frame.1).collect::<Vec<_>>(), [10, 3, 6, 9]);
    assert_eq!(frames[3].0, [85, 0, 0, 0, 85, 255]);
}
