//! `ndevm section`

use std::path::PathBuf;

use clap::Args;
use ndevm::Number;

use crate::arguments::{OutputArgs, SelectArgs, parse_axis};
use crate::session::Session;
use crate::{Result, console, output};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm section brain.nii.gz --threshold 128 --axis 2 --at 80 -o slice.png
  ndevm section series.nii.gz --axis 3 --at 0 -o first.nii.gz")]
pub struct Section {
    /// The solid to cut
    file: PathBuf,
    /// The axis to cut across, numbered from 0; x, y and z stand for 0, 1 and 2
    #[arg(long, value_name = "A", value_parser = parse_axis)]
    axis: usize,
    /// Cut just above this coordinate: on a grid, through the cells of index C
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    at: Number,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Section {
    pub fn run(self, session: &Session) -> Result<()> {
        output::prepare(session, &self.output.output)?;
        let axes = if self.axis < 3 { 0 } else { usize::MAX };
        let (subject, axis) = (session.read_with_axes(&self.file, &self.select, axes)?, self.axis);
        let section =
            session.during("cutting", || subject.map(|solid| solid.section(axis, self.at)))?;
        if let Some(range) = subject.grid().extent.as_ref().map(|extent| &extent[axis])
            && section.is_empty()
            && !(range.start as f64..range.end as f64).contains(&self.at.to_f64())
        {
            let (first, last) = (range.start, range.end - 1);
            console::warn(format_args!(
                "--at misses the grid: axis {axis} has cells {first} to {last}"
            ));
        }
        output::deliver(session, &section, &self.output)
    }
}
