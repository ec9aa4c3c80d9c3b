//! `ndevm dilate`, `erode`, `open` and `close`

use std::path::PathBuf;

use clap::Args;
use ndevm::{Grid, Length, Solid};

use crate::arguments::{OutputArgs, SelectArgs};
use crate::session::Session;
use crate::{Result, console, output};

type Operation = fn(&Solid, Vec<Length>) -> ndevm::Result<Solid>;

#[derive(Args)]
pub struct Operand {
    /// The solid
    file: PathBuf,
    /// The box from -R to R, in cells, database units or as in 2mm: one radius, or one for each axis
    #[arg(long, required = true, value_name = "R[,R...]", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, value_parser = parse_radius, action = clap::ArgAction::Set)]
    by: Vec<Length>,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn parse_radius(text: &str) -> Result<Length> {
    let radius: Length = text.parse()?;
    if radius.amount().to_f64() < 0.0 {
        return Err("a radius cannot be negative; `erode` shrinks and `dilate` grows".into());
    }
    Ok(radius)
}

impl Operand {
    pub fn run(self, operation: Operation, session: &Session) -> Result<()> {
        output::prepare(session, &self.output.output)?;
        let solid = session.read_with_axes(&self.file, &self.select, self.by.len())?;
        let result = session.budgeted("moving the boundary", || operation(&solid, self.by))?;
        if result.coord_type().is_float()
            && !solid.coord_type().is_float()
            && *solid.grid() != Grid::default()
        {
            console::warn("--by counts cells or database units, so its fraction splits them");
        }
        drop(solid);
        output::deliver(session, &result, &self.output)
    }
}
