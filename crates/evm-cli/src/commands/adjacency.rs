//! `ndevm adjacency`

use std::path::PathBuf;

use clap::Args;

use crate::arguments::{CsvArg, SelectArgs};
use crate::session::Session;
use crate::{Result, console};

#[derive(Args)]
#[command(after_help = "Labels touch where one ends and the other begins. The value 0 is no label.

Examples:
  ndevm adjacency atlas.nii.gz
  ndevm adjacency atlas.nii.gz --csv > contacts.csv")]
pub struct Adjacency {
    /// The labels
    file: PathBuf,
    #[command(flatten)]
    csv: CsvArg,
    #[command(flatten)]
    select: SelectArgs,
}

impl Adjacency {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.csv)?;
        let labels = session.read_labels(&[self.file], &session.read_options(&self.select))?;
        console::print(&session.during("finding contacts", || labels[0].adjacency())?, style)
    }
}
