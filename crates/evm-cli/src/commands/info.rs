//! `ndevm info`

use std::path::PathBuf;

use clap::Args;
use ndevm::Value;

use crate::arguments::{CsvArg, SelectArgs};
use crate::session::Session;
use crate::{Result, console};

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
            let solid = session.read(&self.file, &self.select)?;
            return console::print(&session.during("measuring", || solid.info())?, style);
        }
        let labels = session.read_labels(&self.file, &self.select)?;
        if labels.iter().any(|(value, _)| matches!(value, Value::Real(_))) {
            console::warn("not all values are whole numbers; for a grey scan, use --threshold");
        }
        console::print(&session.during("measuring labels", || labels.info())?, style)
    }
}
