//! Binary glTF 2.0: a node with a mesh for the solid, or for each label. It has no normals, so
//! viewers shade its faces flat.

use std::array::from_fn;
use std::io::Write;

use evm_core::internal::checkpoint;

use super::records::Records;
use super::world::{Vector, WorldMesh};
use crate::base::label_text::json_text;
use crate::base::work::Held;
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
    (writing.keeps_names, writing.keeps_colors) = (true, true);
    let mut json = json(&mesh, origin)?;
    while json.len() % 4 != 0 {
        json.push(b' ')?;
    }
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
    mesh.parts.iter().try_for_each(|part| {
        records.write(part.triangles.len(), |at, bytes| {
            let corners = mesh.triangle(part.triangles.start + at);
            bytes.extend(
                corners.map(|x| (x - part.points.start as u32).to_le_bytes()).as_flattened(),
            );
        })
    })
}

/// The nodes' translation. It has all the digits that it needs, so a far-off solid keeps its detail.
fn origin(mesh: &WorldMesh) -> Result<Vector> {
    let [low, _] = bounds(&mesh.positions);
    Ok(if 4.0 * mesh.single_error(low)? < mesh.single_error([0.0; 3])? { low } else { [0.0; 3] })
}

fn bounds(positions: &[Vector]) -> [Vector; 2] {
    positions.iter().fold([[f64::MAX; 3], [f64::MIN; 3]], |[low, high], at| {
        [from_fn(|i| low[i].min(at[i])), from_fn(|i| high[i].max(at[i]))]
    })
}

fn json(mesh: &WorldMesh, origin: Vector) -> Result<Held<u8>> {
    let (points, triangles) = mesh.counts();
    let asset =
        format!(r#""asset":{{"version":"2.0","generator":"{}"}},"scene":0"#, mesh.description);
    if triangles == 0 {
        // glTF allows no empty accessor or buffer.
        let json = format!(r#"{{{asset},"scenes":[{{"nodes":[0]}}],"nodes":[{{}}]}}"#);
        return Ok(Held::taken(json.into()));
    }
    let mut lists: [Held<u8>; 5] = Default::default();
    for index in 0..mesh.parts.len() {
        checkpoint()?;
        for (list, entry) in lists.iter_mut().zip(entries(mesh, index, origin)) {
            list.join(if index == 0 { entry } else { format!(",{entry}") }.into())?;
        }
    }
    let (point_bytes, index_bytes) = (RECORD * points, RECORD * triangles);
    let total = point_bytes + index_bytes;
    // 34962 and 34963 are points and indices.
    let end = format!(
        r#"],
"bufferViews":[
{{"buffer":0,"byteLength":{point_bytes},"byteStride":{RECORD},"target":34962}},
{{"buffer":0,"byteOffset":{point_bytes},"byteLength":{index_bytes},"target":34963}}],
"buffers":[{{"byteLength":{total}}}]}}"#
    );
    let after =
        [r#"]}],"nodes":["#, r#"],"meshes":["#, r#"],"materials":["#, r#"],"accessors":["#, &end];
    let mut json = Held::taken(format!(r#"{{{asset},"scenes":[{{"nodes":["#).into());
    for (list, after) in lists.into_iter().zip(after) {
        json.join(list.into_inner())?;
        json.join(after.into())?;
    }
    Ok(json)
}

/// What the part at `index` adds to the scene, the nodes, the meshes, the materials and the accessors.
fn entries(mesh: &WorldMesh, index: usize, origin: Vector) -> [String; 5] {
    let part = &mesh.parts[index];
    let (name, extras, [red, green, blue]) = match part.label {
        Some(label) => (
            format!(r#""name":{},"#, json_text(&label.title())),
            format!(r#","extras":{}"#, label.to_json()),
            label.shown_color().map(linear),
        ),
        None => (String::new(), String::new(), [0.7; 3]),
    };
    let [min, max] = bounds(&mesh.positions[part.points.clone()])
        .map(|at| [0, 1, 2].map(|i| f64::from((at[i] - origin[i]) as f32)));
    let (first_point, points) = (RECORD * part.points.start, part.points.len());
    let (first_index, indices) = (RECORD * part.triangles.start, 3 * part.triangles.len());
    let [of_points, of_indices] = [2 * index, 2 * index + 1];
    [
        index.to_string(),
        format!(r#"{{{name}"mesh":{index},"translation":{origin:?}{extras}}}"#),
        format!(
            r#"{{{name}"primitives":[{{"attributes":{{"POSITION":{of_points}}},
"indices":{of_indices},"material":{index},"mode":4}}]}}"#
        ),
        format!(
            r#"{{{name}"pbrMetallicRoughness":{{
"baseColorFactor":[{red},{green},{blue},1],"metallicFactor":0}}}}"#
        ),
        // 5126 and 5125 are 32-bit floats and integers.
        format!(
            r#"{{"bufferView":0,"byteOffset":{first_point},"componentType":5126,"count":{points},
"type":"VEC3","min":{min:?},"max":{max:?}}},
{{"bufferView":1,"byteOffset":{first_index},"componentType":5125,"count":{indices},"type":"SCALAR"}}"#
        ),
    ]
}

/// A part of an sRGB colour as the share of light that glTF asks for.
fn linear(part: u8) -> f64 {
    let share = f64::from(part) / 255.0;
    let light = if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) };
    (light * 1e5).round() / 1e5
}
