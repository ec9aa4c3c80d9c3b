//! `ndevm info`

use std::path::PathBuf;

use clap::Args;
use ndevm::{InfoOptions, Lmin};

use crate::arguments::{CsvArg, SelectArgs};
use crate::session::Session;
use crate::{Result, console};

#[derive(Args)]
#[command(
    after_help = "With --each-label, a table has the main measures, and --json and --csv have all.

Examples:
  ndevm info brain.nii.gz --threshold 128
  ndevm info rock.tif --label 0 --betti
  ndevm info chip.gds --layer 68/20 --json
  ndevm info atlas.nii.gz --each-label --csv > volumes.csv"
)]
pub struct Info {
    /// The solid to measure
    file: PathBuf,
    /// Count the components, tunnels, cavities and higher holes: the Betti numbers
    #[arg(long)]
    betti: bool,
    /// The contacts of m cells at which discrete compactness is 0
    #[arg(long, value_name = "0|m-1", default_value = "0", value_parser = parse_lmin)]
    lmin: Lmin,
    #[command(flatten)]
    csv: CsvArg,
    #[command(flatten)]
    select: SelectArgs,
}

fn parse_lmin(text: &str) -> Result<Lmin> {
    match text {
        "0" => Ok(Lmin::Scattered),
        "m-1" => Ok(Lmin::Chain),
        _ => Err("write 0, as for scattered cells, or m-1, as for a chain".into()),
    }
}

impl Info {
    pub fn run(self, session: &Session) -> Result<()> {
        let (style, mut read) = (session.style(&self.csv)?, session.read_options(&self.select));
        // Its first release listed the values of any raster.
        read.allow_grey = true;
        let subject = session.read_with(&self.file, &self.select, &read)?;
        let mut options = InfoOptions::default();
        (options.betti, options.lmin) = (self.betti, self.lmin);
        console::print(&*session.during("measuring", || subject.info(&options))?, style)
    }
}
