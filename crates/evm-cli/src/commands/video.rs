//! `ndevm video`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use ndevm::VideoOptions;

use crate::arguments::{CsvArg, WriteArgs, parse_output, parse_positive};
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::{Result, console};

#[derive(Args)]
#[command(
    after_help = "The axes are column, row, value and time. Compactness is 0 for black frames and 1 for white ones.

Examples:
  ndevm video clip.gif --gray --window 4
  ndevm video frames/ --levels 8 --window 4 --classes 0.05 --csv"
)]
pub struct Video {
    /// Pictures in order, a folder of them, a GIF or a TIFF stack
    #[arg(required = true)]
    frames: Vec<PathBuf>,
    /// Take each pixel's grey [default: its packed colour]
    #[arg(long, visible_alias = "grey")]
    gray: bool,
    /// Take each pixel's grey, in L levels from 2 to 256
    #[arg(long, value_name = "L")]
    levels: Option<u16>,
    /// Slide a window of W frames, one frame at a time [default: all frames]
    #[arg(long, value_name = "W", value_parser = parse_positive::<NonZeroUsize>)]
    window: Option<NonZeroUsize>,
    /// Group the windows by ranges of compactness this wide
    #[arg(long, value_name = "STEP", default_value_t = ndevm::Video::DEFAULT_STEP)]
    classes: f64,
    /// Let each frame of a GIF last its delay, in hundredths of a second [default: 1]
    #[arg(long)]
    timed: bool,
    #[command(flatten)]
    csv: CsvArg,
    /// Write the whole film as one solid
    #[arg(short, long, value_name = "OUT", value_parser = parse_output(), conflicts_with = "window")]
    output: Option<PathBuf>,
}

impl Video {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.csv)?;
        output::check(&self.output)?;
        let mut options = VideoOptions::default();
        (options.gray, options.levels, options.timed) = (self.gray, self.levels, self.timed);
        options.limits = session.limits.clone();
        let video = session.during("measuring windows", || {
            ndevm::measure_video(&self.frames, &options, self.window, self.classes)
        })?;
        console::warn_all(&video.warnings);
        if let Some(path) = &self.output {
            Outputs::new(session, &WriteArgs::default())
                .with_solid(path, &video.solid)?
                .commit()?;
        }
        console::print(&video, style)
    }
}
