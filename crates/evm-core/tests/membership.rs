//! Points, segments and boxes against the cells around them.

use std::array::from_fn;

use evm_core::Location::{Boundary, Inside, Outside};
use evm_core::{Coord, Error, Evm, Location, PointIndex};
use evm_testkit::{Cells, Rng, for_all, hyperbox, in_dimensions, scenes, seeds, stretched};

/// Where a point lies that is given in half cells, counted from one cell before the grid.
fn expected<const N: usize>(cells: &Cells<N>, halves: [usize; N]) -> Location {
    let cell =
        |side: [i64; N]| from_fn(|axis| (halves[axis] as i64 - 3 + side[axis]).div_euclid(2));
    match Cells::positions([2; N]).filter(|&side| cells.get(cell(side))).count() {
        0 => Outside,
        filled if filled == 1 << N => Inside,
        _ => Boundary,
    }
}

/// Runs `$check` with the cells of `$scene` at each kind of coordinates, and the place of each half cell.
macro_rules! at_all_scales {
    ($check:ident, $scene:expr, $rng:expr) => {{
        let [cells] = &$scene.cells();
        let lines = $scene.lines_for(cells.shape.map(|len| 2 * len + 4));
        let reals = lines.clone().map(|line| line.iter().map(|&at| at as f64 / 7.0).collect());
        let huge = lines.clone().map(|line| line.iter().map(|&at| i128::from(at) << 60).collect());
        $check::<i64, N>(cells, &lines, $rng);
        $check::<f64, N>(cells, &reals, $rng);
        $check::<i128, N>(cells, &huge, $rng);
    }};
}

fn placed<T: Coord, const N: usize>(cells: &Cells<N>, lines: &[Vec<T>; N]) -> Evm<T, N> {
    let whole = lines.each_ref().map(|line| line[2..].iter().step_by(2).copied().collect());
    stretched(&cells.to_evm(), &whole)
}

fn check_points<T: Coord, const N: usize>(cells: &Cells<N>, lines: &[Vec<T>; N], rng: &mut Rng) {
    let solid = placed(cells, lines);
    let index = PointIndex::new(&solid);
    let (mut points, mut locations) = (Vec::new(), Vec::new());
    for _ in 0..300 {
        let halves: [usize; N] = from_fn(|axis| rng.below(lines[axis].len()));
        let (point, location) =
            (from_fn(|axis| lines[axis][halves[axis]]), expected(cells, halves));
        assert_eq!(solid.locate(point), Ok(location), "scanning for {point:?}");
        assert_eq!(index.locate(point), Ok(location), "searching for {point:?}");
        points.push(point);
        locations.push(location);
    }
    let times = [0, 1, 30][rng.below(3)];
    assert_eq!(index.locate_all(&points.repeat(times)), Ok(locations.repeat(times)));
}

#[test]
fn points_agree_with_the_cells_around_them() {
    fn check<const N: usize>() {
        for_all(24, (scenes::<N, 1>(&[30, 6000]), seeds()), |(scene, mut rng)| {
            at_all_scales!(check_points, scene, &mut rng);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 7);
}

fn check_boxes<T: Coord, const N: usize>(cells: &Cells<N>, lines: &[Vec<T>; N], rng: &mut Rng) {
    let solid = placed(cells, lines);
    for _ in 0..8 {
        let min: [usize; N] = from_fn(|axis| rng.below(lines[axis].len()));
        let spans: [usize; N] =
            from_fn(|axis| rng.below(2) * rng.below(lines[axis].len() - min[axis]));
        let place = |halves: [usize; N]| from_fn(|axis| lines[axis][halves[axis]]);
        let query = hyperbox(place(min), place(from_fn(|axis| min[axis] + spans[axis])));
        let membership = solid.locate_box(&query);
        let parts =
            [Inside, Boundary, Outside].map(|at| (at, membership.parts(at).collect::<Vec<_>>()));

        let mut seen = Vec::new();
        for step in Cells::positions(spans.map(|span| span.max(1))) {
            let lo: [usize; N] = from_fn(|axis| min[axis] + step[axis] as usize);
            let hi = from_fn(|axis| lo[axis] + spans[axis].min(1));
            // An odd number of halves is the middle of a cell, and stands for the whole piece.
            let location = expected(cells, from_fn(|axis| lo[axis] | spans[axis].min(1)));
            let (lo, hi) = (place(lo), place(hi));
            let holders = parts.iter().flat_map(|(at, parts)| {
                let holds = |part: &&evm_core::Hyperbox<T, N>| {
                    (0..N).all(|axis| part.min()[axis] <= lo[axis] && hi[axis] <= part.max()[axis])
                };
                parts.iter().filter(holds).map(move |_| *at)
            });
            assert_eq!(holders.collect::<Vec<_>>(), [location], "{lo:?} in {query:?}");
            seen.push(location);
        }
        for (at, parts) in &parts {
            assert_eq!(membership.has(*at), seen.contains(at));
            for (part, axis) in parts.iter().flat_map(|part| (0..N).map(move |axis| (part, axis))) {
                assert!(
                    query.min()[axis] <= part.min()[axis] && part.max()[axis] <= query.max()[axis]
                );
            }
        }
        seen.dedup();
        assert_eq!(membership.location(), (seen.len() == 1).then(|| seen[0]));
        if spans.iter().filter(|&&span| span > 0).count() == 1 {
            assert_eq!(parts.iter().map(|(_, parts)| parts.len()).sum::<usize>(), seen.len());
        }
    }
}

#[test]
fn parts_of_boxes_and_segments_agree_with_the_cells_around_them() {
    fn check<const N: usize>() {
        for_all(40, (scenes::<N, 1>(&[250]), seeds()), |(scene, mut rng)| {
            at_all_scales!(check_boxes, scene, &mut rng);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4, 5);
}

#[test]
fn the_index_is_right_where_every_plane_cuts_many_boxes() {
    fn check<const N: usize>() {
        let mut rng = Rng::new(N as u64);
        let large = |_| {
            let min: [i64; N] = from_fn(|_| 2 * rng.between(0, 3000));
            hyperbox(min, min.map(|low| low + 2 * rng.between(1, 3000)))
        };
        let boxes: Vec<_> = (0..800).map(large).collect();
        let index =
            PointIndex::new(&boxes.iter().fold(Evm::new(), |all, &next| all ^ Evm::from(next)));
        for _ in 0..2000 {
            let point: [i64; N] = from_fn(|_| 2 * rng.between(0, 6000) + 1);
            let around = boxes.iter().filter(|hyperbox| {
                (0..N)
                    .all(|axis| (hyperbox.min()[axis]..hyperbox.max()[axis]).contains(&point[axis]))
            });
            assert_eq!(index.locate(point), Ok([Outside, Inside][around.count() % 2]));
            let on_lines = point.map(|at| at - 1);
            assert_eq!(index.locate(on_lines), index.solid().locate(on_lines));
        }
    }
    in_dimensions!(check: 2, 3, 4);
}

#[test]
fn the_ends_of_the_coordinate_range_are_boundary() {
    fn check<T: Coord>(min: T, middle: T, max: T) {
        let solid = Evm::from(hyperbox([min; 2], [max; 2]));
        for (at, location) in [(min, Boundary), (middle, Inside), (max, Boundary)] {
            assert_eq!(solid.locate([at, middle]), Ok(location));
            assert_eq!(PointIndex::new(&solid).locate([middle, at]), Ok(location));
            let segment = hyperbox([at, min], [at, max]);
            assert!(solid.locate_box(&segment).parts(location).eq([segment]));
        }
        let half = Evm::from(hyperbox([min; 2], [middle; 2]));
        assert_eq!(half.locate([max, min]), Ok(Outside));
        assert_eq!(half.locate_box(&hyperbox([max; 2], [max; 2])).location(), Some(Outside));
    }
    check(i8::MIN, 0, i8::MAX);
    check(i128::MIN, 0, i128::MAX);
    check(0, 1, u128::MAX);
    check(u128::MAX - 2, u128::MAX - 1, u128::MAX);
    check(f32::MIN, -0.0, f32::MAX);
    check(f64::MIN, 0.0, f64::MAX);
}

#[test]
fn a_point_that_is_not_finite_is_refused() {
    let solid = Evm::from(hyperbox([0.0; 2], [1.0; 2]));
    assert!(matches!(solid.locate([0.0, f64::NAN]), Err(Error::NotFinite { axis: 1, .. })));
    let found = PointIndex::new(&solid).locate([f64::INFINITY, 0.0]);
    assert!(matches!(found, Err(Error::NotFinite { axis: 0, .. })));
    let found = PointIndex::new(&solid).locate_all(&[[0.5; 2], [0.0, f64::NAN]]);
    assert!(matches!(found, Err(Error::NotFinite { axis: 1, .. })));
}
