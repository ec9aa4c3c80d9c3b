//! `ndevm compare`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use ndevm::{CompareOptions, Length, Style};

use crate::arguments::{CsvArg, OperandArgs};
use crate::session::Session;
use crate::{Result, console, errors, process};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm compare truth.nii.gz guess.nii.gz --label 3
  ndevm compare truth.nii.gz guess.nii.gz --each-label --distances --tolerance 2
  ndevm compare truth.nii.gz guess.nii.gz --match 0.5
  ndevm compare truths/ guesses/ --each-file --each-label --csv > scores.csv")]
pub struct Compare {
    /// The first solid, or the truth
    a: PathBuf,
    /// The second solid
    b: PathBuf,
    /// Measure the distances between the borders, in physical units where the spacing is known
    #[arg(long)]
    distances: bool,
    /// Also the surface Dice within T, in the unit of the distances or as in 2mm
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<Length>,
    /// List every pair of labels that overlap
    #[arg(long)]
    overlaps: bool,
    /// Pair labels one to one, whatever their values, where the Jaccard index is above J
    #[arg(long = "match", value_name = "J", value_parser = parse_share)]
    match_above: Option<f64>,
    /// A and B are folders: compare their files of one name, whatever their formats
    #[arg(long)]
    each_file: bool,
    #[command(flatten)]
    csv: CsvArg,
    #[command(flatten)]
    operands: OperandArgs,
}

fn parse_share(text: &str) -> Result<f64> {
    let share = text.parse().ok().filter(|share| (0.0..1.0).contains(share));
    Ok(share.ok_or("write a number from 0 to less than 1; 0.5 is usual")?)
}

impl Compare {
    pub fn run(self, session: &Session) -> Result<ExitCode> {
        let (style, mut options) = (session.style(&self.csv)?, CompareOptions::default());
        (options.distances, options.tolerance) = (self.distances, self.tolerance);
        (options.overlaps, options.match_above) = (self.overlaps, self.match_above);
        options.each_label = self.operands.select.each_label;
        let has_rows = options.each_label || options.distances || options.tolerance.is_some();
        if options.overlaps && has_rows && (style == Style::Csv || self.each_file && !session.json)
        {
            return Err(
                "one table holds the overlaps or the labels' scores; --json has both".into()
            );
        }
        session.minds_labels.set(true);
        let (files, read) = ([self.a, self.b], session.read_options(&self.operands.select));
        let equal = if self.each_file {
            let alignment = self.operands.alignment();
            let compare = || ndevm::compare_folders(files, &read, &alignment, &options);
            let all = session.during("comparing", compare)?;
            console::warn_all(&all.warnings);
            for path in &all.unpaired {
                console::warn(format_args!(
                    "{}: the other folder has no such file",
                    path.display()
                ));
            }
            console::print(&all, style)?;
            for failure in &all.failed {
                console::print_error(format!(
                    "{}: {}",
                    console::printable(&failure.file),
                    errors::error(&failure.error)
                ));
            }
            if !all.failed.is_empty() {
                return Ok(ExitCode::from(process::FAILURE));
            }
            all.equal
        } else if options.need_labels() {
            let both =
                session.align_labels(&session.read_labels(&files, &read)?, &self.operands)?;
            let scores =
                session.during("comparing", || both[0].compare_with(&both[1], &options))?;
            console::warn_all(&scores.warnings);
            console::print(&scores, style).map(|()| scores.equal)?
        } else {
            let both = session.read_operands(&files, &self.operands)?;
            let found = session.during("comparing", || both[0].compare_with(&both[1], &options))?;
            console::warn_all(&found.warnings);
            console::print(&found, style).map(|()| found.equal)?
        };
        Ok(ExitCode::from(u8::from(!equal)))
    }
}
