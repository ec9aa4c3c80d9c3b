//! The segments that 3D Slicer lists in a header.

use std::collections::BTreeMap;

use super::header::Header;
use crate::base::{Error, Hint, Result, Value};

pub(super) struct Segment<'a> {
    pub(super) name: &'a str,
    id: &'a str,
    pub(super) layer: usize,
    /// Older files give each segment a layer of its own, and no value.
    pub(super) value: Option<Value>,
}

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

/// The one segment with that identifier or name.
pub(super) fn find<'a>(all: &'a [Segment<'a>], wanted: &str) -> Result<&'a Segment<'a>> {
    let named: Vec<_> = all.iter().filter(|segment| segment.name == wanted).collect();
    let cause = match (&named[..], all.iter().find(|segment| segment.id == wanted)) {
        (&[segment], _) | (_, Some(segment)) => return Ok(segment),
        ([], None) => format!("no segment is named `{wanted}`"),
        (_, None) => format!("several segments are named `{wanted}`"),
    };
    // A name that several share would pick none of them.
    let mut uses = BTreeMap::<_, usize>::new();
    all.iter().for_each(|one| *uses.entry(one.name).or_default() += 1);
    let choice = |one: &Segment| if uses[one.name] == 1 { one.name } else { one.id }.to_owned();
    let choices = all.iter().map(choice).collect();
    Err(Error::selection(cause).with_hint(Hint::Available { key: "segment", choices }))
}
