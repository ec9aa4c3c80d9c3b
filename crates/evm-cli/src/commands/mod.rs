//! The commands, one to a file.

mod boolean;
mod compare;
mod completions;
mod convert;
mod info;

use std::process::ExitCode;

use clap::Subcommand;

use self::boolean::Operation;
use crate::Result;
use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {
    /// Print a solid's measures
    Info(info::Info),
    /// Write a solid in another format
    Convert(convert::Convert),
    /// Keep what lies in any of the solids
    Union(boolean::Operands),
    /// Keep what lies in all of the solids
    Intersect(boolean::Operands),
    /// Take all other solids from the first
    Subtract(boolean::Operands),
    /// Keep what lies in an odd number of the solids
    Xor(boolean::Operands),
    /// Tell how two solids differ; the exit status is 1 if they do
    Compare(compare::Compare),
    /// Print completions for a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<ExitCode> {
        match self {
            Self::Info(command) => command.run(session)?,
            Self::Convert(command) => command.run(session)?,
            Self::Union(operands) => operands.run(Operation::Union, session)?,
            Self::Intersect(operands) => operands.run(Operation::Intersect, session)?,
            Self::Subtract(operands) => operands.run(Operation::Subtract, session)?,
            Self::Xor(operands) => operands.run(Operation::Xor, session)?,
            Self::Compare(command) => return command.run(session),
            Self::Completions(command) => command.run()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
