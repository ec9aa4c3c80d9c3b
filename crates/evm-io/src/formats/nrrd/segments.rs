//! The segments that 3D Slicer lists in a header.

use super::header::Header;
use crate::base::Value;
pub(super) use crate::formats::volume::segments::{Segment, find};

pub(super) fn segments(header: &Header) -> Vec<Segment<'_>> {
    let segment = |index: usize| {
        let get = |key| header.pairs.get(&format!("Segment{index}_{key}")).map(|text| text.trim());
        let id = get("ID").or(get("Name"))?;
        let value = get("LabelValue").and_then(Value::parse_number);
        let layer = get("Layer").and_then(|text| text.parse().ok());
        let layer = layer.unwrap_or(if value.is_some() { 0 } else { index });
        Some(Segment { name: get("Name").unwrap_or(id), id, layer, value })
    };
    (0..).map_while(segment).collect()
}

/// The colour of the segment at `index`, which is written as three shares from 0 to 1.
pub(super) fn color(header: &Header, index: usize) -> Option<[u8; 3]> {
    let share = |word: &str| word.parse::<f64>().ok().filter(|share| (0.0..=1.0).contains(share));
    let words = header.pairs.get(&format!("Segment{index}_Color"))?.split_whitespace();
    let parts = words.map(|word| Some((255.0 * share(word)?).round() as u8));
    parts.collect::<Option<Vec<_>>>()?.try_into().ok()
}
