//! Binary glTF 2.0: one node with one mesh. It has no normals, so viewers shade its faces flat.

use std::array::from_fn;
use std::io::Write;

use super::records::Records;
use super::world::{Vector, WorldMesh};
use crate::base::{Error, Model, Result, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "GLB", extensions: &["glb"], write: Some(write), ..Format::NOTHING };

/// The bytes of a point and of a triangle.
const RECORD: usize = 12;

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let mesh = WorldMesh::new(model, writing)?;
    let (points, triangles) = mesh.counts();
    let origin = origin(&mesh)?;
    mesh.check_singles(origin, writing)?;
    let mut json = json(&mesh, origin).into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let binary = RECORD * (points + triangles);
    let length = 20 + json.len() + if binary == 0 { 0 } else { 8 + binary };
    let length = u32::try_from(length).map_err(|_| {
        Error::unsupported(format!("{triangles} triangles are too many for the 4 GB of a GLB"))
            .with_advice(".ply holds more")
    })?;
    let [version, length, json_length] = [2, length, json.len() as u32].map(u32::to_le_bytes);
    out.write_all([*b"glTF", version, length, json_length, *b"JSON"].as_flattened())?;
    out.write_all(&json)?;
    if binary > 0 {
        out.write_all([(binary as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
    }
    let mut records = Records::new(out, writing, points + triangles);
    records.write(points, |point, bytes| {
        bytes.extend(mesh.single(point, origin).map(f32::to_le_bytes).as_flattened());
    })?;
    records.write(triangles, |triangle, bytes| {
        bytes.extend(mesh.triangle(triangle).map(u32::to_le_bytes).as_flattened());
    })
}

/// The node's translation. It has all the digits that it needs, so a far-off solid keeps its detail.
fn origin(mesh: &WorldMesh) -> Result<Vector> {
    let [low, _] = bounds(mesh);
    Ok(if 4.0 * mesh.single_error(low)? < mesh.single_error([0.0; 3])? { low } else { [0.0; 3] })
}

fn bounds(mesh: &WorldMesh) -> [Vector; 2] {
    mesh.positions.iter().fold([[f64::MAX; 3], [f64::MIN; 3]], |[low, high], at| {
        [from_fn(|i| low[i].min(at[i])), from_fn(|i| high[i].max(at[i]))]
    })
}

fn json(mesh: &WorldMesh, origin: Vector) -> String {
    let (points, triangles) = mesh.counts();
    let asset = format!(r#""asset":{{"version":"2.0","generator":"{}"}}"#, mesh.description);
    let scene = r#""scene":0,"scenes":[{"nodes":[0]}]"#;
    if triangles == 0 {
        // glTF allows no empty accessor or buffer.
        return format!(r#"{{{asset},{scene},"nodes":[{{}}]}}"#);
    }
    let [min, max] =
        bounds(mesh).map(|at| [0, 1, 2].map(|i| f64::from((at[i] - origin[i]) as f32)));
    let (point_bytes, index_bytes, indices) = (RECORD * points, RECORD * triangles, 3 * triangles);
    let total = point_bytes + index_bytes;
    // 5126 and 5125 are 32-bit floats and integers; 34962 and 34963 are points and indices.
    format!(
        r#"{{{asset},{scene},"nodes":[{{"mesh":0,"translation":{origin:?}}}],
"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"indices":1,"material":0,"mode":4}}]}}],
"materials":[{{"pbrMetallicRoughness":{{"baseColorFactor":[0.7,0.7,0.7,1],"metallicFactor":0}}}}],
"accessors":[
{{"bufferView":0,"componentType":5126,"count":{points},"type":"VEC3","min":{min:?},"max":{max:?}}},
{{"bufferView":1,"componentType":5125,"count":{indices},"type":"SCALAR"}}],
"bufferViews":[
{{"buffer":0,"byteLength":{point_bytes},"target":34962}},
{{"buffer":0,"byteOffset":{point_bytes},"byteLength":{index_bytes},"target":34963}}],
"buffers":[{{"byteLength":{total}}}]}}"#
    )
}
