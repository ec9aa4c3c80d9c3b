//! `ndevm info`

use std::path::PathBuf;

use clap::Args;

use crate::arguments::SelectArgs;
use crate::session::Session;
use crate::{Result, measures};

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
        session.print(&measures::report(&session.read(&self.file, &self.select)?)?)
    }
}
