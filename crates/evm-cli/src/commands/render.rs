//! `ndevm render`

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ndevm::{Connectivity, RenderOptions, Up, View, check_picture_name};

use crate::Result;
use crate::arguments::{OperandArgs, WriteArgs, axes_named_by, parse_connectivity};
use crate::output::{self, Outputs};
use crate::session::Session;
use crate::subject::Subject;

#[derive(Args)]
#[command(
    after_help = "A 2D solid is drawn as filled shapes, a 3D one as a shaded view, and a 4D one as a row of
its 3D sections.

Examples:
  ndevm render atlas.nii.gz --components -o nuclei.png
  ndevm render atlas.nii.gz --each-label -o labels.png
  ndevm render truth.nii.gz guess.nii.gz --label 3 -o errors.png
  ndevm render boxes.csv --vertices --brinks --view 120,20 -o model.svg"
)]
pub struct Render {
    /// The solid to draw
    file: PathBuf,
    /// A second solid: draw what both have, and what each has alone
    #[arg(conflicts_with_all = ["each_label", "components"])]
    other: Option<PathBuf>,
    /// The picture to write: .png or .svg
    #[arg(short, long, value_name = "OUT")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|path| check_picture_name(&path).map(|()| path)))]
    output: PathBuf,
    /// Give each component a colour
    #[arg(long)]
    components: bool,
    /// What joins cells into those components [default: face]
    #[arg(long, value_name = "face|full|K", requires = "components")]
    #[arg(value_parser = parse_connectivity)]
    connectivity: Option<Connectivity>,
    /// Mark the extreme vertices
    #[arg(long)]
    vertices: bool,
    /// Draw the brinks: red along axis 0, green along 1 and blue along 2
    #[arg(long)]
    brinks: bool,
    /// Leave out the arrows that show which way the axes run
    #[arg(long)]
    no_axes: bool,
    /// Look from this direction, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    view: Option<View>,
    /// The axis that points up, such as z or -y [default: as is usual for the file's format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Up>,
    /// Show at most N sections of a 4D solid [default: 5]
    #[arg(long, value_name = "N")]
    sections: Option<usize>,
    /// Pixels across [default: to suit the solid]
    #[arg(long, value_name = "PIXELS")]
    width: Option<u32>,
    /// Pixels down [default: to suit the solid]
    #[arg(long, value_name = "PIXELS")]
    height: Option<u32>,
    #[command(flatten)]
    operands: OperandArgs,
}

impl Render {
    pub fn run(self, session: &Session) -> Result<()> {
        output::check([&self.output])?;
        let named = self.connectivity.map_or(0, axes_named_by);
        let axes = if self.sections.is_some() { 4 } else { named };
        let mut options = RenderOptions::default();
        options.components = self.components.then_some(self.connectivity.unwrap_or_default());
        (options.width, options.height) = (self.width, self.height);
        (options.view, options.up) = (self.view, self.up);
        (options.vertices, options.brinks) = (self.vertices, self.brinks);
        (options.sections, options.axes) = (self.sections, !self.no_axes);
        let (path, flags) = (&self.output, WriteArgs::default());
        let outputs = Outputs::new(session, &flags);
        if let Some(other) = self.other {
            session.minds_labels.set(true);
            let both = session.read_operands(&[self.file, other], &self.operands)?;
            let draw =
                |file: &mut _, _: &_| both[0].render_difference_to(&both[1], file, path, &options);
            outputs.with(path, &draw)?.commit()?;
            let compare = || session.during("comparing", || both[0].compare(&both[1]));
            return if session.json { session.print(&compare()?) } else { Ok(()) };
        }
        let subject = session.read_with_axes(&self.file, &self.operands.select, axes)?;
        let draw = |file: &mut _, _: &_| match &subject {
            Subject::Solid(solid) => solid.render_to(file, path, &options),
            Subject::Labels(labels) => labels.render_to(file, path, &options),
        };
        outputs.with(path, &draw)?.commit()?;
        output::confirm(session, &subject)
    }
}
