//! Each mesh format, read back by a parser of its own and measured.

use std::array::from_fn;
use std::collections::HashSet;

use evm_core::Evm;
use evm_io::{Affine, Grid, Model, Result, WriteOptions};
use evm_testkit::{Cells, for_seeds};

use crate::{bare, cuboid};

const NAMES: [&str; 4] = ["a.stl", "a.obj", "a.ply", "a.glb"];

type Vector = [f64; 3];

#[derive(Default)]
struct Mesh {
    points: Vec<Vector>,
    triangles: Vec<[usize; 3]>,
    normals: Vec<Vector>,
    warnings: String,
}

fn word(bytes: &[u8], index: usize) -> usize {
    u32::from_le_bytes(bytes[4 * index..][..4].try_into().unwrap()) as usize
}

fn singles(bytes: &[u8]) -> Vector {
    from_fn(|i| f32::from_bits(word(bytes, i) as u32).into())
}

fn save(model: &Model, name: &str) -> Result<Mesh> {
    let (mut bytes, mut mesh) = (Vec::new(), Mesh::default());
    let warnings = evm_io::write_to(&mut bytes, name, model, &WriteOptions::default())?;
    mesh.warnings = warnings.iter().map(ToString::to_string).collect();
    match name {
        "a.stl" => parse_stl(&bytes, &mut mesh),
        "a.obj" => parse_obj(&bytes, &mut mesh),
        "a.ply" => parse_ply(&bytes, &mut mesh),
        _ => parse_glb(&bytes, &mut mesh),
    }
    Ok(mesh)
}

fn parse_stl(bytes: &[u8], mesh: &mut Mesh) {
    assert_eq!(bytes.len(), 84 + 50 * word(bytes, 20));
    for record in bytes[84..].chunks(50) {
        mesh.normals.push(singles(record));
        mesh.triangles.push(from_fn(|i| mesh.points.len() + i));
        mesh.points.extend(record[12..48].chunks(12).map(singles));
    }
}

fn parse_obj(bytes: &[u8], mesh: &mut Mesh) {
    for line in str::from_utf8(bytes).unwrap().lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<_> = line.split(' ').collect();
        let numbers: Vector = from_fn(|i| words[i + 1].parse().unwrap());
        match words[0] {
            "v" => mesh.points.push(numbers),
            _ => mesh.triangles.push(numbers.map(|index| index as usize - 1)),
        }
    }
}

fn parse_ply(bytes: &[u8], mesh: &mut Mesh) {
    let end = bytes.windows(11).position(|text| text == b"end_header\n").unwrap() + 11;
    let header = str::from_utf8(&bytes[..end]).unwrap();
    let count = |key| header.lines().find_map(|line| line.strip_prefix(key)?.parse::<usize>().ok());
    let size = if header.contains("property double x") { 24 } else { 12 };
    let (points, faces) = bytes[end..].split_at(size * count("element vertex ").unwrap());
    assert_eq!(faces.len(), 13 * count("element face ").unwrap());
    mesh.points.extend(points.chunks(size).map(|point| match size {
        12 => singles(point),
        _ => from_fn(|i| f64::from_le_bytes(point[8 * i..][..8].try_into().unwrap())),
    }));
    mesh.triangles.extend(faces.chunks(13).map(|face| from_fn(|i| word(&face[1..], i))));
}

fn parse_glb(bytes: &[u8], mesh: &mut Mesh) {
    assert_eq!((&bytes[..4], word(bytes, 2), word(bytes, 3) % 4), (&b"glTF"[..], bytes.len(), 0));
    let (json, binary) = bytes[20..].split_at(word(bytes, 3));
    let json: serde_json::Value = serde_json::from_slice(json).unwrap();
    let Some(start) = json["bufferViews"][1]["byteOffset"].as_u64() else {
        return assert!(binary.is_empty());
    };
    let (points, faces) = binary[8..].split_at(start as usize);
    let shift: Vector = from_fn(|i| json["nodes"][0]["translation"][i].as_f64().unwrap());
    mesh.points.extend(points.chunks(12).map(singles).map(|at| from_fn(|i| at[i] + shift[i])));
    mesh.triangles.extend(faces.chunks(12).map(|face| from_fn(|i| word(face, i))));
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

impl Mesh {
    /// For each triangle, a corner and its normal times twice its area.
    fn facets(&self) -> impl Iterator<Item = (Vector, Vector)> {
        self.triangles.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| self.points[corner]);
            let term = |i: usize, j: usize| (b[i % 3] - a[i % 3]) * (c[j % 3] - a[j % 3]);
            (a, from_fn(|i| term(i + 1, i + 2) - term(i + 2, i + 1)))
        })
    }

    fn volume(&self) -> f64 {
        self.facets().map(|(corner, normal)| dot(corner, normal)).sum::<f64>() / 6.0
    }

    fn area(&self) -> f64 {
        self.facets().map(|(_, normal)| dot(normal, normal).sqrt()).sum::<f64>() / 2.0
    }
}

#[test]
fn meshes_are_closed_and_measure_as_the_cells_do() {
    for_seeds(20, |rng| {
        let cells = Cells::from_fn([4, 3, 5], |_| rng.chance(0.5));
        let mut grid = Grid::default();
        grid.spacing = Some(vec![0.5, 2.0, 3.0]);
        let model = Model::new(cells.to_evm(), grid).unwrap();
        let area = dot(cells.boundary_per_axis().map(|count| count as f64), [6.0, 1.5, 1.0]);
        for name in NAMES {
            let mesh = save(&model, name).unwrap();
            assert_eq!((mesh.volume(), mesh.area()), (3.0 * cells.content() as f64, area));
            if name != "a.stl" {
                let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
                let edges: HashSet<_> = edges.collect();
                assert_eq!((edges.len(), &*mesh.warnings), (3 * mesh.triangles.len(), ""));
                assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
            }
        }
    });
}

#[test]
fn normals_point_outward_under_shear_and_mirroring() {
    for sign in [1.0, -1.0] {
        let steps = vec![[2.0 * sign, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 4.0]];
        let mut grid = Grid::default();
        grid.affine = Some(Affine::new([10.0, 20.0, 30.0], steps));
        let model = Model::new(cuboid([0; 3], [1, 2, 3]), grid).unwrap();
        for name in NAMES {
            let mesh = save(&model, name).unwrap();
            assert_eq!(mesh.volume(), 48.0);
            assert!(mesh.points.contains(&[9.5 - sign, 19.0, 28.0]));
            for ((_, wound), &stated) in mesh.facets().zip(&mesh.normals) {
                assert!((dot(wound, stated) / dot(wound, wound).sqrt() - 1.0).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn stl_warns_where_the_solid_touches_itself() {
    let hinged = bare(cuboid([0; 3], [1; 3]) ^ cuboid([1, 1, 0], [2, 2, 1]));
    assert!(save(&hinged, "a.stl").unwrap().warnings.contains("touches itself"));
    assert_eq!(save(&bare(cuboid([0; 3], [1; 3])), "a.stl").unwrap().warnings, "");
}

#[test]
fn rounding_is_avoided_or_told() {
    let far = bare(cuboid([1 << 30, 0, 0], [(1 << 30) + 1, 1, 1]));
    assert!(save(&far, "a.stl").unwrap().warnings.contains("faces collapse"));
    for name in &NAMES[1..] {
        let mesh = save(&far, name).unwrap();
        assert_eq!((mesh.volume(), &*mesh.warnings), (1.0, ""));
    }
    let wide = bare(cuboid([0_u128; 3], [(1 << 60) + 1, 1, 1]));
    let warned = NAMES.map(|name| save(&wide, name).unwrap().warnings.contains("2^53"));
    assert_eq!(warned, [true, false, true, true]);
    let huge = bare(cuboid([0.0; 3], [1e100, 0.1, 1.0]));
    assert_eq!(NAMES.map(|name| save(&huge, name).is_ok()), [false, true, true, false]);
}

#[test]
fn an_empty_solid_warns_and_a_flat_one_is_refused() {
    for name in NAMES {
        let mesh = save(&bare(Evm::<i32, 3>::new()), name).unwrap();
        assert!(mesh.triangles.is_empty() && mesh.warnings.contains("empty"));
        let error = save(&bare(cuboid([0; 2], [1; 2])), name).err().unwrap();
        assert!(error.to_string().contains("this is 2D"));
    }
}
