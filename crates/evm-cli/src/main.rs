//! `ndevm`: exact Booleans and measures on orthogonal solids, from the command line.

mod arguments;
mod commands;
mod coordinates;
mod dispatch;
mod measures;
mod progress;
mod report;
mod session;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::arguments::GlobalArgs;
use crate::commands::Command;
use crate::session::Session;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const EXAMPLES: &str = "\
Examples:
  ndevm info brain.nii.gz --threshold 128
  ndevm intersect atlas.nii.gz:label=15 mask.npy -o overlap.evm
  ndevm compare truth.nii.gz guess.nii.gz --json
  ndevm components rock.tif --label 0 --largest -o pores.stl
  ndevm render chip.gds --layer 68/20 --components -o nets.png

`ndevm COMMAND --help` has more, and `ndevm convert --help` lists the formats.

Exit status: 0 for success, 1 when `compare` finds a difference, 2 for an error.";

/// Exact geometry on scans, pictures, voxel models, layouts and boxes in 1 to 8 dimensions.
#[derive(Parser)]
#[command(name = "ndevm", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

fn main() -> ExitCode {
    let Cli { command, global } = Cli::parse();
    Session::new(&global).and_then(|session| command.run(&session)).unwrap_or_else(|error| {
        // With standard error gone too, the status is all that is left to tell.
        let _ = writeln!(std::io::stderr(), "error: {error}");
        ExitCode::from(2)
    })
}
