//! `ndevm components`

use std::path::PathBuf;

use clap::Args;
use ndevm::{Connectivity, Number};

use crate::arguments::{
    ListArgs, SelectArgs, WriteArgs, axes_named_by, parse_connectivity, parse_output, parse_raster,
};
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::{Result, console};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm components rock.tif --label 0 --connectivity full
  ndevm components mask.nii.gz --min-content 100 -o clean.nii.gz
  ndevm components cells.png --labels numbered.tif --csv > cells.csv")]
pub struct Components {
    /// The solid to take apart
    file: PathBuf,
    /// What joins cells: a shared facet, any shared point, or a difference on up to K axes
    #[arg(long, value_name = "face|full|K", default_value = "face")]
    #[arg(value_parser = parse_connectivity)]
    connectivity: Connectivity,
    /// Keep only components of content N or more
    #[arg(long, value_name = "N")]
    min_content: Option<Number>,
    /// Keep only the largest component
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
        let solid =
            session.read_with_axes(&self.file, &self.select, axes_named_by(self.connectivity))?;
        let mut kept =
            session.during("finding components", || solid.components(self.connectivity))?;
        if self.largest {
            kept = kept.largest();
        }
        if let Some(content) = self.min_content {
            kept = kept.at_least(content);
        }
        let mut outputs = Outputs::new(session, &self.write);
        self.labels
            .iter()
            .chain(&self.output)
            .for_each(|path| output::warn_of_size(session, path, &solid));
        if let Some(path) = &self.labels {
            outputs =
                outputs.with(path, &|file, options| kept.write_labels_to(file, path, options))?;
        }
        if let Some(path) = &self.output {
            outputs = outputs
                .with(path, &|file, options| kept.to_solid()?.write_to(file, path, options))?;
        }
        outputs.commit()?;
        console::print(&kept.listing(self.list.rows(style)), style)
    }
}
