//! `ndevm video`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use evm_core::Quantity;
use evm_io::Progress;
use evm_io::video::{self, Class, Classes, Frames, VideoOptions, Window};
use serde_json::json;

use crate::arguments::{CsvArg, WriteArgs, parse_output, parse_positive};
use crate::measures::quantity;
use crate::output::{self, Outputs};
use crate::report::{self, List};
use crate::session::Session;
use crate::{Result, progress};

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
    #[arg(long, value_name = "STEP", default_value_t = Classes::DEFAULT_STEP)]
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

/// What is kept of a window once its solid is gone.
struct Summary {
    first_frame: u64,
    extreme_vertices: usize,
    content: Quantity,
    contacts: Option<Quantity>,
    compactness: f64,
}

impl Summary {
    fn of(window: &Window) -> Self {
        Self {
            first_frame: window.first_frame(),
            extreme_vertices: window.solid().vertex_count(),
            content: window.measures().content(),
            contacts: window.measures().contacts(),
            compactness: window.compactness(),
        }
    }
}

impl Video {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.csv)?;
        // A bad step should not cost the user a whole film's wait.
        Classes::new([], self.classes)?;
        output::check(&self.output)?;
        let (mut windows, mut film) = (Vec::new(), None);
        let warnings = progress::during("measuring windows", |progress| -> Result<Vec<_>> {
            let mut frames = Frames::open(&self.frames, &self.options(session, progress))?;
            for window in video::windows(&mut frames, self.window) {
                let window = window?;
                windows.push(Summary::of(&window));
                film = self.output.as_ref().map(|path| (path, window.solid().clone()));
            }
            Ok(frames.warnings().cloned().collect())
        })?;
        session.warn_all(&warnings);
        if let Some((path, solid)) = film {
            Outputs::new(session, &WriteArgs::default())
                .with_model(path, &solid.into())?
                .commit()?;
        }
        let classes = Classes::new(windows.iter().map(|window| window.compactness), self.classes)?;
        let window_row = |window: &Summary| {
            json!({
                "first_frame": window.first_frame,
                "extreme_vertices": window.extreme_vertices,
                "content": quantity(&window.content),
                "contacts": window.contacts.as_ref().map(quantity),
                "compactness": window.compactness,
                "class": classes.number_of(window.compactness),
            })
        };
        let class_row = |class: &Class| {
            let (from, to, count) = (class.range.start, class.range.end, class.members.len());
            json!({"class": class.number, "from": from, "to": to, "windows": count})
        };
        let (windows, classes) =
            (&mut windows.iter().map(window_row), &mut classes.iter().map(class_row));
        report::print(
            &json!({}),
            &mut [List::new("windows", windows), List::new("classes", classes)],
            style,
        )
    }

    fn options(&self, session: &Session, progress: Progress) -> VideoOptions {
        let mut options = VideoOptions::default();
        (options.gray, options.levels, options.timed) = (self.gray, self.levels, self.timed);
        options.limits = session.limits();
        options.progress = progress;
        options
    }
}
