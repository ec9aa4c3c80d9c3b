//! Frames in memory against the cells that they stand for.

use std::cell::Cell;
use std::collections::HashSet;

use evm_core::{Evm, Hyperbox};
use evm_io::ErrorKind;
use evm_io::video::{self, Classes, Coloring, Frame};
use evm_testkit::{Rng, for_seeds};

fn film(rng: &mut Rng, coloring: Coloring) -> Vec<Frame> {
    let (width, height) = (1 + rng.below(4), 1 + rng.below(4));
    let frame = |rng: &mut Rng| {
        let greys: Vec<u8> = (0..width * height).map(|_| [0, 1, 3, 255][rng.below(4)]).collect();
        let colors: Vec<_> = greys.iter().map(|&v| [v, v, v, v.max(v << 6)]).collect();
        let frame = match coloring {
            Coloring::Gray => Frame::from_gray(width as u32, height as u32, &greys),
            _ => Frame::from_rgba(width as u32, height as u32, &colors),
        };
        frame.unwrap().with_duration((1 + rng.below(3) as u32).try_into().unwrap())
    };
    (0..2 + rng.below(4)).map(|_| frame(rng)).collect()
}

/// One box for each pixel of each frame.
fn prisms(frames: &[Frame]) -> Vec<Hyperbox<i64, 4>> {
    let (mut prisms, mut start) = (Vec::new(), 0);
    for frame in frames {
        let (width, end) = (i64::from(frame.width()), start + i64::from(frame.duration().get()));
        for (index, value) in (0..).zip(frame.values()) {
            let (x, y, top) = (index % width, index / width, i64::from(value) + 1);
            prisms.push(Hyperbox::new([x, y, 0, start], [x + 1, y + 1, top, end]).unwrap());
        }
        start = end;
    }
    prisms
}

fn contacts(prisms: &[Hyperbox<i64, 4>]) -> usize {
    let mut cells = HashSet::new();
    for (min, max) in prisms.iter().map(|prism| (prism.min(), prism.max())) {
        for time in min[3]..max[3] {
            cells.extend((0..max[2]).map(|value| [min[0], min[1], value, time]));
        }
    }
    let touches = |cell: &[i64; 4], axis: usize| {
        cells.contains(&std::array::from_fn(|at| cell[at] + i64::from(at == axis)))
    };
    cells.iter().map(|cell| (0..4).filter(|&axis| touches(cell, axis)).count()).sum()
}

#[test]
fn a_film_is_its_pixels_prisms_and_comes_back() {
    for_seeds(60, |rng| {
        for coloring in [Coloring::Gray, Coloring::Packed] {
            let frames = film(rng, coloring);
            let solid = video::to_solid(frames.iter().cloned().map(Ok)).unwrap();
            let xor = prisms(&frames).into_iter().fold(Evm::new(), |all, one| all ^ Evm::from(one));
            assert_eq!(solid, xor);

            let steps = |frames: &[Frame]| -> Vec<_> {
                let step = |frame: &Frame| frame.clone().with_duration(1.try_into().unwrap());
                frames.iter().flat_map(|f| vec![step(f); f.duration().get() as usize]).collect()
            };
            let back: Vec<_> = video::to_frames(&solid, coloring).map(Result::unwrap).collect();
            assert_eq!(steps(&back), steps(&frames));
            for (time, frame) in (0..).zip(steps(&frames)) {
                assert_eq!(video::frame_at(&solid, time, coloring).unwrap(), frame);
            }
        }
    });
}

#[test]
fn colours_pack_as_alpha_red_green_blue() {
    let frame = Frame::from_rgba(3, 1, &[[1, 2, 3, 4], [255, 0, 0, 255], [9, 9, 9, 0]]).unwrap();
    assert!(frame.values().eq([0x0401_0203, 0xffff_0000, 0x0009_0909]));
    assert!(frame.into_gray(256).unwrap().values().eq([2, 76, 0]));
}

#[test]
fn levels_keep_black_and_white_and_are_idempotent() {
    let ramp = Frame::from_gray(256, 1, &(0..=255).collect::<Vec<_>>()).unwrap();
    for levels in 2..=256 {
        let stepped = ramp.clone().into_gray(levels).unwrap();
        let greys: HashSet<_> = stepped.values().collect();
        assert_eq!(greys.len(), usize::from(levels));
        assert!(greys.contains(&0) && greys.contains(&255) && stepped.values().is_sorted());
        assert_eq!(stepped.clone().into_gray(levels).unwrap(), stepped);
    }
    assert!(ramp.clone().into_gray(1).is_err() && ramp.into_gray(257).is_err());
}

#[test]
fn other_solids_are_no_films() {
    let block = |min, max| Evm::from(Hyperbox::new(min, max).unwrap());
    let whole = block([0; 4], [3, 3, 9, 1]);
    let hollow = &whole ^ block([1, 1, 2, 0], [2, 2, 4, 1]);
    let pierced = &whole ^ block([1, 1, 0, 0], [2, 2, 9, 1]);
    for solid in [hollow, pierced, block([0; 4], [1, 1, 257, 1]), block([-1, 0, 0, 0], [1; 4])] {
        assert!(video::to_frames(&solid, Coloring::Gray).next().unwrap().is_err());
    }
    assert!(video::frame_at(&whole, 1, Coloring::Gray).is_err());
    let vast = video::frame_at(&block([0; 4], [1 << 30, 1 << 30, 1, 1]), 0, Coloring::Gray);
    assert_eq!(vast.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn windows_agree_with_counted_contacts() {
    for_seeds(6, |rng| {
        let frames = film(rng, Coloring::Gray);
        let windows = video::windows(frames.iter().cloned().map(Ok), 2.try_into().ok());
        let windows: Vec<_> = windows.map(Result::unwrap).collect();
        assert_eq!(windows.len(), frames.len() - 1);
        for ((index, window), frames) in (0..).zip(windows).zip(frames.windows(2)) {
            let prisms = prisms(frames);
            let plain = |top| {
                let level = |prism: &Hyperbox<i64, 4>| {
                    let [x, y, _, time] = prism.max();
                    Hyperbox::new(prism.min(), [x, y, top, time]).unwrap()
                };
                contacts(&prisms.iter().map(level).collect::<Vec<_>>())
            };
            let (own, least, most) = (contacts(&prisms), plain(1), plain(256));
            assert_eq!(window.first_frame(), index);
            assert_eq!(window.measures().contacts(), Some((own as u128).into()));
            assert_eq!(window.compactness(), (own - least) as f64 / (most - least) as f64);
        }
    });
}

#[test]
fn colour_runs_from_opaque_black_to_white() {
    for (color, expected) in [([0, 0, 0, 255], 0.0), ([255; 4], 1.0)] {
        let frames = [(); 3].map(|()| Frame::from_rgba(1, 2, &[color; 2]));
        let all: Vec<_> = video::windows(frames, None).map(|w| w.unwrap().compactness()).collect();
        assert_eq!(all, [expected]);
    }
}

#[test]
fn windows_take_frames_only_as_they_need_them() {
    let taken = Cell::new(0);
    let endless = std::iter::repeat_with(|| {
        taken.set(taken.get() + 1);
        Frame::from_gray(1, 1, &[7])
    });
    assert_eq!(video::windows(endless, 4.try_into().ok()).take(3).count(), 3);
    assert_eq!(taken.get(), 6);
}

#[test]
fn a_short_or_uneven_film_ends_in_one_error() {
    let errors = |widths: &[u32], length: usize| -> Vec<_> {
        let frames =
            widths.iter().map(|&width| Frame::from_gray(width, 1, &[0; 2][..width as usize]));
        let windows = video::windows(frames, length.try_into().ok());
        windows.filter_map(|window| Some(window.err()?.to_string())).collect()
    };
    assert_eq!(errors(&[1, 1, 2, 2], 2), ["frame 2: the frame is 2×1, but the first is 1×1"]);
    assert_eq!(errors(&[], 0), ["there are no frames"]);
    assert!(errors(&[1, 1], 3)[0].starts_with("a window needs 3 frames, and the film has 2"));
}

#[test]
fn classes_are_half_open_ranges_numbered_upwards() {
    let values = [0.8367, 0.7236, 0.29, 0.73, 0.729_999, 0.295];
    let classes = Classes::new(values, 0.01).unwrap();
    assert_eq!(values.map(|value| classes.number_of(value).unwrap()), [4, 2, 1, 3, 2, 1]);
    let second = classes.iter().nth(1).unwrap();
    assert_eq!((&second.range, &second.members), (&(0.72..0.73), &vec![1, 4]));
    assert_eq!(classes.number_of(0.5), None);
    assert!([0.0, -1.0, f64::NAN].iter().all(|&step| Classes::new(values, step).is_err()));
}
