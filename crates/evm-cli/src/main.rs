//! `ndevm`: exact Booleans and measures on orthogonal solids, from the command line.

mod arguments;
mod commands;
mod console;
mod errors;
mod limits;
mod output;
mod process;
mod progress;
mod session;
mod subject;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::arguments::GlobalArgs;
use crate::commands::Command;
use crate::errors::Result;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ndevm info brain.nii.gz --threshold 128
  ndevm intersect atlas.nii.gz:label=15 mask.npy -o overlap.evm
  ndevm compare truth.nii.gz guess.nii.gz --each-label --distances
  ndevm components rock.tif --label 0 --largest -o pores.stl
  ndevm render chip.gds --layer 68/20 --components -o nets.png

`ndevm COMMAND --help` has more, and `ndevm convert --help` lists the formats.

Exit status: 0 for success, 1 when `compare` finds a difference, 2 for an error.";

/// Exact geometry on scans, pictures, voxel models, layouts and boxes in any dimension.
#[derive(Parser)]
#[command(name = "ndevm", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

fn interface() -> clap::Command {
    limits::with_flag(Cli::command())
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        console::print_error(errors::error(&*error));
        ExitCode::from(process::FAILURE)
    })
}

fn run() -> Result<ExitCode> {
    let matches = match interface().try_get_matches() {
        Ok(matches) => matches,
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        // `exit` would not tell of help that cannot be written.
        Err(help) => return console::to_stdout(|_| help.print()).map(|()| ExitCode::SUCCESS),
    };
    let Cli { command, global } = Cli::from_arg_matches(&matches)?;
    let (limits, memory) = limits::given(&matches)?;
    command.run(&Session::new(global.json, limits, process::prepare(global.threads, memory)))
}
