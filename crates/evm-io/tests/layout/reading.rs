use evm_bool::Boolean;
use evm_io::{Input, ReadOptions, WarningKind};

use crate::support::*;

#[track_caller]
fn check(bytes: &[u8], expected: &[[i64; 4]]) {
    let loaded = load(bytes, "a.gds").unwrap();
    assert_eq!((solid(&loaded), loaded.warnings), (boxes(expected), vec![]));
}

#[track_caller]
fn check_warned(bytes: &[u8], argument: &str, expected: &[[i64; 4]], words: &str) {
    let loaded = load(bytes, argument).unwrap();
    assert_eq!(solid(&loaded), boxes(expected));
    assert!(loaded.warnings[0].to_string().contains(words), "{:?}", loaded.warnings);
}

#[track_caller]
fn check_refused(bytes: &[u8], argument: &str, words: &str) {
    let message = load(bytes, argument).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn placed(records: &[Vec<u8>], xy: &[i32]) -> Vec<u8> {
    library(&[cell("top", &[place("a", records, xy)]), cell("a", &[block(1, [2, 0, 6, 2])])])
}

#[test]
fn a_boundary_covers_what_it_winds_about() {
    let mut random = random(1);
    for _ in 0..200 {
        let stops: Vec<_> = (0..8).map(|_| [random(9) as i32, random(9) as i32]).collect();
        let next = |i: usize| stops[(i + 1) % 8];
        let xy = (0..8).flat_map(|i| [stops[i][0], stops[i][1], stops[i][0], next(i)[1]]);
        let winding = |x, y| -> i32 {
            let left = (0..8).filter(|&i| stops[i][0] <= x);
            left.map(|i| i32::from(stops[i][1] <= y) - i32::from(next(i)[1] <= y)).sum()
        };
        let cells = (0..81).map(|i| (i / 9, i % 9)).filter(|&(x, y)| winding(x, y) != 0);
        let cells: Vec<_> = cells.map(|(x, y)| [x, y, x + 1, y + 1].map(i64::from)).collect();
        check(&flat(&[boundary(1, &xy.collect::<Vec<_>>())]), &cells);
    }
}

#[test]
fn paths_end_as_their_type_says() {
    for (path_type, before, after) in [(0, 0, 0), (2, 2, 2), (4, 1, 3)] {
        check(&flat(&[path(path_type, 4, &[9, 0, 0, 0])]), &[[-after, -2, 9 + before, 2]]);
        let bent = flat(&[path(path_type, -4, &[0, 0, 5, 0, 9, 0, 9, 0, 9, 7])]);
        check(&bent, &[[-before, -2, 11, 2], [7, 0, 11, 7 + after]]);
    }
    check_warned(&flat(&[path(2, 5, &[0, 0, 9, 0])]), "a.gds", &[[-2, -3, 11, 3]], "odd width");
    let stub = flat(&[path(0, 4, &[0, 0, 9, 0, 9, 1])]);
    check_warned(&stub, "a.gds", &[[0, -2, 9, 2], [9, -2, 11, 1]], "of a bend");
    check_refused(&flat(&[path(1, 4, &[0, 0, 9, 0])]), "a.gds", "1 shape that is slanted");
}

#[test]
fn references_mirror_magnify_turn_and_repeat() {
    let all = [short(0x1a, 0x8000), real(0x1b, TWO), real(0x1c, NINETY)];
    check(&placed(&all, &[100, 0]), &[[100, 4, 104, 12]]);
    check(&placed(&[real(0x1c, NINETY)], &[0, 0]), &[[-2, 2, 0, 6]]);
    check(&placed(&[real(0x1b, HALF)], &[0, 0]), &[[1, 0, 3, 1]]);
    let skewed = placed(&[record(0x13, 2, &[0, 2, 0, 2])], &[0, 0, 20, 2, 2, 20]);
    check(&skewed, &[[2, 0, 6, 2], [12, 1, 16, 3], [3, 10, 7, 12], [13, 11, 17, 13]]);
    let nested = library(&[
        cell("top", &[place("b", &all, &[0, 0])]),
        cell("b", &[place("a", &[real(0x1c, NINETY)], &[10, 0])]),
        cell("a", &[block(1, [2, 0, 6, 2])]),
    ]);
    check(&nested, &[[4, 16, 12, 20]]);
}

#[test]
fn what_is_slanted_or_off_the_grid_follows_the_rule() {
    let file = flat(&[boundary(1, &[0, 0, 6, 0, 0, 6]), block(1, [9, 9, 10, 10])]);
    check_refused(&file, "a.gds", "1 shape that is slanted or off the grid, the first at (6, 0)");
    check_warned(&file, "a.gds:slanted=skip", &[[9, 9, 10, 10]], "left out");
    let stairs = [[0, 0, 6, 2], [0, 2, 4, 4], [0, 4, 2, 6], [9, 9, 10, 10]];
    check_warned(&file, "a.gds:slanted=steps,step=2", &stairs, "staircases");
    let halves = flat(&[boundary(1, &[0, 0, 7, 0, 0, 50]), boundary(1, &[7, 50, 7, 0, 0, 50])]);
    check(&halves, &[[0, 0, 7, 50]]);
    // Where edges do not cancel, the stairs of those that meet still leave no crack.
    let twice = [[0, 0, 7, 0, 0, 50], [7, 50, 7, 0, 0, 50], [0, 0, 7, 0, 0, 50]];
    let twice = flat(&twice.map(|xy| boundary(1, &xy)));
    check_warned(&twice, "a.gds:slanted=steps,step=3", &[[0, 0, 7, 50]], "3 shapes");
    check_warned(&file, "a.gds:slanted=steps,step=0.002um", &stairs, "step 2");
    check_refused(&file, "a.gds:slanted=steps,step=2.5nm", "0.002um and 0.003um");
    check_refused(&placed(&[real(0x1c, FORTY_FIVE)], &[0, 0]), "a.gds", "1 shape");
    let array = [real(0x1c, FORTY_FIVE), record(0x13, 2, &[64, 0, 64, 0])];
    check_refused(&placed(&array, &[0; 6]), "a.gds", "has at least");
    let uneven = placed(&[record(0x13, 2, &[0, 2, 0, 1])], &[0, 0, 21, 0, 0, 0]);
    check_warned(&uneven, "a.gds:slanted=skip", &[[2, 0, 6, 2]], "1 shape");
}

#[test]
fn shapes_whose_union_is_aligned_are_not_slanted() {
    let keyhole = [0, 0, 9, 0, 9, 9, 0, 9, 0, 0, 2, 3, 2, 5, 4, 5, 4, 3, 2, 3];
    check(
        &flat(&[boundary(1, &keyhole)]),
        &[[0, 0, 9, 3], [0, 5, 9, 9], [0, 0, 2, 9], [4, 0, 9, 9]],
    );
    let fan = [[0, 0, 4, 0, 2, 2], [4, 0, 2, 2, 4, 4], [0, 0, 4, 4, 0, 4]];
    check(&flat(&fan.map(|xy| boundary(1, &xy))), &[[0, 0, 4, 4]]);
    let half_turn = [real(0x1c, 0x42b4 << 48)];
    let top = cell("top", &[place("a", &[], &[0, 0]), place("a", &half_turn, &[5, 3])]);
    check(&library(&[top, cell("a", &[boundary(1, &[0, 0, 5, 0, 0, 3])])]), &[[0, 0, 5, 3]]);
    check(&flat(&[block(1, [0, 0, 9, 9]), boundary(1, &[1, 1, 9, 2, 4, 7])]), &[[0, 0, 9, 9]]);
    let bow_tie = boundary(1, &[0, 0, 2, 2, 2, 0, 0, 2]);
    check_refused(&flat(&[bow_tie, boundary(1, &[0, 0, 0, 2, 2, 0, 2, 2])]), "a.gds", "2 shapes");
}

#[test]
fn slanted_shapes_are_refused_or_read_exactly() {
    let (mut random, mut read) = (random(7), 0);
    for _ in 0..6000 {
        let mut ring = |_| (0..2 * (3 + random(2))).map(|_| (random(5) % 3) as i32).collect();
        let rings: Vec<Vec<i32>> = (0..3).map(&mut ring).collect();
        let shapes: Vec<_> = rings.iter().map(|xy| boundary(1, xy)).collect();
        let Ok(loaded) = load(&flat(&shapes), "a.gds") else { continue };
        read += usize::from(!loaded.model.solid().is_empty());
        let winds_about = |xy: &[i32], [x, y]: [f64; 2]| {
            let corner = |at: usize| [0, 1].map(|axis| f64::from(xy[(2 * at + axis) % xy.len()]));
            let crossing = |[a, b]: [[f64; 2]; 2]| {
                let is_left = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) < x;
                (i32::from(a[1] < y) - i32::from(b[1] < y)) * i32::from(is_left)
            };
            (0..xy.len() / 2).map(|at| crossing([corner(at), corner(at + 1)])).sum::<i32>() != 0
        };
        for (i, j) in (0..400).map(|at| (at / 20, at % 20)) {
            let point = [0.013 + i as f64 / 10.0, 0.031 + j as f64 / 10.0];
            let is_filled =
                solid(&loaded).overlaps(&boxes(&[[i / 10, j / 10, i / 10 + 1, j / 10 + 1]]));
            assert_eq!(is_filled, rings.iter().any(|xy| winds_about(xy, point)), "{rings:?}");
        }
    }
    assert!(read > 30, "{read}");
}

#[test]
fn layers_unite_and_what_is_lacking_is_told() {
    let file = flat(&[block(1, [0, 0, 1, 1]), block(2, [1, 0, 2, 1]), block(3, [2, 0, 3, 1])]);
    assert_eq!(solid(&load(&file, "a.gds:layer=*/0").unwrap()), boxes(&[[0, 0, 3, 1]]));
    let ends = [[0, 0, 1, 1], [2, 0, 3, 1]];
    check_warned(&file, "a.gds:layer=1+3/*+4/*", &ends, "nothing on layer 4/*");
    let no_points = [record(0x08, 0, &[]), short(0x0d, 1), short(0x0e, 0), record(0x11, 0, &[])];
    check_warned(
        &flat(&[no_points.concat(), block(1, [0, 0, 1, 1])]),
        "a.gds",
        &ends[..1],
        "without points",
    );
    let black_box = flat(&[place("gone", &[], &[0, 0]), block(1, [0, 0, 1, 1])]);
    check_warned(&black_box, "a.gds:missing-cells=skip", &ends[..1], "left out: gone");
}

#[test]
fn faults_of_the_hierarchy_are_named() {
    let to = |name| place(name, &[], &[0, 0]);
    check_refused(&flat(&[to("gone")]), "a.gds", "`top` refers to `gone`");
    check_refused(&library(&[cell("a", &[to("b")]), cell("b", &[to("a")])]), "a.gds", "a > b > a");
    check_refused(&library(&[cell("a", &[]), cell("a", &[])]), "a.gds", "defined twice");
    let magnified = cell("top", &[place("a", &[real(0x1b, TWO)], &[0, 0])]);
    let absolute = library(&[magnified, cell("a", &[path(0, -4, &[0, 0, 9, 0])])]);
    check_refused(&absolute, "a.gds", "absolute");
    check_refused(&placed(&[record(0x13, 2, &[127; 4])], &[0; 6]), "a.gds", "limit on shapes");
}

#[test]
fn choices_are_listed_and_heeded() {
    let both = [block(1, [0, 0, 1, 1]), block(2, [0, 0, 2, 2])];
    let file = library(&[cell("a", &both), cell("b", &[block(1, [0, 0, 3, 3])])]);
    check_refused(&file, "a.gds", "top cells: a, b");
    check_refused(&file, "a.gds:cell=a", "layers: 1/0, 2/0");
    let absent = load(&file, "a.gds:cell=a,layer=7").unwrap();
    assert_eq!(absent.warnings[0].kind(), WarningKind::NothingSelected);

    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().join("a.gds");
    std::fs::write(&name, [file, vec![0; 999]].concat()).unwrap();
    let inputs = ["cell=a,layer=1", "cell=a,layer=2", "cell=b"]
        .map(|selectors| Input::parse(format!("{}:{selectors}", name.display())).unwrap());
    let all = evm_io::read_all(&inputs, &ReadOptions::default()).unwrap();
    assert!(all.iter().map(solid).eq([1, 2, 3].map(|side| boxes(&[[0, 0, side, side]]))));
    assert_eq!(all[0].model.grid().spacing, Some(vec![0.001; 2]));
}

#[test]
fn cut_files_are_refused() {
    let shapes = [boundary(1, &[0, 0, 6, 0, 0, 6]), path(4, 4, &[0, 0, 9, 0, 9, 9])];
    let style = [real(0x1b, TWO), real(0x1c, NINETY), record(0x13, 2, &[0, 2, 0, 1])];
    let file =
        library(&[cell("a", &shapes), cell("b", &[place("a", &style, &[0, 0, 8, 0, 0, 8])])]);
    assert!((4..file.len()).all(|end| load(&file[..end], "a.gds:slanted=skip").is_err()));
}

#[test]
fn stairs_leave_no_crack_where_a_corner_meets_a_side() {
    let tee = cell("a", &[block(1, [0, 0, 300, 100]), block(1, [57, 100, 171, 300])]);
    let outline = [0, 0, 300, 0, 300, 100, 171, 100, 171, 300, 57, 300, 57, 100, 0, 100];
    let whole = cell("a", &[boundary(1, &outline)]);
    for (degrees, step) in [17, 45, 61, 88].into_iter().flat_map(|a| [(a, 1), (a, 3), (a, 10)]) {
        let top = cell("top", &[place("a", &[real(0x1c, (0x4200 | degrees) << 48)], &[4, 7])]);
        let [parts, whole] = [&tee, &whole].map(|shapes| {
            let file = library(&[top.clone(), shapes.clone()]);
            solid(&load(&file, &format!("a.gds:slanted=steps,step={step}")).unwrap())
        });
        assert!(parts == whole && !whole.is_empty(), "{degrees} degrees, step {step}");
    }
}

#[test]
fn the_limit_on_shapes_counts_the_work_that_they_take() {
    let mut options = ReadOptions::default();
    options.limits.shapes = 1000;
    let array = |name, more| place(name, &[record(0x13, 2, &[0, 20, 0, 20]), more], &[0; 6]);
    let teeth = (0..40).flat_map(|x| [x, x % 2 + 1, x + 1, x % 2 + 1]);
    let comb = cell("a", &[boundary(1, &teeth.chain([40, 0, 0, 0]).collect::<Vec<_>>())]);
    let link = |name, to| cell(name, &[place(to, &[], &[0, 0])]);
    let chain = [link("a", "b"), link("b", "c"), cell("c", &[block(1, [0, 0, 1, 1])])].concat();
    let turned = real(0x1c, FORTY_FIVE);
    for (angle, below) in [(vec![], &comb), (turned.clone(), &comb), (turned, &chain)] {
        let file = library(&[cell("top", &[array("a", angle)]), below.clone()]);
        let input = Input::parse("a.gds:slanted=skip").unwrap();
        let error = evm_io::read_from(std::io::Cursor::new(file), input, &options).unwrap_err();
        assert!(error.to_string().contains("limit on shapes"), "{error}");
    }
}
