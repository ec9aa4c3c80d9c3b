//! `ndevm info`

use std::path::PathBuf;

use clap::Args;

use crate::Result;
use crate::arguments::SelectArgs;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  ndevm info atlas.nii.gz --label 15 --json")]
pub struct Info {
    /// The solid to measure
    file: PathBuf,
    #[command(flatten)]
    select: SelectArgs,
}

impl Info {
    pub fn run(self, session: &Session) -> Result<()> {
        session.print_measures(&session.read(&self.file, &self.select)?)
    }
}
