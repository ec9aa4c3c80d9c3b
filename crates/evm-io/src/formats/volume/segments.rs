//! The named parts of a segmentation.

use std::collections::BTreeMap;

use crate::base::{Error, Hint, Result, Value};

pub(crate) struct Segment<'a> {
    pub(crate) name: &'a str,
    pub(crate) id: &'a str,
    pub(crate) layer: usize,
    /// Older files of 3D Slicer give each segment a layer of its own, and no value.
    pub(crate) value: Option<Value>,
}

/// The one segment with that identifier or name.
pub(crate) fn find<'a>(all: &'a [Segment<'a>], wanted: &str) -> Result<&'a Segment<'a>> {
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
