//! SVG: a filled path for each polygon, in the solid's own coordinates, and a group for each label.

use std::fmt;
use std::io::Write;

use evm_core::internal::{from_ordinal, solid_of_any};
use evm_core::{Coord, CoordType};
use evm_topo::Polygon;

use super::plane::{PolygonText, plane};
use crate::base::{Error, Model, Result, Value, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "SVG", extensions: &["svg"], write: Some(write), ..Format::NOTHING };

/// The longer side, in pixels, of a solid that has no pixels of its own.
const SIDE: f64 = 1000.0;

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let solid = plane(model, FORMAT.name)?;
    let [(left, right), (low, high)] = [0, 1].map(|axis| window(model, axis));
    let (across, along) = (right - left, high - low);
    let [x_step, y_step] = match model.grid().measured().spacing.as_deref() {
        Some(&[x, y]) => [x / x.min(y), y / x.min(y)],
        _ => [1.0; 2],
    };
    let (width, height) = (across * x_step, along * y_step);
    if !(width.is_normal() && height.is_normal()) {
        return Err(Error::unsupported(
            "the solid is too large, or too far out, for SVG's numbers",
        ));
    }
    // Rows of a raster run down the page, as SVG's y does. Elsewhere y points up.
    let is_raster = model.grid().extent.is_some();
    let [width, height] =
        [width, height].map(|side| if is_raster { side } else { side / width.max(height) * SIDE });
    let (top, flip) =
        if is_raster { (low, "") } else { (0.0 - high, r#" transform="scale(1 -1)""#) };
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    writeln!(out, r#"viewBox="{left} {top} {across} {along}" preserveAspectRatio="none">"#)?;
    writeln!(out, r#"<g fill="black" fill-rule="evenodd"{flip}>"#)?;
    if let Some(labels) = writing.atlas {
        (writing.keeps_names, writing.keeps_colors) = (true, true);
        for (index, label) in labels.iter().enumerate() {
            let title = writing
                .title_without(label, |c| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'));
            let title = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let (fill, value) = (Value::Color(label.shown_color()), label.value);
            writeln!(out, r#"<g fill="{fill}" data-label="{value}"><title>{title}</title>"#)?;
            SvgPath::write_all(&label.solid, out, None)?;
            writeln!(out, "</g>")?;
            writing.report_labels(index + 1)?;
        }
    } else {
        SvgPath::write_all(solid, out, Some(&writing.options.progress))?;
    }
    Ok(writeln!(out, "</g>\n</svg>")?)
}

/// The range on `axis` that holds both the solid and the grid's extent.
fn window(model: &Model, axis: usize) -> (f64, f64) {
    let real = |ordinal| match model.solid().coord_type() {
        CoordType::U128 => from_ordinal::<u128>(ordinal) as f64,
        real if real.is_float() => from_ordinal::<f64>(ordinal),
        _ => ordinal as f64,
    };
    let solid = solid_of_any(model.solid());
    let bounds = (!solid.is_empty()).then(|| solid.range(axis)).map(|(a, b)| (real(a), real(b)));
    let extent = model.grid().extent.iter().map(|extent| &extent[axis]);
    let extent = extent.filter(|cells| !cells.is_empty());
    let ranges = extent.map(|cells| (cells.start as f64, cells.end as f64)).chain(bounds);
    ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0))
}

struct SvgPath;

impl PolygonText for SvgPath {
    const SEPARATOR: &str = "\n";

    fn spell<T: Coord>(polygon: &Polygon<T>, text: &mut impl fmt::Write) -> fmt::Result {
        text.write_str(r#"<path d=""#)?;
        for ring in polygon.rings() {
            write!(text, "M{} {}", ring[0][0], ring[0][1])?;
            for (from, [x, y]) in ring.iter().zip(&ring[1..]) {
                if from[0] == *x { write!(text, "V{y}")? } else { write!(text, "H{x}")? }
            }
            text.write_char('Z')?;
        }
        text.write_str(r#""/>"#)
    }
}
