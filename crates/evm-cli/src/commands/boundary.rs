//! `ndevm boundary`

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ndevm::{AtomicFile, Report, Solid};

use crate::Result;
use crate::arguments::{SelectArgs, WriteArgs, parse_axis};
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::subject::Subject;

#[derive(Args)]
#[command(after_help = "Elements are counted from vertices upward.

Examples:
  ndevm boundary model.vox
  ndevm boundary boxes.csv --order 0,1,2 -o elements.json")]
pub struct Boundary {
    /// The solid
    file: PathBuf,
    /// Find only the facets across the first axis, their facets across the second, and so on
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', action = clap::ArgAction::Set)]
    #[arg(value_parser = parse_axis)]
    order: Option<Vec<usize>>,
    /// Write the elements and their incidence
    #[arg(short, long, value_name = "OUT.json")]
    #[arg(value_parser = PathBufValueParser::new().try_map(json_only))]
    output: Option<PathBuf>,
    #[command(flatten)]
    select: SelectArgs,
}

fn json_only(path: PathBuf) -> Result<PathBuf> {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("json") => Ok(path),
        _ => Err("elements are written as .json; `convert` writes meshes and polygons".into()),
    }
}

impl Boundary {
    pub fn run(self, session: &Session) -> Result<()> {
        output::check(&self.output)?;
        let axes = self.order.as_ref().map_or(0, Vec::len);
        let subject = session.read_with_axes(&self.file, &self.select, axes)?;
        let find = |solid: Solid| match &self.order {
            Some(order) => solid.boundary_along(order),
            None => solid.boundary(),
        };
        let finish = |report: &dyn Report, write: &dyn Fn(&mut AtomicFile) -> ndevm::Result<()>| {
            if let Some(path) = &self.output {
                Outputs::new(session, &WriteArgs::default())
                    .with(path, &|file, _| write(file).map(|()| Vec::new()))?
                    .commit()?;
            }
            session.print(report)
        };
        match subject {
            Subject::Solid(solid) => {
                let boundary = session.during("finding the boundary", || find(solid))?;
                finish(&boundary, &|file| boundary.write_elements_to(file))
            }
            Subject::Labels(labels) => {
                let each = session.during("finding boundaries", || labels.each(find))?;
                finish(&each, &|file| each.write_elements_to(file))
            }
        }
    }
}
