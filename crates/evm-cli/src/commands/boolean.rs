//! `ndevm union`, `intersect`, `subtract` and `xor`

use std::path::PathBuf;

use clap::Args;
use ndevm::{Operation, Solid};

use crate::arguments::{OperandArgs, OutputArgs};
use crate::session::Session;
use crate::{Result, output};

#[derive(Args)]
pub struct Operands {
    /// Two or more solids of one dimension
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    operands: OperandArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Operands {
    pub fn run(self, operation: Operation, session: &Session) -> Result<()> {
        if self.files.len() < 2 {
            return Err("a Boolean needs two or more files; `info` and `convert` take one".into());
        }
        output::prepare(session, &self.output.output)?;
        let solids = session.read_operands(&self.files, &self.operands)?;
        let combine = || Solid::combine_all(operation, solids);
        let result = match operation {
            // It never has more vertices than its operands.
            Operation::SymmetricDifference => session.during("combining", combine)?,
            _ => session.budgeted("combining", combine)?,
        };
        output::deliver(session, &result, &self.output)
    }
}
