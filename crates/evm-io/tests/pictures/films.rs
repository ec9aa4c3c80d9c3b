//! A film's solid written as pictures.

use std::fs;
use std::path::Path;

use evm_core::{Evm, Hyperbox};
use evm_io::video::{self, Coloring, Frame, Frames, VideoOptions};
use evm_io::{ErrorKind, Result, Warning};
use evm_testkit::for_seeds;

const NAMES: [&str; 3] = ["film.GIF", "film.tif", "film/"];

fn solid(frames: &[Frame]) -> Evm<i64, 4> {
    video::to_solid(frames.iter().cloned().map(Ok)).unwrap()
}

fn write(path: &Path, solid: &Evm<i64, 4>, options: &VideoOptions) -> Result<Vec<Warning>> {
    video::write_frames(path, solid, video::coloring_of(solid).unwrap(), options)
}

fn read(path: &Path, options: &VideoOptions) -> Vec<Frame> {
    Frames::open([path], options).unwrap().map(Result::unwrap).collect()
}

fn block(min: [i64; 4], max: [i64; 4]) -> Evm<i64, 4> {
    Hyperbox::new(min, max).unwrap().into()
}

#[test]
fn frames_come_back_exactly_with_their_repeats() {
    let colors = [[1, 2, 3, 255], [0, 0, 0, 255], [255; 4], [0; 4], [9, 8, 7, 0], [4, 5, 6, 254]];
    for_seeds(40, |rng| {
        let (width, height, kinds) = (1 + rng.below(4), 1 + rng.below(4), rng.below(7));
        let mut frames = Vec::new();
        for _ in 0..1 + rng.below(5) {
            let greys: Vec<_> = (0..width * height).map(|_| rng.bits() as u8).collect();
            let frame = if kinds == 0 {
                Frame::from_gray(width as u32, height as u32, &greys)
            } else {
                let mut pixels: Vec<_> = greys.iter().map(|_| colors[rng.below(kinds)]).collect();
                pixels[0] = colors[0];
                Frame::from_rgba(width as u32, height as u32, &pixels)
            };
            frames.extend(vec![frame.unwrap(); 1 + rng.below(3)]);
        }
        let (folder, mut options) = (tempfile::tempdir().unwrap(), VideoOptions::default());
        options.gray = kinds == 0;
        for name in &NAMES[usize::from(kinds > 4)..] {
            let path = folder.path().join(name);
            assert_eq!(write(&path, &solid(&frames), &VideoOptions::default()).unwrap(), []);
            assert_eq!(read(&path, &options), frames, "{name}");
        }
    });
}

#[test]
fn a_timed_gif_has_the_steps_as_delays() {
    let film = block([0; 4], [1, 1, 1, 70_007]) ^ block([0, 0, 1, 0], [1, 1, 9, 7]);
    let (folder, mut options) = (tempfile::tempdir().unwrap(), VideoOptions::default());
    let path = folder.path().join("film.gif");
    (options.timed, options.gray) = (true, true);
    write(&path, &film, &options).unwrap();
    let frames = read(&path, &options);
    assert!(frames.iter().map(|frame| frame.duration().get()).eq([7, 65_535, 4_465]));
    assert_eq!(solid(&frames), film);
}

#[test]
fn a_gif_is_exact_or_refused() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), VideoOptions::default());
    let path = folder.path().join("film.gif");
    let ramp = |count: u32| {
        let pixels: Vec<_> = (0..count).map(|at| [at as u8, (at >> 8) as u8, 0, 255]).collect();
        [Frame::from_rgba(count, 1, &pixels).unwrap()]
    };
    write(&path, &solid(&ramp(256)), &options).unwrap();
    let veil = [Frame::from_rgba(1, 1, &[[1, 2, 3, 128]]).unwrap()];
    for (frames, cause) in [(ramp(257), "256 colours"), (veil, "opaque")] {
        assert!(write(&path, &solid(&frames), &options).unwrap_err().message().contains(cause));
        assert_eq!(read(&path, &options), ramp(256));
    }
    options.gray = true;
    write(&path, &solid(&ramp(257)), &options).unwrap();
    // BT.601 gives red 0.299 of the luma.
    assert_eq!(read(&path, &options)[0].values().nth(100), Some(30));
}

#[test]
fn what_is_no_film_leaves_nothing() {
    let (folder, start) = (tempfile::tempdir().unwrap(), block([0; 4], [2, 2, 9, 1]));
    let endings = [
        block([0, 0, 4, 1], [2, 2, 9, 2]), // Not from 0
        block([0, 0, 0, 2], [2, 2, 9, 3]), // After a pause
        block([0, 0, 0, 1], [3, 2, 9, 2]), // Wider
        block([0, 0, 0, -1], [2, 2, 9, 0]),
        block([0, 0, 3, 0], [1, 1, 4, 1]), // A gap in one column
        block([0, 0, 0, 0], [1, 1, 9, 1]), // A pixel without a value
    ];
    for (ending, name) in endings.iter().flat_map(|ending| NAMES.map(|name| (ending, name))) {
        let (path, film) = (folder.path().join(name), start.clone() ^ ending.clone());
        assert!(write(&path, &film, &VideoOptions::default()).is_err(), "{film:?}");
    }
    let error =
        |name, film| write(&folder.path().join(name), film, &Default::default()).unwrap_err();
    assert_eq!(error("film.png", &start).kind(), ErrorKind::UnknownFormat);
    assert_eq!(error("film/", &block([0; 4], [9, 9, 9, i64::MAX])).kind(), ErrorKind::Limit);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_folder_must_be_new_or_empty() {
    let (folder, film) = (tempfile::tempdir().unwrap(), block([0; 4], [1, 1, 1, 2]));
    write(folder.path(), &film, &VideoOptions::default()).unwrap();
    assert!(write(folder.path(), &film, &VideoOptions::default()).is_err());
    let mut names: Vec<_> =
        fs::read_dir(&folder).unwrap().map(|e| e.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["0000.png", "0001.png"]);
}

#[test]
fn greys_and_colours_are_told_apart() {
    let coloring = |top| video::coloring_of(&block([0; 4], [1, 1, top, 1]));
    let expected = [Some(Coloring::Gray), None, None, Some(Coloring::Packed)];
    assert_eq!([256, 257, 1 << 24, (1 << 24) + 1].map(coloring), expected);
    let mixed = block([0; 4], [1, 1, 1 << 32, 1]) ^ block([0, 0, 0, 1], [1, 1, 99, 2]);
    let folder = tempfile::tempdir().unwrap();
    let warnings = write(&folder.path().join("film.tif"), &mixed, &VideoOptions::default());
    assert!(warnings.unwrap()[0].message().contains("greys"));
}
