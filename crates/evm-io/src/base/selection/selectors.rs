//! Selectors: which part of a file becomes the solid.

use std::num::NonZeroU32;
use std::str::FromStr;

use evm_core::Order;

use super::axes::Axes;
use super::boxes::Boxes;
use super::labels::LabelSet;
use super::layer::{Layer, LayerSet, Slanted};
use super::parse::{
    parse_index, parse_micrometres, parse_order, parse_shape, parse_spacing, parse_switch,
    parse_units,
};
use super::sample_type::SampleType;
use super::value::Value;
use crate::base::error::{Error, Result};

/// Which cells of a raster are filled. NaN never passes a test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Keep {
    /// Values at or above this one, after the file's own scaling.
    Threshold(Value),
    /// Values equal to this one, up to the rounding error of the file's own scaling.
    Label(Value),
}

/// Which part of a file becomes the solid. The default keeps the cells that are not zero.
///
/// It parses from `key=value,key=value`, with the keys of [`set`](Self::set).
///
/// ```
/// use evm_io::{Layer, Selection};
///
/// let selection: Selection = "layer=68/20,cell=top".parse()?;
/// assert_eq!(selection.layer, Some(Layer::new(68, 20)));
/// assert!(selection.keys().eq(["layer", "cell"]));
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The test that a cell's value must pass.
    pub keep: Option<Keep>,
    /// Whether to take the other cells of the file's extent instead.
    pub invert: Option<bool>,
    /// The layer of a layout. It may be left out if the cell has only one.
    pub layer: Option<Layer>,
    /// The cell of a layout. It may be left out if there is only one top cell.
    pub cell: Option<String>,
    /// What becomes of shapes that are not axis-aligned. Without it they are an error.
    pub slanted: Option<Slanted>,
    /// The size of the steps of [`Slanted::Steps`], in database units.
    pub step: Option<NonZeroU32>,
    /// The array of an `.npz` archive. It may be left out if there is only one.
    pub array: Option<String>,
    /// The name or identifier of a segment of a 3D Slicer segmentation.
    pub segment: Option<String>,
    /// The cells along each axis of a headerless file, written `512x512x100`.
    pub shape: Option<Vec<u64>>,
    /// The type of the cells of a headerless file. Its key is `type`.
    pub sample_type: Option<SampleType>,
    /// The order of the cells of a headerless file: `f`, the default, if axis 0 varies fastest,
    /// and `c` if the last one does.
    pub order: Option<Order>,
    /// The bytes before the cells of a headerless file.
    pub offset: Option<u64>,
    /// A new order for the axes, which take their spacing and their place in the world along.
    pub axes: Option<Axes>,
    /// The size of a cell, in place of the file's: one for all axes of space, or one for each axis
    /// in its new order. It is written `0.5,0.5,2`.
    pub spacing: Option<Vec<f64>>,
    /// Likewise the unit of the spacing, whose numbers stay as they are. Its key is `unit`, and it
    /// is written `mm` or `mm+mm+s`.
    pub units: Option<Vec<String>>,
    /// The columns of a table that hold a box's first half and then its second, by name or by
    /// number from 1. They are written `x0+y0+x1+y1`.
    pub columns: Option<Vec<String>>,
    /// What those halves are, where the header does not tell.
    pub boxes: Option<Boxes>,
    /// Whether a table's maxima are the last cell, and not one past it.
    pub inclusive: Option<bool>,
    /// The column of a table that labels its rows, when every label is read.
    pub label_column: Option<String>,
    /// The sheet of a workbook. It may be left out if only one has cells.
    pub sheet: Option<String>,
    /// Any of several labels, in place of [`keep`](Self::keep). The key `label` sets either.
    pub labels: Option<LabelSet>,
    /// One channel of a picture or a volume, from 0.
    pub channel: Option<usize>,
    /// One of the images that a TIFF holds, from 0.
    pub series: Option<usize>,
    /// The union of several layers, in place of [`layer`](Self::layer). That key sets either.
    pub layers: Option<LayerSet>,
    /// In place of [`step`](Self::step), which sets it for a length with a unit.
    pub step_in_micrometres: Option<f64>,
    /// Whether references to cells that a layout lacks are left out, with a warning. It is written
    /// `missing-cells=skip`.
    pub skip_missing_cells: Option<bool>,
}

/// The selectors that every format takes.
pub(crate) const GRID_KEYS: &[&str] = &["axes", "spacing", "unit"];

pub(super) const KEYS: &[&str] = &[
    "threshold",
    "label",
    "invert",
    "layer",
    "cell",
    "slanted",
    "step",
    "array",
    "segment",
    "shape",
    "type",
    "order",
    "offset",
    "axes",
    "spacing",
    "unit",
    "columns",
    "boxes",
    "inclusive",
    "label-column",
    "sheet",
    "channel",
    "series",
    "missing-cells",
];

impl Selection {
    /// Sets the selector `key` from text.
    ///
    /// The keys are the names of the fields with `-` for `_`, unless a field names another, and except that `threshold` and `label` both set
    /// [`keep`](Self::keep), `type` sets [`sample_type`](Self::sample_type), and `unit` sets
    /// [`units`](Self::units).
    ///
    /// # Errors
    /// If there is no such selector or the value does not suit it.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "threshold" => (self.keep, self.labels) = (Some(Keep::Threshold(value.parse()?)), None),
            "label" => {
                (self.keep, self.labels) = match value.parse() {
                    Ok(label) => (Some(Keep::Label(label)), None),
                    Err(_) => (None, Some(value.parse()?)),
                };
            }
            "invert" => self.invert = Some(parse_switch(key, value)?),
            "layer" => {
                (self.layer, self.layers) = match value.parse() {
                    Ok(layer) => (Some(layer), None),
                    Err(_) => (None, Some(value.parse()?)),
                };
            }
            "cell" => self.cell = Some(value.to_owned()),
            "slanted" => self.slanted = Some(value.parse()?),
            "step" => {
                (self.step, self.step_in_micrometres) = match value.parse() {
                    Ok(step) => (Some(step), None),
                    Err(_) => (None, Some(parse_micrometres(value)?)),
                };
            }
            "missing-cells" if value == "skip" => self.skip_missing_cells = Some(true),
            "missing-cells" => {
                return Err(Error::selection(format!("missing-cells is skip, not `{value}`")));
            }
            "sheet" => self.sheet = Some(value.to_owned()),
            "channel" => self.channel = Some(parse_index(key, value)?),
            "series" => self.series = Some(parse_index(key, value)?),
            "array" => self.array = Some(value.to_owned()),
            "segment" => self.segment = Some(value.to_owned()),
            "shape" => self.shape = Some(parse_shape(value)?),
            "type" | "dtype" => self.sample_type = Some(value.parse()?),
            "order" => self.order = Some(parse_order(value)?),
            "offset" => {
                let refusal =
                    |_| Error::selection(format!("offset is a number of bytes, not `{value}`"));
                self.offset = Some(value.trim().parse().map_err(refusal)?);
            }
            "axes" => self.axes = Some(value.parse()?),
            "spacing" => self.spacing = Some(parse_spacing(value)?),
            "unit" => self.units = Some(parse_units(value)?),
            "columns" => {
                self.columns =
                    Some(value.split([',', '+']).map(|name| name.trim().into()).collect());
            }
            "boxes" => self.boxes = Some(value.parse()?),
            "inclusive" => self.inclusive = Some(parse_switch(key, value)?),
            "label-column" => self.label_column = Some(value.trim().to_owned()),
            _ => {
                return Err(Error::selection(format!("no selector is named `{key}`"))
                    .with_advice(format!("the selectors are {}", KEYS.join(", "))));
            }
        }
        Ok(())
    }

    /// The names of the selectors that are set.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        let keep = self.keep.map(|keep| match keep {
            Keep::Threshold(_) => "threshold",
            Keep::Label(_) => "label",
        });
        [
            self.labels.as_ref().and(Some("label")).or(keep),
            self.inverts().then_some("invert"),
            self.chosen_layers().and(Some("layer")),
            self.cell.as_ref().and(Some("cell")),
            self.slanted.and(Some("slanted")),
            self.step.and(Some("step")).or(self.step_in_micrometres.and(Some("step"))),
            self.array.as_ref().and(Some("array")),
            self.segment.as_ref().and(Some("segment")),
            self.shape.as_ref().and(Some("shape")),
            self.sample_type.and(Some("type")),
            self.order.and(Some("order")),
            self.offset.and(Some("offset")),
            self.axes.as_ref().and(Some("axes")),
            self.spacing.as_ref().and(Some("spacing")),
            self.units.as_ref().and(Some("unit")),
            self.columns.as_ref().and(Some("columns")),
            self.boxes.and(Some("boxes")),
            (self.inclusive == Some(true)).then_some("inclusive"),
            self.label_column.as_ref().and(Some("label-column")),
            self.sheet.as_ref().and(Some("sheet")),
            self.channel.and(Some("channel")),
            self.series.and(Some("series")),
            (self.skip_missing_cells == Some(true)).then_some("missing-cells"),
        ]
        .into_iter()
        .flatten()
    }

    /// These selectors, with `defaults` where none is set.
    #[must_use]
    pub fn or(&self, defaults: &Self) -> Self {
        let giving = |keys: &[&str]| {
            if self.keys().any(|key| keys.contains(&key)) { self } else { defaults }
        };
        let (test, layer, step) =
            (giving(&["threshold", "label"]), giving(&["layer"]), giving(&["step"]));
        Self {
            keep: test.keep,
            labels: test.labels.clone(),
            invert: self.invert.or(defaults.invert),
            layer: layer.layer,
            layers: layer.layers.clone(),
            cell: self.cell.as_ref().or(defaults.cell.as_ref()).cloned(),
            slanted: self.slanted.or(defaults.slanted),
            step: step.step,
            step_in_micrometres: step.step_in_micrometres,
            skip_missing_cells: self.skip_missing_cells.or(defaults.skip_missing_cells),
            sheet: self.sheet.as_ref().or(defaults.sheet.as_ref()).cloned(),
            channel: self.channel.or(defaults.channel),
            series: self.series.or(defaults.series),
            array: self.array.as_ref().or(defaults.array.as_ref()).cloned(),
            segment: self.segment.as_ref().or(defaults.segment.as_ref()).cloned(),
            shape: self.shape.as_ref().or(defaults.shape.as_ref()).cloned(),
            sample_type: self.sample_type.or(defaults.sample_type),
            order: self.order.or(defaults.order),
            offset: self.offset.or(defaults.offset),
            axes: self.axes.as_ref().or(defaults.axes.as_ref()).cloned(),
            spacing: self.spacing.as_ref().or(defaults.spacing.as_ref()).cloned(),
            units: self.units.as_ref().or(defaults.units.as_ref()).cloned(),
            columns: self.columns.as_ref().or(defaults.columns.as_ref()).cloned(),
            boxes: self.boxes.or(defaults.boxes),
            inclusive: self.inclusive.or(defaults.inclusive),
            label_column: self.label_column.as_ref().or(defaults.label_column.as_ref()).cloned(),
        }
    }

    /// The labels that are kept, be they one or several.
    pub(crate) fn chosen_labels(&self) -> Option<LabelSet> {
        let one = if let Some(Keep::Label(label)) = self.keep { Some(label) } else { None };
        self.labels.clone().or(one.map(|label| LabelSet(vec![[label; 2]])))
    }

    /// Likewise the layers.
    pub(crate) fn chosen_layers(&self) -> Option<LayerSet> {
        let one = |layer: Layer| LayerSet(vec![[layer.number, layer.datatype].map(Some)]);
        self.layers.clone().or(self.layer.map(one))
    }

    /// The most axes that a selector speaks of one by one.
    pub(crate) fn named_axes(&self) -> usize {
        let order = if let Some(Axes::Order(order)) = &self.axes { order.len() } else { 0 };
        let lists = [self.spacing.as_ref().map(Vec::len), self.units.as_ref().map(Vec::len)];
        lists.into_iter().flatten().fold(order, usize::max)
    }

    pub(crate) fn inverts(&self) -> bool {
        self.invert == Some(true)
    }
}

impl FromStr for Selection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut selection, mut given) = (Self::default(), Vec::new());
        for selector in split_list(text).filter(|_| !text.is_empty()) {
            let (key, value) = selector.split_once('=').unwrap_or((selector, ""));
            selection.set(key.trim(), value)?;
            let what = match key.trim() {
                "threshold" | "label" => "threshold or label",
                "dtype" => "type",
                key => key,
            };
            if given.contains(&what) {
                return Err(Error::selection(format!("only one {what} can be given")));
            }
            given.push(what);
        }
        Ok(selection)
    }
}

/// Splits at commas, except those before a number: they lie within a list, and start no key.
fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let commas = text.match_indices(',').map(|(at, _)| at);
    let ends = commas.filter(|at| {
        !text[at + 1..].starts_with(|c: char| c.is_ascii_digit() || ".-#*".contains(c))
    });
    ends.chain([text.len()])
        .scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
}
