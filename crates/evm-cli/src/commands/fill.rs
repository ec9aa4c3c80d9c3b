//! `ndevm fill`

use std::path::PathBuf;

use clap::Args;
use ndevm::Number;

use crate::arguments::{OutputArgs, SelectArgs};
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, output};

#[derive(Args)]
#[command(after_help = "With --each-label, a label takes only the empty cells of its cavities.

Examples:
  ndevm fill mask.nii.gz -o solid.nii.gz
  ndevm fill atlas.nii.gz --each-label --max-content 100 -o filled.nii.gz")]
pub struct Fill {
    /// The solid
    file: PathBuf,
    /// Fill only cavities of content N or less
    #[arg(long, value_name = "N")]
    max_content: Option<Number>,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Fill {
    pub fn run(self, session: &Session) -> Result<()> {
        output::prepare(session, &self.output.output)?;
        let subject = session.read(&self.file, &self.select)?;
        let filled = session.during("filling", || match (subject, self.max_content) {
            (Subject::Solid(solid), None) => solid.fill().map(Subject::Solid),
            (Subject::Solid(solid), Some(most)) => solid.fill_up_to(most).map(Subject::Solid),
            (Subject::Labels(labels), None) => labels.fill().map(Subject::Labels),
            (Subject::Labels(labels), Some(most)) => labels.fill_up_to(most).map(Subject::Labels),
        })?;
        output::deliver(session, &filled, &self.output)
    }
}
