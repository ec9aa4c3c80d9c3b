//! `ndevm convert`

use std::path::PathBuf;

use clap::Args;
use ndevm::Format;

use crate::arguments::{OutputArgs, SelectArgs, WriteArgs, parse_output};
use crate::session::Session;
use crate::{Result, output};

#[derive(Args)]
#[command(override_usage = "ndevm convert [OPTIONS] <IN> <OUT>", after_help = examples_and_formats())]
pub struct Convert {
    /// The solid to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, in the format of its extension
    #[arg(value_name = "OUT", value_parser = parse_output(), required_unless_present = "flagged")]
    output: Option<PathBuf>,
    /// The same as OUT, as the other commands have it
    #[arg(short = 'o', long = "output", value_name = "OUT", value_parser = parse_output())]
    #[arg(conflicts_with = "output", help_heading = "Output")]
    flagged: Option<PathBuf>,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    write: WriteArgs,
}

const EXAMPLES: &str = "\
Examples:
  ndevm convert brain.nii.gz brain.evm --threshold 128
  ndevm convert atlas.nii.gz:label=15 thalamus.glb
  ndevm convert chip.gds metal.svg --layer 68/20";

fn examples_and_formats() -> String {
    let width = Format::all().map(|format| format.name().len()).max().unwrap_or(0);
    let line = |format: &Format| {
        let ways = match (format.can_read(), format.can_write()) {
            (true, true) => "read, write",
            (true, false) => "read",
            (false, _) => "write",
        };
        let extensions: String = format.extensions().map(|end| format!(" .{end}")).collect();
        format!("  {:width$}  {ways:12}{extensions}\n", format.name())
    };
    let formats: String = Format::all().map(line).collect();
    format!("Formats, each also gzipped:\n{formats}\n{EXAMPLES}")
}

impl Convert {
    pub fn run(self, session: &Session) -> Result<()> {
        let flags = OutputArgs { output: self.output.or(self.flagged), write: self.write };
        output::prepare(session, &flags.output)?;
        output::deliver(session, &session.read(&self.input, &self.select)?, &flags)
    }
}
