//! `ndevm dilate`, `erode`, `open` and `close`

use std::path::PathBuf;

use clap::Args;
use ndevm::{Grid, Length, Radii};

use crate::arguments::{OutputArgs, SelectArgs};
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, console, output};

#[derive(Clone, Copy)]
pub enum Morph {
    Dilate,
    Erode,
    Open,
    Close,
}

#[derive(Args)]
pub struct Operand {
    /// The solid
    file: PathBuf,
    /// The box from -R to R, in cells, database units or as in 2mm: one radius, or one for each axis
    #[arg(long, required_unless_present = "ball", value_name = "R[,R...]", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, value_parser = parse_radius, action = clap::ArgAction::Set)]
    by: Vec<Length>,
    /// The cells whose centres are within R: in cells, or in physical space as in 2mm
    #[arg(long, value_name = "R", conflicts_with = "by")]
    #[arg(allow_hyphen_values = true, value_parser = parse_radius)]
    ball: Option<Length>,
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
    pub fn run(self, morph: Morph, session: &Session) -> Result<()> {
        output::prepare(session, &self.output.output)?;
        let subject = session.read_with_axes(&self.file, &self.select, self.by.len())?;
        let by = self.ball.map_or(self.by.into(), Radii::ball);
        let result = session.budgeted("moving the boundary", || match (&subject, morph) {
            (Subject::Labels(labels), Morph::Dilate) => labels.dilate(by).map(Subject::Labels),
            (Subject::Labels(labels), Morph::Close) => labels.close(by).map(Subject::Labels),
            (_, Morph::Dilate) => subject.map(|solid| solid.dilate(by.clone())),
            (_, Morph::Erode) => subject.map(|solid| solid.erode(by.clone())),
            (_, Morph::Open) => subject.map(|solid| solid.open(by.clone())),
            (_, Morph::Close) => subject.map(|solid| solid.close(by.clone())),
        })?;
        if result.coord_type().is_float()
            && !subject.coord_type().is_float()
            && *subject.grid() != Grid::default()
        {
            console::warn("--by counts cells or database units, so its fraction splits them");
        }
        drop(subject);
        output::deliver(session, &result, &self.output)
    }
}
