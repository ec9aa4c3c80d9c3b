//! Every label of a raster from one read.

use std::io::Read;
use std::path::PathBuf;

use evm_core::internal::solid_of_any;
use evm_labels::internal::Parts;

use super::read::{self, Opened};
use crate::base::{
    Error, Greyness, Grid, Hint, Input, Label, LabelSet, ReadOptions, Reading, Result, Warning,
    WarningKind, common_type,
};
use crate::formats::Format;
use crate::stream::side_by_side;

/// What [`read_atlas`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Atlas {
    /// Every label other than zero, by rising value; in a layered segmentation, layer by layer.
    pub labels: Vec<Label>,
    /// The grid that all labels share.
    pub grid: Grid,
    /// The format that the file turned out to have.
    pub format: &'static Format,
    /// What the user should hear of.
    pub warnings: Vec<Warning>,
}

/// Reads every label of a raster other than zero, in one pass.
///
/// A value within the rounding error of the file's scaling counts as its whole number, as it does
/// for [`Keep::Label`](crate::Keep::Label). The labels of an RGB volume are its colours other
/// than black, or numbers if all are grey. So are those of a picture in 8-bit colour, and others
/// give palette indices or greys. NaN is empty.
///
/// A table needs [`Selection::label_column`](crate::Selection::label_column), and keeps a label 0.
/// Where that column has text, it gives the names, and the values count from 1.
///
/// Time follows the cells and their runs, whatever the number or size of the labels. Memory
/// follows the solids.
///
/// # Errors
/// As for [`read`](fn@crate::read); also if the file is no raster, has more labels than
/// [`Limits::labels`](crate::Limits::labels), or a threshold, a label or `invert` is selected.
pub fn read_atlas(input: impl Into<Input>, options: &ReadOptions) -> Result<Atlas> {
    let input = input.into();
    load(read::open(&input, options)?, &input, None, true)?.built()
}

/// Reads a stream as [`read_atlas`] reads a file. `name` lends its extension and stands in messages.
///
/// ```
/// # #[cfg(feature = "raw")] {
/// use evm_io::{Input, ReadOptions, Value};
///
/// let cells = [7_u8, 7, 0, 200].as_slice();
/// let name = Input::parse("cells.raw:shape=2x2,type=uint8")?;
/// let atlas = evm_io::read_atlas_from(cells, name, &ReadOptions::default())?;
/// let values: Vec<_> = atlas.labels.iter().map(|label| label.value).collect();
/// assert_eq!(values, [Value::Integer(7), Value::Integer(200)]);
/// # }
/// # Ok::<(), evm_io::Error>(())
/// ```
///
/// # Errors
/// As for [`read_atlas`].
pub fn read_atlas_from(
    reader: impl Read,
    name: impl Into<Input>,
    options: &ReadOptions,
) -> Result<Atlas> {
    let input = name.into();
    load(read::open_stream(reader, &input, options)?, &input, None, true)?.built()
}

/// An atlas whose solids are held apart, as runs where it is a raster.
#[derive(Debug)]
#[allow(missing_docs, clippy::missing_errors_doc)]
pub struct Labelled {
    /// Its labels' own solids do not count.
    pub atlas: Atlas,
    pub parts: Parts,
    pub path: PathBuf,
}

#[allow(missing_docs, clippy::missing_errors_doc)]
impl Labelled {
    pub fn read_all(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Self>> {
        let read = |input| Self::load(read::open(input, options)?, input);
        side_by_side(inputs.iter().collect(), read).into_iter().collect()
    }

    /// Here the selector `label` keeps some of the labels.
    fn load(mut opened: Opened, input: &Input) -> Result<Self> {
        let ReadOptions { selection, allow_grey, .. } = &mut opened.options;
        let (chosen, allow_grey) = (selection.chosen_labels(), *allow_grey);
        if chosen.is_some() {
            (selection.keep, selection.labels) = (None, None);
        }
        load(opened, input, chosen, allow_grey)?.apart(input)
    }

    pub fn is_in(input: &Input, options: &ReadOptions) -> Result<bool> {
        let selection = input.selection.or(&options.selection);
        if selection.keys().any(|key| ["threshold", "invert", "segment"].contains(&key)) {
            return Ok(false);
        }
        // A pipe can be read only once.
        if !input.path.is_file() {
            return Ok(true);
        }
        let Opened { format, .. } = read::open(input, options)?;
        Ok(format.takes_selector("label")
            || format.takes_selector("label-column") && selection.label_column.is_some())
    }

    pub fn read_from(reader: impl Read, input: &Input, options: &ReadOptions) -> Result<Self> {
        Self::load(read::open_stream(reader, input, options)?, input)
    }
}

/// An atlas whose solids may still be runs.
struct Found {
    atlas: Atlas,
    runs: Option<Parts>,
    dimension: usize,
}

impl Found {
    fn built(mut self) -> Result<Atlas> {
        Reading::build(self.runs, &mut self.atlas.labels).map(|()| self.atlas)
    }

    fn apart(self, input: &Input) -> Result<Labelled> {
        let Found { atlas, runs, dimension } = self;
        let of_solids = || {
            let solids = atlas.labels.iter().map(|label| &label.solid);
            let common = common_type(solids.clone())?;
            let solids = solids.map(|solid| Ok(solid_of_any(&solid.cast(common)?).clone()));
            Ok(Parts::of_solids(dimension, common, solids.collect::<Result<_>>()?))
        };
        let parts =
            runs.map_or_else(of_solids, Ok).map_err(|error: Error| error.in_file(&input.path))?;
        Ok(Labelled { atlas, parts, path: input.path.clone() })
    }
}

fn load(
    opened: Opened,
    input: &Input,
    chosen: Option<LabelSet>,
    allow_grey: bool,
) -> Result<Found> {
    let Opened { format, source, options } = opened;
    let refuse = |cause: String| Err(Error::selection(cause).in_file(&input.path));
    if !format.has_labels() {
        return refuse(format!("a {} file has no labels", format.name));
    }
    let clashes = |key: &&str| crate::raster::SELECTORS.contains(key) || *key == "segment";
    if let Some(key) = options.selection.keys().find(clashes) {
        return refuse(format!("the selector `{key}` has no meaning when every label is read"));
    }
    let mut reading = Reading::new(&input.path, &options);
    reading.labels = Some(Vec::new());
    let (solid, grid) = read::decode(format, source, &mut reading)?.into_parts();
    let mut labels = reading.labels.take().unwrap_or_default();
    match chosen {
        Some(chosen) => keep(&chosen, &mut labels, &mut reading)?,
        None if reading.greyness == Greyness::Labels => {}
        None => {
            let cause =
                format!("its values, {} in all, look like the greys of an image", labels.len());
            if reading.greyness == Greyness::Grey && !allow_grey {
                return Err(Error::selection(cause).with_hint(Hint::Grey).in_file(&input.path));
            }
            reading.warn_with(WarningKind::Assumed, cause, Hint::Grey);
        }
    }
    let atlas = Atlas { labels, grid, format, warnings: reading.warnings };
    Ok(Found { atlas, runs: reading.runs, dimension: solid.dimension() })
}

/// Drops the labels that are not `chosen`.
fn keep(chosen: &LabelSet, labels: &mut Vec<Label>, reading: &mut Reading) -> Result<()> {
    let is_kept: Vec<_> = labels.iter().map(|label| chosen.includes(label.value)).collect();
    if chosen.includes(0.into()) && labels.iter().all(|label| label.value != 0.into()) {
        reading.warn(WarningKind::Assumed, "0 is the background, and is left out of the labels");
    } else if !is_kept.contains(&true) {
        reading.warn(WarningKind::NothingSelected, format!("no label is among {chosen}"));
    }
    reading.runs = reading.runs.as_ref().map(|runs| runs.select(&is_kept)).transpose()?;
    labels.retain(|label| chosen.includes(label.value));
    Ok(())
}
