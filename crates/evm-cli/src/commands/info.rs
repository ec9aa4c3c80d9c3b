//! `ndevm info`

use std::path::PathBuf;

use clap::Args;
use evm_io::{Atlas, Input, Label, Model};
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::arguments::{CsvArg, SelectArgs};
use crate::report::{self, List};
use crate::session::Session;
use crate::{Result, measures, progress};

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

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm info brain.nii.gz --threshold 128
  ndevm info chip.gds --layer 68/20 --json
  ndevm info atlas.nii.gz --each-label --csv > volumes.csv")]
pub struct Info {
    /// The solid to measure
    file: PathBuf,
    /// Measure every label other than zero, from one read; --json and --csv have all measures
    #[arg(long, conflicts_with_all = ["threshold", "label", "invert", "segment"])]
    each_label: bool,
    #[command(flatten)]
    csv: CsvArg,
    #[command(flatten)]
    select: SelectArgs,
}

impl Info {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.csv)?;
        if !self.each_label {
            let model = session.read(&self.file, &self.select)?;
            let report = progress::during("measuring", |_| measures::report(&model))?;
            return report::print(&report, &mut [], style);
        }
        let atlas = session.read_atlas(Input::parse(&self.file)?, &self.select)?;
        if atlas.labels.iter().any(|label| matches!(label.value, evm_io::Value::Real(_))) {
            session.warn("not all values are whole numbers; for a grey scan, use --threshold");
        }
        let rows = progress::during("measuring labels", |_| rows(&atlas))?;
        let items = &mut rows.iter().map(|row| row.parse().unwrap_or_default());
        let list = List::new("labels", items).with_columns(COLUMNS).like(json!({"label": null}));
        report::print(&json!({"count": rows.len()}), &mut [list], style)
    }
}

/// The report of each label as JSON text, which takes a tenth of the memory of values.
fn rows(atlas: &Atlas) -> Result<Vec<String>> {
    let has_names = atlas.labels.iter().any(|label| label.name.is_some());
    let has_layers = atlas.labels.iter().any(|label| label.layer > 0);
    let row = |label: &Label| {
        let value = match label.value {
            evm_io::Value::Integer(whole) => report::number(whole),
            evm_io::Value::Real(real) => real.into(),
            colour => colour.to_string().into(),
        };
        let mut row = Map::from_iter([("label".to_owned(), value)]);
        row.extend(has_names.then(|| ("name".to_owned(), json!(label.name))));
        row.extend(has_layers.then(|| ("layer".to_owned(), json!(label.layer))));
        let model = Model::new(label.solid.clone(), atlas.grid.clone())?;
        if let Value::Object(measures) = measures::report(&model)? {
            row.extend(measures);
        }
        Ok(Value::Object(row).to_string())
    };
    atlas.labels.par_iter().map(row).collect()
}
