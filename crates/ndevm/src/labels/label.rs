//! What a label is called, and which labels of two sets are the same one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use evm_core::AnyEvm;
use evm_io::Value;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::number::Number;

/// What one of [`Labels`](crate::Labels) is known by.
///
/// It serialises as `label`, which is its text or else its value, then as `name` if any label of
/// its set has one, and as `layer` if the set has several. It displays as that `label`.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The value of its cells. Labels of text count from 1.
    pub value: Value,
    /// What the file calls it, as a segmentation of 3D Slicer or DICOM does.
    pub name: Option<String>,
    /// Its layer in a segmentation whose segments overlap, and else 0. Values may recur in layers.
    pub layer: usize,
    /// The colour that the file gives it, as red, green and blue.
    pub color: Option<[u8; 3]>,
    /// Whether the name is the label, as in a table's column of text.
    pub is_text: bool,
    /// Whether its set has names and layers, so that all rows of a report have the same keys.
    shows: [bool; 2],
}

/// A label without a name. O(1).
impl<T: Into<Value>> From<T> for Label {
    fn from(value: T) -> Self {
        let (value, shows) = (value.into(), [false; 2]);
        Label { value, name: None, layer: 0, color: None, is_text: false, shows }
    }
}

impl Label {
    pub(super) fn of_file(label: evm_io::Label) -> Self {
        let evm_io::Label { value, name, layer, color, is_text, .. } = label;
        Label { name, layer, color, is_text, ..value.into() }
    }

    pub(super) fn with_solid(&self, solid: AnyEvm) -> evm_io::Label {
        let mut label = evm_io::Label::new(self.value, solid);
        (label.name, label.layer) = (self.name.clone(), self.layer);
        (label.color, label.is_text) = (self.color, self.is_text);
        label
    }

    /// Makes `labels` one set.
    pub(super) fn unite(labels: &mut [Label]) {
        let has_names = labels.iter().any(|label| label.name.is_some() && !label.is_text);
        let has_layers = labels.iter().any(|label| label.layer > 0);
        labels.iter_mut().for_each(|label| label.shows = [has_names, has_layers]);
    }

    fn text(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| self.is_text)
    }

    /// Adds the entries of these `keys`, of the label, its name and its layer, to `map`.
    fn enter<M: SerializeMap>(&self, keys: [&str; 3], map: &mut M) -> Result<(), M::Error> {
        match (self.text(), self.value) {
            (None, Value::Integer(whole)) => map.serialize_entry(keys[0], &Number::from(whole))?,
            (None, Value::Real(real)) => map.serialize_entry(keys[0], &real)?,
            _ => map.serialize_entry(keys[0], &self.to_string())?,
        }
        if self.shows[0] {
            map.serialize_entry(keys[1], &self.name)?;
        }
        if self.shows[1] { map.serialize_entry(keys[2], &self.layer) } else { Ok(()) }
    }

    fn serialize_as<S: Serializer>(&self, keys: [&str; 3], to: S) -> Result<S::Ok, S::Error> {
        let mut map = to.serialize_map(None)?;
        self.enter(keys, &mut map).and_then(|()| map.end())
    }

    /// For the first label of a pair, with `#[serde(flatten)]`.
    pub(crate) fn as_a<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize_as(["a", "a_name", "a_layer"], serializer)
    }

    /// For the second.
    pub(crate) fn as_b<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize_as(["b", "b_name", "b_layer"], serializer)
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize_as(["label", "name", "layer"], serializer)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text() {
            Some(text) => f.pad(text),
            None => self.value.fmt(f),
        }
    }
}

/// The labels that either side has, and the index of each on both sides.
///
/// Text is paired by itself. So are names, if every label has one of its own and the sides share
/// some: Slicer numbers segments as they come. All else is paired by value, and by layer too where
/// a value recurs.
pub(crate) fn paired(sides: [&[Label]; 2]) -> (Vec<Label>, Vec<[Option<usize>; 2]>) {
    fn names(side: &[Label]) -> Option<BTreeSet<&str>> {
        let names: BTreeSet<_> = side.iter().map(|of| of.name.as_deref()).collect::<Option<_>>()?;
        (names.len() == side.len()).then_some(names)
    }
    let by_name = names(sides[0]).zip(names(sides[1])).is_some_and(|(a, b)| !a.is_disjoint(&b));
    let recurs = |side: &[Label]| {
        side.iter().any(|label| label.layer > 0)
            && side.iter().map(|label| label.value.rank()).collect::<BTreeSet<_>>().len()
                < side.len()
    };
    let by_layer = sides.into_iter().any(recurs);
    let mut pairs = BTreeMap::<_, [Option<usize>; 2]>::new();
    for (side, labels) in sides.into_iter().enumerate() {
        for (index, label) in labels.iter().enumerate() {
            let key = match label.name.as_deref().filter(|_| by_name || label.is_text) {
                Some(name) => Err(name),
                None => Ok((by_layer.then_some(label.layer), label.value.rank())),
            };
            // A label that stands twice meets its second partner, and is not lost.
            let is_free = |turn: &u32| pairs.get(&(key, *turn)).is_none_or(|of| of[side].is_none());
            let turn = (0..).find(is_free).unwrap_or(0);
            pairs.entry((key, turn)).or_default()[side] = Some(index);
        }
    }
    // Names keep the order of their files.
    let numbered = pairs.keys().filter(|(key, _)| key.is_ok()).count();
    let mut places: Vec<_> = pairs.into_values().collect();
    places[numbered..].sort_by_key(|[a, b]| (a.is_none(), *a, *b));
    let label = |&[a, b]: &[Option<usize>; 2]| {
        let [a, b] = [a.map(|at| &sides[0][at]), b.map(|at| &sides[1][at])];
        let first = a.or(b)?;
        let name = first.name.clone().or_else(|| b?.name.clone());
        Some(Label { name, color: first.color.or(b.and_then(|b| b.color)), ..first.clone() })
    };
    let mut labels: Vec<_> = places.iter().filter_map(label).collect();
    Label::unite(&mut labels);
    (labels, places)
}

/// Gives new values to the `labels` that share theirs with an earlier one of their layer, as those
/// may that were paired by name.
pub(super) fn renumber(labels: &mut [Label]) {
    let mut next = labels.iter().map(|label| label.value.rank().1).max().unwrap_or(0);
    let mut seen = BTreeSet::new();
    for label in labels.iter_mut().filter(|label| !seen.insert((label.layer, label.value.rank()))) {
        next = next.saturating_add(1);
        label.value = next.into();
    }
}
