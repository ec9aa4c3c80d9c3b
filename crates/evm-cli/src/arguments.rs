//! Flags that several commands share.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::Args;
use evm_io::{Format, Keep, Selection, Value};

use crate::Result;

#[derive(Args)]
#[command(next_help_heading = "General")]
pub struct GlobalArgs {
    /// Print one JSON object instead of a table
    #[arg(long, global = true)]
    pub json: bool,
    /// Use at most N threads [default: all]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroU16>,
    /// Change a limit on input and output, such as cells=2000000000000
    #[arg(long, global = true, value_name = "NAME=N", value_parser = parse_limit)]
    pub limit: Vec<(String, u64)>,
}

fn parse_limit(text: &str) -> Result<(String, u64)> {
    let (name, value) = text.split_once('=').ok_or("write NAME=N")?;
    Ok((name.to_owned(), value.parse()?))
}

#[derive(Args)]
#[command(next_help_heading = "Selectors (for one input alone, write FILE:key=value,key=value)")]
pub struct SelectArgs {
    /// Keep cells of value V or more [default: keep cells that are not zero]
    #[arg(long, value_name = "V", allow_hyphen_values = true, conflicts_with = "label")]
    threshold: Option<Value>,
    /// Keep cells of value V, or of the colour #rrggbb
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    label: Option<Value>,
    /// Keep the other cells of the file's extent
    #[arg(long)]
    invert: bool,
}

impl SelectArgs {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.keep = self.threshold.map(Keep::Threshold).or(self.label.map(Keep::Label));
        selection.invert = self.invert.then_some(true);
        selection
    }
}

/// For commands that read several solids.
#[derive(Args)]
pub struct OperandArgs {
    /// Combine coordinates as they are, even if the files' grids differ
    #[arg(long)]
    pub ignore_grid: bool,
    #[command(flatten)]
    pub select: SelectArgs,
}

/// How a solid is written, wherever the file's name comes from.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct WriteArgs {
    /// Grow a raster's grid to hold the whole solid
    #[arg(long)]
    pub fit: bool,
}

/// For commands that make a solid.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write the result, in the format of the extension [default: print its measures]
    #[arg(short, long, value_name = "OUT", value_parser = parse_output())]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub write: WriteArgs,
}

/// Refuses an unknown extension before any work is done.
pub fn parse_output() -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    use clap::builder::{PathBufValueParser, TypedValueParser};
    PathBufValueParser::new().try_map(|path| Format::for_output(&path).map(|_| path))
}
