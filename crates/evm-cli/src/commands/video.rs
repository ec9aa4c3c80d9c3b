//! `ndevm video`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf, is_separator};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ndevm::{Format, ReadOptions, VideoOptions};

use crate::arguments::{CsvArg, WriteArgs, parse_positive};
use crate::console::printable;
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, console};

#[derive(Args)]
#[command(
    after_help = "The axes are column, row, value and time. Compactness is 0 for black frames and 1 for white ones.

Examples:
  ndevm video clip.gif --gray --window 4
  ndevm video frames/ --levels 8 --window 4 --classes 0.05 --csv
  ndevm video frames/ -o film.evm
  ndevm video film.evm -o film.gif"
)]
pub struct Video {
    /// Pictures in order, a folder of them, a GIF or a TIFF stack; or a film's solid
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
    /// Write the whole film as one solid, or a solid's frames as .gif, .tif or FOLDER/
    #[arg(short, long, value_name = "OUT", conflicts_with = "window")]
    #[arg(value_parser = PathBufValueParser::new().try_map(check_output))]
    output: Option<PathBuf>,
}

impl Video {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.csv)?;
        let mut options = VideoOptions::default();
        (options.gray, options.levels, options.timed) = (self.gray, self.levels, self.timed);
        options.limits = session.limits.clone();
        if let Some(path) = self.output.as_deref().filter(|path| holds_frames(path)) {
            if let [film] = &self.frames[..]
                && is_solid(film)
            {
                return self.write_frames(session, path, &options);
            } else if Format::for_output(path).is_err() {
                let cause = "only a film's solid is written as frames; make one with -o film.evm";
                return Err(format!("{}: {cause}", printable(&path.to_string_lossy())).into());
            }
        }
        output::check(&self.output)?;
        let video = session.during("measuring windows", || {
            ndevm::measure_video(&self.frames, &options, self.window, self.classes)
        })?;
        console::warn_all(&video.warnings);
        if let Some(path) = &self.output {
            Outputs::new(session, &WriteArgs::default())
                .with_subject(path, &Subject::Solid(video.solid.clone()))?
                .commit()?;
        }
        console::print(&video, style)
    }

    fn write_frames(&self, session: &Session, path: &Path, options: &VideoOptions) -> Result<()> {
        if self.csv.csv {
            return Err("writing frames prints no rows for --csv".into());
        }
        output::check((!is_folder(path)).then_some(path))?;
        let (film, mut reading) = (&self.frames[0], ReadOptions::default());
        (reading.limits, reading.least_axes) = (session.limits.clone(), Some(4));
        let task = format!("reading {}", film.display());
        let solid = session.during(&task, || ndevm::read_with(film, &reading))?;
        console::warn_all(solid.warnings());
        let task = format!("writing {}", path.display());
        console::warn_all(&session.during(&task, || solid.write_frames(path, options))?);
        output::confirm(session, &Subject::Solid(solid))
    }
}

fn check_output(path: PathBuf) -> ndevm::Result<PathBuf> {
    if holds_frames(&path) { Ok(path) } else { Format::for_output(&path).map(|_| path) }
}

fn holds_frames(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    is_folder(path) || ["gif", "tif", "tiff"].iter().any(|end| extension.eq_ignore_ascii_case(end))
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator)
}

/// Whether `-o` could have written it, in a format that is not read as pictures.
fn is_solid(path: &Path) -> bool {
    let format = Format::for_output(path).map(Format::name);
    !path.is_dir() && format.is_ok_and(|name| !["PNG", "TIFF"].contains(&name))
}
