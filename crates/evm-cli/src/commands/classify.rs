//! `ndevm classify`

use std::path::PathBuf;

use clap::Args;
use ndevm::Solid;

use crate::arguments::{ListArgs, SelectArgs};
use crate::session::Session;
use crate::subject::Subject;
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
        let rows = self.list.rows(style);
        let classify = |solid: Solid| Ok(solid.classify()?.listing(rows));
        match session.read(&self.file, &self.select)? {
            Subject::Solid(solid) => {
                console::print(&session.during("classifying", || classify(solid))?, style)
            }
            Subject::Labels(labels) => {
                console::print(&session.during("classifying", || labels.each(classify))?, style)
            }
        }
    }
}
