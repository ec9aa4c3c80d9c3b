//! Every label of a raster, from one read.

use std::ffi::OsStr;
use std::io::Read;

use evm_core::internal::{Hold, Pass, par};
use evm_io::{Atlas, Format, Input, Label, Model, ReadOptions, Result, Value, Warning};
use serde::{Serialize, Serializer};

use super::Info;
use crate::number::Number;
use crate::report::{List, report};
use crate::solid::{Solid, usual};

/// Reads every label of a raster other than zero, in one pass. Selectors may follow the name, as
/// for [`read`](crate::read). Time follows the cells and their runs, however many the labels are.
///
/// # Errors
///
/// As for [`read`](crate::read); also if a selector picks cells, or the file is neither a raster
/// nor a table with a `label-column`.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("cells.raw"), [7, 7, 0, 200])?;
/// let labels = ndevm::read_labels(folder.path().join("cells.raw:shape=2x2,type=uint8"))?;
/// let contents: Vec<_> = labels.info()?.labels.into_iter().map(|row| row.info.content).collect();
/// assert_eq!(contents, [2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_labels(name: impl AsRef<OsStr>) -> Result<Labels> {
    read_labels_with(name, &ReadOptions::default())
}

/// [`read_labels`] with `options`.
///
/// # Errors
///
/// As for [`read_labels`].
pub fn read_labels_with(name: impl AsRef<OsStr>, options: &ReadOptions) -> Result<Labels> {
    evm_io::read_atlas(Input::parse(name)?, &usual(options)).map(Labels)
}

/// Reads a stream as [`read_labels_with`] reads a file. `name` lends its extension and selectors.
///
/// # Errors
///
/// As for [`read_labels`].
pub fn read_labels_from(
    reader: impl Read,
    name: impl AsRef<OsStr>,
    options: &ReadOptions,
) -> Result<Labels> {
    evm_io::read_atlas_from(reader, Input::parse(name)?, &usual(options)).map(Labels)
}

/// Solids on one grid, each with the value that marks it. They come by rising value, and in a
/// layered segmentation layer by layer. Methods cost O(1) unless they say otherwise.
#[derive(Clone, Debug)]
pub struct Labels(Atlas);

impl Labels {
    /// The number of labels.
    pub fn len(&self) -> usize {
        self.0.labels.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.labels.is_empty()
    }

    /// Each value with its solid.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Value, Solid)> + Clone {
        self.0.labels.iter().map(|label| (label.value, self.solid(label)))
    }

    /// The format that the file turned out to have.
    pub fn format(&self) -> &'static Format {
        self.0.format
    }

    /// What the reader had to say of the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// [`Solid::info`] of each label, at the sum of their costs.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn info(&self) -> Result<LabelsInfo> {
        let labels = &self.0.labels;
        let has_names = labels.iter().any(|label| label.name.is_some());
        let has_layers = labels.iter().any(|label| label.layer > 0);
        let _hold = Hold::items::<[LabelInfo; 2]>(labels.len())?;
        let pass = Pass::new("measuring labels", labels.len() as u64);
        let row = |label: &Label| {
            let info = self.solid(label).info()?;
            pass.advance(1)?;
            let (name, layer) =
                (has_names.then(|| label.name.clone()), has_layers.then_some(label.layer));
            Ok(LabelInfo { label: label.value, name, layer, info })
        };
        let shares = labels.chunks(labels.len().div_ceil(1 << 10).max(1)).collect();
        let rows = par::try_map(shares, |share: &[Label]| {
            share.iter().map(row).collect::<Result<Vec<_>>>()
        })?;
        Ok(LabelsInfo { count: labels.len(), labels: rows.into_iter().flatten().collect() })
    }

    fn solid(&self, label: &Label) -> Solid {
        // The reader has checked that the grid suits every label.
        let model = Model::new(label.solid.clone(), self.0.grid.clone());
        model.unwrap_or_else(|_| label.solid.clone().into()).into()
    }
}

/// What [`Labels::info`] measures, and `ndevm info --each-label` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LabelsInfo {
    /// The number of labels.
    pub count: usize,
    /// The measures of each.
    pub labels: Vec<LabelInfo>,
}

/// What a table of labels has room for.
const COLUMNS: &[&str] = &[
    "label",
    "name",
    "layer",
    "content",
    "boundary_content",
    "components",
    "euler",
    "physical.content",
    "physical.unit",
];

report!(LabelsInfo, |it| LabelsInfo { labels: Vec::new(), ..*it }, {
    [List::new("labels", it.labels.iter()).with_columns(COLUMNS).like(r#"{"label":null}"#.into())]
});

/// The measures of one label. It serialises as one object.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LabelInfo {
    /// The value of its cells.
    #[serde(serialize_with = "plain")]
    pub label: Value,
    /// Its name or the lack of one, if any label of the file has a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<Option<String>>,
    /// Its layer, if the segmentation has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<usize>,
    /// Its measures.
    #[serde(flatten)]
    pub info: Info,
}

fn plain<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
    match *value {
        Value::Integer(whole) => Number::from(whole).serialize(serializer),
        Value::Real(real) => serializer.serialize_f64(real),
        colour => serializer.collect_str(&colour),
    }
}
