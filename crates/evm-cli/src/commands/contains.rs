//! `ndevm contains`

use std::path::PathBuf;

use clap::Args;
use ndevm::Number;

use crate::Result;
use crate::arguments::SelectArgs;
use crate::session::Session;
use crate::subject::Subject;

#[derive(Args)]
#[command(
    after_help = "Whole coordinates are the corners of cells: cell [3, 4] has its centre at 3.5,4.5.

Examples:
  ndevm contains atlas.nii.gz --label 15 --point 120.5,200.5,150.5
  ndevm contains rules.csv --point 167772161,443,6 --json"
)]
pub struct Contains {
    /// The solid
    file: PathBuf,
    /// The point, with a coordinate for each axis
    #[arg(long, required = true, value_name = "X,Y,...", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, action = clap::ArgAction::Set)]
    point: Vec<Number>,
    #[command(flatten)]
    select: SelectArgs,
}

impl Contains {
    pub fn run(self, session: &Session) -> Result<()> {
        match session.read_with_axes(&self.file, &self.select, self.point.len())? {
            Subject::Solid(solid) => {
                session.print(&session.during("locating", || solid.locate(self.point))?)
            }
            Subject::Labels(labels) => {
                session.print(&session.during("locating", || labels.locate(self.point))?)
            }
        }
    }
}
