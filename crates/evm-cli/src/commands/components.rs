//! `ndevm components`

use std::path::{Path, PathBuf};

use clap::Args;
use ndevm::{AtomicFile, Connectivity, Number, Solid, Warning, WriteOptions};

use crate::arguments::{
    ListArgs, SelectArgs, WriteArgs, axes_named_by, parse_axis, parse_connectivity, parse_output,
    parse_raster,
};
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, console};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm components rock.tif --label 0 --connectivity full
  ndevm components mask.nii.gz --min-content 100 -o clean.nii.gz
  ndevm components atlas.nii.gz --each-label --largest -o clean.nii.gz
  ndevm components cells.png --labels numbered.tif --csv > cells.csv")]
pub struct Components {
    /// The solid to take apart
    file: PathBuf,
    /// What joins cells: a shared facet, any shared point, or a difference on up to K axes
    #[arg(long, value_name = "face|full|K", default_value = "face")]
    #[arg(value_parser = parse_connectivity)]
    connectivity: Connectivity,
    /// Join the opposite faces of the extent on these axes
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', action = clap::ArgAction::Set)]
    #[arg(value_parser = parse_axis)]
    periodic: Vec<usize>,
    /// Keep only components of content N or more
    #[arg(long, value_name = "N")]
    min_content: Option<Number>,
    /// Keep only the largest component, or that of each label
    #[arg(long)]
    largest: bool,
    #[command(flatten)]
    list: ListArgs,
    #[command(flatten)]
    select: SelectArgs,
    /// Write the components that are kept, as one solid
    #[arg(short, long, value_name = "OUT", value_parser = parse_output(), help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write a raster in which the largest component has the value 1, the next 2, and so on
    #[arg(long, value_name = "OUT", value_parser = parse_raster(), help_heading = "Output")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    write: WriteArgs,
}

impl Components {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.list.csv)?;
        if self.labels.is_some() && self.labels == self.output {
            return Err("--labels and --output name the same file".into());
        }
        output::prepare(session, self.output.iter().chain(&self.labels))?;
        let last_periodic = self.periodic.iter().max().map_or(0, |axis| axis.saturating_add(1));
        let axes = axes_named_by(self.connectivity).max(last_periodic);
        let (rows, subject) =
            (self.list.rows(style), session.read_with_axes(&self.file, &self.select, axes)?);
        match subject {
            Subject::Solid(solid) => {
                let kept = session.during("finding components", || self.kept(&solid))?;
                let paths = self.labels.iter().chain(&self.output);
                paths.for_each(|path| output::warn_of_size(session, path, &solid));
                self.write(
                    session,
                    &|file, path, options| kept.write_labels_to(file, path, options),
                    &|file, path, options| kept.to_solid()?.write_to(file, path, options),
                )?;
                console::print(&kept.listing(rows), style)
            }
            Subject::Labels(labels) => {
                let find = || labels.each(|solid| self.kept(&solid));
                let kept = session.during("finding components", find)?;
                self.write(
                    session,
                    &|file, path, options| kept.numbered()?.write_to(file, path, options),
                    &|file, path, options| kept.to_labels()?.write_to(file, path, options),
                )?;
                console::print(&kept.map(|of_label| of_label.listing(rows)), style)
            }
        }
    }

    fn kept(&self, solid: &Solid) -> ndevm::Result<ndevm::Components> {
        let all = solid.periodic_components(self.connectivity, &self.periodic)?;
        let kept = if self.largest { all.largest() } else { all };
        Ok(self.min_content.iter().fold(kept, |kept, &content| kept.at_least(content)))
    }

    fn write(&self, session: &Session, numbered: &Writer, kept: &Writer) -> Result<()> {
        let mut outputs = Outputs::new(session, &self.write);
        for (path, write) in [(&self.labels, numbered), (&self.output, kept)] {
            if let Some(path) = path {
                outputs = outputs.with(path, &|file, options| write(file, path, options))?;
            }
        }
        outputs.commit()
    }
}

type Writer<'a> = dyn Fn(&mut AtomicFile, &Path, &WriteOptions) -> ndevm::Result<Vec<Warning>> + 'a;
