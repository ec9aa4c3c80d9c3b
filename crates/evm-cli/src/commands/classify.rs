//! `ndevm classify`

use std::path::PathBuf;

use clap::Args;

use crate::arguments::{ListArgs, SelectArgs};
use crate::session::Session;
use crate::{Result, console};

#[derive(Args)]
#[command(after_help = "Above 3D, `manifold` means that no test fails, which is not a proof.

Examples:
  ndevm classify model.vox
  ndevm classify mask.nii.gz --csv > pinches.csv")]
pub struct Classify {
    /// The solid
    file: PathBuf,
    #[command(flatten)]
    list: ListArgs,
    #[command(flatten)]
    select: SelectArgs,
}

impl Classify {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.list.csv)?;
        let solid = session.read(&self.file, &self.select)?;
        let classification = session.during("classifying", || solid.classify())?;
        console::print(&classification.listing(self.list.rows(style)), style)
    }
}
