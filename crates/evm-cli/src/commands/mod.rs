//! The commands, one to a file.

mod adjacency;
mod boolean;
mod boundary;
mod classify;
mod compare;
mod completions;
mod components;
mod contains;
mod convert;
mod fill;
mod info;
mod morphology;
mod render;
mod section;
mod video;

use std::process::ExitCode;

use clap::Subcommand;
use ndevm::Operation;

use self::morphology::Morph;
use crate::Result;
use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {
    /// Print a solid's measures
    Info(info::Info),
    /// Write a solid in another format
    Convert(convert::Convert),
    /// Keep what lies in any of the solids
    #[command(after_help = "Examples:
  ndevm union atlas.nii.gz:label=15 atlas.nii.gz:label=16 -o both.evm
  ndevm union block.csv notch.csv --json")]
    Union(boolean::Operands),
    /// Keep what lies in all of the solids
    #[command(after_help = "Examples:
  ndevm intersect chip.gds:layer=68/20 chip.gds:layer=69/20
  ndevm intersect atlas.nii.gz:label=15 mask.npy -o overlap.nii.gz
  ndevm intersect atlas.nii.gz mask.npy:threshold=1 --each-label -o masked.nii.gz")]
    Intersect(boolean::Operands),
    /// Take all other solids from the first
    #[command(after_help = "Examples:
  ndevm subtract block.csv notch.csv -o notched.stl
  ndevm subtract truth.nii.gz guess.nii.gz -o missed.nii.gz")]
    Subtract(boolean::Operands),
    /// Keep what lies in an odd number of the solids
    #[command(after_help = "Examples:
  ndevm xor truth.nii.gz guess.nii.gz -o disputed.nii.gz
  ndevm xor block.csv notch.csv --json")]
    Xor(boolean::Operands),
    /// Tell how two solids differ; the exit status is 1 if they do
    Compare(compare::Compare),
    /// List the labels that touch, with the area between them
    Adjacency(adjacency::Adjacency),
    /// List the connected components, or keep some of them
    Components(components::Components),
    /// Count the vertices, edges, faces and higher elements, or write them out
    Boundary(boundary::Boundary),
    /// Tell whether and where a solid is not manifold, and count its types of vertex
    Classify(classify::Classify),
    /// Grow a solid by a box or a ball
    #[command(after_help = "Space is unbounded, so nothing is clipped at the file's edge.
Labels grow into empty cells only: the nearer takes a cell, and of two equally near the lower.

Examples:
  ndevm dilate mask.nii.gz --by 2,2,0 -o margin.nii.gz
  ndevm dilate atlas.nii.gz --each-label --ball 3mm -o grown.nii.gz
  ndevm dilate block.csv --by 0.5")]
    Dilate(morphology::Operand),
    /// Shrink a solid by a box or a ball
    #[command(after_help = "All beyond the file's edge is empty, so erosion eats from there too.

Examples:
  ndevm erode mask.nii.gz --by 1 -o core.nii.gz
  ndevm erode chip.gds --layer 68/20 --by 70")]
    Erode(morphology::Operand),
    /// Erode, then dilate: remove the parts no wider than a box
    #[command(after_help = "Examples:
  ndevm open chip.gds --layer 68/20 --by 70 -o wide.gds
  ndevm open rock.tif --label 0 --by 2")]
    Open(morphology::Operand),
    /// Dilate, then erode: fill the gaps no wider than a box
    #[command(after_help = "Examples:
  ndevm close mask.nii.gz --by 1 -o closed.nii.gz
  ndevm close chip.gds --layer 68/20 --by 70")]
    Close(morphology::Operand),
    /// Fill a solid's cavities
    Fill(fill::Fill),
    /// Cut a solid across an axis, which leaves one dimension less
    Section(section::Section),
    /// Tell whether a point lies inside, on the boundary or outside
    Contains(contains::Contains),
    /// Measure frames as a 4D solid, whole or in a sliding window
    Video(video::Video),
    /// Draw a solid, its labels or where two differ, as a PNG or SVG picture
    Render(render::Render),
    /// Print completions for a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<ExitCode> {
        match self {
            Self::Info(command) => command.run(session)?,
            Self::Convert(command) => command.run(session)?,
            Self::Union(operands) => operands.run(Operation::Union, session)?,
            Self::Intersect(operands) => operands.run(Operation::Intersection, session)?,
            Self::Subtract(operands) => operands.run(Operation::Difference, session)?,
            Self::Xor(operands) => operands.run(Operation::SymmetricDifference, session)?,
            Self::Compare(command) => return command.run(session),
            Self::Components(command) => command.run(session)?,
            Self::Dilate(operand) => operand.run(Morph::Dilate, session)?,
            Self::Erode(operand) => operand.run(Morph::Erode, session)?,
            Self::Open(operand) => operand.run(Morph::Open, session)?,
            Self::Close(operand) => operand.run(Morph::Close, session)?,
            Self::Fill(command) => command.run(session)?,
            Self::Adjacency(command) => command.run(session)?,
            Self::Section(command) => command.run(session)?,
            Self::Contains(command) => command.run(session)?,
            Self::Boundary(command) => command.run(session)?,
            Self::Render(command) => command.run(session)?,
            Self::Classify(command) => command.run(session)?,
            Self::Video(command) => command.run(session)?,
            Self::Completions(command) => command.run()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
