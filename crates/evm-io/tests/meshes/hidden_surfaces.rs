//! Views of random cells against rays cast through them.

use std::array::from_fn;
use std::collections::HashMap;

use evm_io::render::View;
use evm_testkit::{Cells, for_seeds};
use evm_topo::Connectivity;

use crate::bare;
use crate::pictures::{WHITE, pixels, svg, width};

type Polygon = ([u8; 3], Vec<[f64; 2]>);

/// The filled polygons of an SVG, in the order of painting.
fn polygons(svg: &str) -> Vec<Polygon> {
    let mut polygons = Vec::new();
    for path in svg.lines().filter_map(|line| line.strip_prefix("<path fill=\"#")) {
        let color = from_fn(|i| u8::from_str_radix(&path[2 * i..][..2], 16).unwrap());
        let data = path.split(" d=\"").nth(1).unwrap().trim_end_matches("\"/>");
        for ring in data.split_terminator('Z') {
            let mut points: Vec<[f64; 2]> = Vec::new();
            for (command, text) in
                ring.matches(char::is_uppercase).zip(ring.split(char::is_uppercase).skip(1))
            {
                let numbers: Vec<f64> = text.split(' ').map(|x| x.parse().unwrap()).collect();
                let mut point = points.last().copied().unwrap_or_default();
                point[usize::from(command == "V")..][..numbers.len()].copy_from_slice(&numbers);
                points.push(point);
            }
            polygons.push((color, points));
        }
    }
    polygons
}

fn painted(polygons: &[Polygon], [x, y]: [f64; 2]) -> [u8; 3] {
    let holds = |(_, points): &&Polygon| {
        let edges = points.iter().zip(points.iter().cycle().skip(1));
        let crossed = edges.filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])
        });
        crossed.count() % 2 == 1
    };
    polygons.iter().rfind(holds).map_or(WHITE, |polygon| polygon.0)
}

/// The first cell on a ray that runs against `toward`, and the axis of the face that it enters.
fn cast(cells: &Cells<3>, through: [f64; 3], toward: [f64; 3]) -> Option<([i64; 3], usize)> {
    let hits = cells.cells().filter_map(|cell| {
        let ends: [[f64; 2]; 3] =
            from_fn(|i| [0.0, 1.0].map(|side| (cell[i] as f64 + side - through[i]) / toward[i]));
        let near = ends.map(|[a, b]| a.max(b));
        let axis = (0..3).min_by(|&a, &b| near[a].total_cmp(&near[b]))?;
        ends.iter().all(|&[a, b]| a.min(b) < near[axis]).then_some((near[axis], (cell, axis)))
    });
    hits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|hit| hit.1)
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
}

#[test]
fn both_formats_show_the_face_that_a_ray_meets() {
    for_seeds(8, |rng| {
        let cells = Cells::from_fn([4; 3], |_| rng.chance(0.3));
        let (azimuth, elevation) = (360.0 * rng.unit(), 120.0 * rng.unit() - 60.0);
        let mut options = width(160);
        options.view = Some(View::new(azimuth, elevation).unwrap());
        options.components = Some(Connectivity::FACE);
        let model = bare(cells.to_evm());
        let (shapes, rows) = (polygons(&svg(&model, &options)), pixels(&model, &options));

        let [(sa, ca), (se, ce)] = [azimuth, elevation].map(|angle| angle.to_radians().sin_cos());
        let (axes, toward) = ([[ca, sa, 0.0], [sa * se, -ca * se, -ce]], [sa * ce, -ca * ce, se]);
        let vertices = cells.extreme_vertices();
        let frames = [0, 1].map(|row| {
            let along = |at: &[i64; 3]| (0..3).map(|i| at[i] as f64 * axes[row][i]).sum();
            let drawn = shapes.iter().flat_map(|shape| &shape.1).map(|point| point[row]);
            (range(vertices.iter().map(along)), range(drawn))
        });
        let hit = |pixel: [f64; 2]| {
            let [right, down] = [0, 1].map(|row| {
                let ((low, high), (first, last)) = frames[row];
                low + (pixel[row] - first) / (last - first) * (high - low)
            });
            cast(&cells, from_fn(|i| right * axes[0][i] + down * axes[1][i]), toward)
        };

        let (mut face_colors, mut color_axes) = (HashMap::new(), HashMap::new());
        for _ in 0..400 {
            let (x, y) = (rng.below(rows[0].len()), rng.below(rows.len()));
            let pixel = [x as f64 + 0.5, y as f64 + 0.5];
            let face = hit(pixel);
            let steps = [[-2.0, -2.0], [2.0, -2.0], [-2.0, 2.0], [2.0, 2.0]];
            if steps.iter().any(|step| hit(from_fn(|i| pixel[i] + step[i])) != face) {
                continue;
            }
            let color = painted(&shapes, pixel);
            assert_eq!(color == WHITE, face.is_none());
            assert_eq!(*face_colors.entry(face).or_insert(color), color);
            let axis = face.map(|face| face.1);
            assert_eq!(*color_axes.entry(color).or_insert(axis), axis);
            // Shade darkens a pixel, but leaves its hue.
            let hue = |color: [u8; 3]| color.map(|x| f64::from(x) / f64::from(color[1]));
            assert!((0..3).all(|i| (hue(color)[i] - hue(rows[y][x])[i]).abs() < 0.1));
        }
        assert!(face_colors.len() > 5);
    });
}
