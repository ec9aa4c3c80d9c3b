//! Binary STL: a header of 80 bytes, a count, and 50 bytes for each triangle.

use std::io::Write;

use super::records::Records;
use super::world::WorldMesh;
use crate::base::work::Held;
use crate::base::{Error, Model, Result, WarningKind, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "STL", extensions: &["stl"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let (mut directions, mut touches_itself) = (Held::new(), false);
    let mesh = WorldMesh::inspecting(model, writing, &mut |surface| {
        touches_itself |= surface.touches_itself();
        directions.join(surface.normals().collect())
    })?;
    if writing.atlas.is_some_and(|labels| !labels.is_empty()) {
        let message = "STL has no labels, so it holds only their surfaces; .glb and .obj name them";
        writing.warn(WarningKind::Lossy, message);
        // That says it all.
        (writing.keeps_names, writing.keeps_colors) = (true, true);
    }
    let (_, triangles) = mesh.counts();
    let count = u32::try_from(triangles)
        .map_err(|_| Error::unsupported(format!("{triangles} triangles are too many for STL")))?;
    mesh.check_singles([0.0; 3], writing)?;
    if touches_itself {
        writing.warn(
            WarningKind::Lossy,
            "the solid touches itself along an edge or at a point, where STL cannot say which \
             triangles are neighbours; .ply, .obj and .glb can",
        );
    }
    write!(out, "{:80}", mesh.description)?;
    out.write_all(&count.to_le_bytes())?;
    Records::new(out, writing, triangles).write(triangles, |index, bytes| {
        let normal = [0, 1, 2].map(|row| {
            let parts = directions[index].iter().zip(&mesh.normals);
            parts.fold(0.0, |sum, (&sign, normal)| sum + f64::from(sign) * normal[row]) as f32
        });
        let [a, b, c] = mesh.triangle(index).map(|corner| mesh.single(corner as usize, [0.0; 3]));
        bytes.extend(
            [normal, a, b, c].map(|x| x.map(f32::to_le_bytes)).as_flattened().as_flattened(),
        );
        bytes.extend([0; 2]);
    })
}
