//! `ndevm compare`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::Result;
use crate::arguments::OperandArgs;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  ndevm compare truth.nii.gz guess.nii.gz --label 3")]
pub struct Compare {
    /// The first solid
    a: PathBuf,
    /// The second solid
    b: PathBuf,
    #[command(flatten)]
    operands: OperandArgs,
}

impl Compare {
    pub fn run(self, session: &Session) -> Result<ExitCode> {
        session.minds_labels.set(true);
        let solids = session.read_operands(&[self.a, self.b], &self.operands)?;
        let comparison = session.during("comparing", || solids[0].compare(&solids[1]))?;
        session.print(&comparison)?;
        Ok(ExitCode::from(u8::from(!comparison.equal)))
    }
}
