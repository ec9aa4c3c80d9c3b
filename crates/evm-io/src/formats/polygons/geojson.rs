//! GeoJSON: a feature for each polygon or label, wound and closed as RFC 7946 asks.

use std::fmt;
use std::io::Write;

use evm_core::Coord;
use evm_topo::Polygon;

use super::plane::{PolygonText, plane};
use crate::base::{Model, Result, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "GeoJSON", extensions: &["geojson"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let solid = plane(model, FORMAT.name)?;
    writeln!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    if let Some(labels) = writing.atlas {
        (writing.keeps_names, writing.keeps_colors) = (true, true);
        for (index, label) in labels.iter().enumerate() {
            write!(out, r#"{{"type":"Feature","properties":{},"#, label.to_json())?;
            writeln!(out, r#""geometry":{{"type":"MultiPolygon","coordinates":["#)?;
            Rings::write_all(&label.solid, out, None)?;
            writeln!(out, "]}}}}{}", if index + 1 < labels.len() { "," } else { "" })?;
            writing.report_labels(index + 1)?;
        }
    } else {
        Feature::write_all(solid, out, Some(&writing.options.progress))?;
    }
    Ok(writeln!(out, "]}}")?)
}

struct Feature;

impl PolygonText for Feature {
    const SEPARATOR: &str = ",\n";

    fn spell<T: Coord>(polygon: &Polygon<T>, text: &mut impl fmt::Write) -> fmt::Result {
        text.write_str(r#"{"type":"Feature","properties":{},"#)?;
        text.write_str(r#""geometry":{"type":"Polygon","coordinates":"#)?;
        Rings::spell(polygon, text)?;
        text.write_str("}}")
    }
}

struct Rings;

impl PolygonText for Rings {
    const SEPARATOR: &str = ",\n";

    fn spell<T: Coord>(polygon: &Polygon<T>, text: &mut impl fmt::Write) -> fmt::Result {
        for (index, ring) in polygon.rings().enumerate() {
            text.write_str(if index == 0 { "[[" } else { ",[" })?;
            ring.iter().try_for_each(|[x, y]| write!(text, "[{x},{y}],"))?;
            write!(text, "[{},{}]]", ring[0][0], ring[0][1])?;
        }
        text.write_str("]")
    }
}
