//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ndevm::{
    AlignOptions, Axes, Boxes, Connectivity, Format, Keep, Layer, SampleType, Selection, Slanted,
    Style, Value,
};

use crate::Result;

#[derive(Args)]
#[command(next_help_heading = "General")]
pub struct GlobalArgs {
    /// Print one JSON object instead of a table
    #[arg(long, global = true)]
    pub json: bool,
    /// Use at most N threads [default: all]
    #[arg(long, global = true, value_name = "N", value_parser = parse_positive::<NonZeroUsize>)]
    pub threads: Option<NonZeroUsize>,
}

pub fn parse_positive<N: FromStr>(text: &str) -> Result<N> {
    Ok(text.parse().map_err(|_| "not a whole number from 1 up, or too large")?)
}

pub fn parse_axis(text: &str) -> Result<usize> {
    let named = ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(text));
    Ok(named.or(text.trim().parse().ok()).ok_or("an axis is a number from 0, or x, y or z")?)
}

#[derive(Args)]
#[command(next_help_heading = "Selectors (for one input alone, write FILE:key=value,key=value)")]
pub struct SelectArgs {
    /// Keep the labels apart: the values of a raster other than zero, or those of --label-column
    #[arg(long, conflicts_with_all = ["threshold", "invert", "segment"])]
    pub each_label: bool,
    /// Keep cells of value V or more [default: keep cells that are not zero]
    #[arg(long, value_name = "V", allow_hyphen_values = true, conflicts_with = "label")]
    threshold: Option<Value>,
    /// Keep cells of value V, of the colour '#rrggbb', or of any value in a list such as 1,2,5..9
    #[arg(long, value_name = "V", allow_hyphen_values = true, value_parser = parse_selector("label"))]
    label: Option<Selection>,
    /// Keep the other cells of the file's extent
    #[arg(long)]
    invert: bool,
    /// Keep this layer and datatype of a layout, such as 68/20, or the union of several: 68/20,69/*
    #[arg(long, value_name = "L/D", value_parser = parse_selector("layer"))]
    layer: Option<Selection>,
    /// Flatten this cell of a layout [default: the only top cell]
    #[arg(long, value_name = "NAME")]
    cell: Option<String>,
    /// Leave out a layout's shapes that are not axis-aligned, or make staircases of them
    #[arg(long, value_name = "skip|steps")]
    slanted: Option<Slanted>,
    /// The size of those stairs, in database units or as in 5nm
    #[arg(long, value_name = "N", value_parser = parse_selector("step"))]
    step: Option<Selection>,
    /// Leave out references to cells that a layout lacks
    #[arg(long, value_name = "skip", value_parser = parse_selector("missing-cells"))]
    missing_cells: Option<Selection>,
    /// Read this channel of a picture or a volume, from 0
    #[arg(long, value_name = "K")]
    channel: Option<usize>,
    /// Read this image of a TIFF that holds several, from 0
    #[arg(long, value_name = "K")]
    series: Option<usize>,
    /// Keep this segment of a 3D Slicer segmentation
    #[arg(long, value_name = "NAME")]
    segment: Option<String>,
    /// Read this array of an .npz archive
    #[arg(long, value_name = "NAME")]
    array: Option<String>,
    /// The cells of a .raw file, such as 512x512x100; axis 0 varies fastest, unless FILE:order=c
    #[arg(long, value_name = "AxBx...", value_parser = parse_selector("shape"))]
    shape: Option<Selection>,
    /// The type of those cells, such as uint8, int16be or float32
    #[arg(long = "type", visible_alias = "dtype", value_name = "TYPE")]
    sample_type: Option<SampleType>,
    /// The bytes before those cells
    #[arg(long, value_name = "N")]
    offset: Option<u64>,
    /// Reorder the axes: new axis k is the old one at place k
    #[arg(long, value_name = "210|reverse")]
    axes: Option<Axes>,
    /// The size of a cell, in place of the file's: one for all axes, or one for each after --axes
    #[arg(long, value_name = "S[,S...]", value_parser = parse_selector("spacing"))]
    spacing: Option<Selection>,
    /// The unit of that size, such as mm or um; it converts nothing
    #[arg(long, value_name = "U[,U...]", value_parser = parse_selector("unit"))]
    unit: Option<Selection>,
    /// A table's columns, by name or by number from 1: a box's first half, then its second
    #[arg(long, value_name = "A,B,...", value_parser = parse_selector("columns"))]
    columns: Option<Selection>,
    /// Those halves are min and max, min and size, or centre and size [default: as the header says]
    #[arg(long, value_name = "corners|size|centre")]
    boxes: Option<Boxes>,
    /// A table's maxima are the last cell, not one past it
    #[arg(long)]
    inclusive: bool,
    /// The column that labels a table's rows, for --each-label
    #[arg(long, value_name = "NAME")]
    label_column: Option<String>,
    /// Read this sheet of an .xlsx workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

/// For a selector whose value has no type of its own.
fn parse_selector(key: &'static str) -> impl Fn(&str) -> Result<Selection> + Clone {
    move |text| {
        let mut selection = Selection::default();
        selection.set(key, text)?;
        Ok(selection)
    }
}

impl SelectArgs {
    pub fn selection(&self) -> Selection {
        let parsed = [
            &self.shape,
            &self.spacing,
            &self.unit,
            &self.columns,
            &self.label,
            &self.layer,
            &self.step,
            &self.missing_cells,
        ]
        .into_iter()
        .flatten();
        let mut selection = parsed.fold(Selection::default(), |all, one| all.or(one));
        selection.boxes = self.boxes;
        selection.inclusive = self.inclusive.then_some(true);
        selection.label_column = self.label_column.clone();
        selection.sheet = self.sheet.clone();
        selection.axes = self.axes.clone();
        selection.keep = self.threshold.map(Keep::Threshold).or(selection.keep);
        (selection.channel, selection.series) = (self.channel, self.series);
        selection.invert = self.invert.then_some(true);
        selection.cell = self.cell.clone();
        selection.slanted = self.slanted;
        selection.segment = self.segment.clone();
        selection.array = self.array.clone();
        selection.sample_type = self.sample_type;
        selection.offset = self.offset;
        selection
    }
}

/// For commands that read several solids.
#[derive(Args)]
pub struct OperandArgs {
    /// Combine coordinates as they are, even if the files' grids differ
    #[arg(long)]
    pub ignore_grid: bool,
    /// Combine in physical coordinates, so that spacings may differ; nothing is resampled
    #[arg(long, conflicts_with = "ignore_grid")]
    pub world: bool,
    #[command(flatten)]
    pub select: SelectArgs,
}

impl OperandArgs {
    pub fn alignment(&self) -> AlignOptions {
        let mut options = AlignOptions::default();
        (options.ignore_grid, options.world) = (self.ignore_grid, self.world);
        options
    }
}

/// How a solid is written, wherever the file's name comes from.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct WriteArgs {
    /// Grow the input's grid, so that a raster holds the whole solid
    #[arg(long)]
    pub fit: bool,
    /// The layer of GDSII output [default: the one that was read, or 1/0]
    #[arg(long, value_name = "L/D")]
    pub output_layer: Option<Layer>,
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

/// For commands whose result suits a spreadsheet.
#[derive(Args)]
pub struct CsvArg {
    /// Print CSV instead of a table
    #[arg(long)]
    pub csv: bool,
}

/// For commands whose list may be very long.
#[derive(Args)]
pub struct ListArgs {
    /// List only the first N [default: 20 in a table, else all]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    #[command(flatten)]
    pub csv: CsvArg,
}

impl ListArgs {
    /// How many rows to print at most.
    pub fn rows(&self, style: Style) -> usize {
        self.top.unwrap_or(if style == Style::Table { 20 } else { usize::MAX })
    }
}

/// The library judges a number once the dimension is known.
pub fn parse_connectivity(text: &str) -> Result<Connectivity> {
    let counted = || Connectivity::new(text.parse().ok()?).ok();
    match text {
        "face" => Ok(Connectivity::FACE),
        "full" => Ok(Connectivity::FULL),
        _ => Ok(counted().ok_or("write face, full or a number from 1 to the dimension")?),
    }
}

/// How many axes a solid needs for `connectivity`.
pub fn axes_named_by(connectivity: Connectivity) -> usize {
    if connectivity == Connectivity::FULL { 0 } else { connectivity.in_dimension(usize::MAX) }
}

/// Refuses an unknown extension before any work is done.
pub fn parse_output() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| Format::for_output(&path).map(|_| path))
}

/// Likewise refuses a format that cannot hold labels.
pub fn parse_raster() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| -> Result<_> {
        if Format::for_output(&path).is_ok_and(Format::is_raster) {
            return Ok(path);
        }
        let rasters = Format::all().filter(|format| format.is_raster() && format.can_write());
        let known: Vec<_> = rasters.flat_map(Format::extensions).collect();
        Err(format!("labels need a raster: .{}", known.join(", .")).into())
    })
}
