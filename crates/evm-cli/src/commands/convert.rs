//! `ndevm convert`

use std::path::PathBuf;

use clap::Args;

use crate::Result;
use crate::arguments::{SelectArgs, WriteArgs, parse_output};
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  ndevm convert brain.nii.gz brain.evm --threshold 128")]
pub struct Convert {
    /// The solid to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, in the format of its extension
    #[arg(value_name = "OUT", value_parser = parse_output())]
    output: PathBuf,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    write: WriteArgs,
}

impl Convert {
    pub fn run(self, session: &Session) -> Result<()> {
        let model = session.read(&self.input, &self.select)?;
        session.deliver_to(Some(&self.output), &model, &self.write)
    }
}
