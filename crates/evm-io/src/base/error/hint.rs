//! What helps against an error or a warning, as data.

use std::fmt;
use std::path::PathBuf;

use super::text::list;

/// What helps against an [`Error`](crate::Error) or a [`Warning`](crate::Warning).
///
/// It prints in the terms of this crate, and with `{:#}` in those of the command `ndevm`. A program
/// with options of its own words the variants that concern them, and prints the rest.
///
/// ```
/// # #[cfg(feature = "table")] {
/// use evm_io::{Hint, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.limits.line_bytes = 4;
/// let error = evm_io::read_from("0,0,4,2".as_bytes(), "box.csv", &options).unwrap_err();
/// assert_eq!(error.typed_hint(), Some(&Hint::RaiseLimit { name: "line_bytes", value: 4 }));
/// let line = error.to_string_with(|hint| match hint {
///     Hint::RaiseLimit { name, .. } => format!("set MAX_{}", name.to_uppercase()),
///     other => other.to_string(),
/// });
/// assert!(line.ends_with("; set MAX_LINE_BYTES"));
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hint {
    /// Raise a limit.
    RaiseLimit {
        /// A field of [`Limits`](crate::Limits), or `memory`. An [`evm_core::Context`] sets that,
        /// and may lower `vertices`.
        name: &'static str,
        /// What it was.
        value: u64,
    },
    /// Set a selector, to say which part of the file is meant.
    Select {
        /// Its key, as in [`Selection::set`](crate::Selection::set).
        key: &'static str,
        /// The values that it may take, where they are known.
        choices: Vec<String>,
    },
    /// A selector matches nothing, and these values would.
    Available {
        /// Its key, as in [`Selection::set`](crate::Selection::set).
        key: &'static str,
        /// What the file has.
        choices: Vec<String>,
    },
    /// The name ends in selectors, which [`Input::parse`](crate::Input::parse) splits off.
    ParseInput {
        /// The name without them.
        path: PathBuf,
        /// They, as `key=value,key=value`.
        selectors: String,
    },
    /// Give or correct the shape, the type and the offset of a file without a header.
    DescribeCells,
    /// Say which columns of a table hold a box, and in which [form](crate::Boxes).
    DescribeBoxes,
    /// Read every label apart.
    EachLabel {
        /// The column of a table that has them.
        column: Option<String>,
    },
    /// Take a threshold of a grey image, or say that its values are labels by selecting them.
    Grey,
    /// Say what becomes of shapes that are not axis-aligned: see [`Slanted`](crate::Slanted).
    AllowSlanted,
    /// Leave out references to cells that a layout lacks.
    SkipMissingCells,
    /// Make the stairs of slanted shapes larger.
    RaiseStep,
    /// Grow the grid to hold the solid: see [`WriteOptions::fit`](crate::WriteOptions::fit).
    Fit,
    /// Combine solids although their grids differ: see [`AlignOptions`](crate::AlignOptions).
    IgnoreGrid,
    /// Combine solids in physical coordinates: see [`AlignOptions`](crate::AlignOptions).
    World,
    /// Either of those two, since a header looks like a default that its writer left.
    WorldOrIgnoreGrid,
    /// Reverse the axes of one solid: see [`Axes`](crate::Axes).
    ReverseAxes,
    /// Give the size of a cell: see [`Selection::spacing`](crate::Selection::spacing).
    GiveSpacing,
    /// Make a film's sliding window shorter.
    ShortenWindow,
    /// Take a section, which has one axis less.
    TakeSection,
    /// Draw the solid, or write it in another format.
    Draw {
        /// Those of formats that hold it, without the dot.
        extensions: &'static [&'static str],
    },
    /// Advice that names no option, and so reads the same everywhere.
    Text(String),
}

impl Hint {
    /// The text in the form, plain or alternate, that `f` asks for.
    pub(super) fn as_asked_by(&self, f: &fmt::Formatter<'_>) -> String {
        if f.alternate() { format!("{self:#}") } else { self.to_string() }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let as_flags = f.alternate();
        let option = |ours: &str, flag: &str| match as_flags {
            true => flag.to_owned(),
            false => format!("`{ours}`"),
        };
        let selector = |key: &str| match key {
            "label" => option("Keep::Label", "--label"),
            "type" => option("Selection::sample_type", "--type"),
            "channel" | "series" => option(&format!("Selection::{key}"), &format!("--{key} K")),
            "layer" => option("Selection::layer", "--layer L/D"),
            "cell" | "array" | "segment" | "label-column" | "sheet" => {
                option(&format!("Selection::{}", key.replace('-', "_")), &format!("--{key} NAME"))
            }
            _ => option(&format!("Selection::{key}"), &format!("--{key}")),
        };
        match self {
            Self::RaiseLimit { name, .. } => {
                let flag = format!("--limit {}=N", name.replace('_', "-"));
                let ours = match *name {
                    "memory" => "Context::with_max_memory".to_owned(),
                    "vertices" => "Limits::vertices` or `Context::with_max_vertices".to_owned(),
                    _ => format!("Limits::{name}"),
                };
                write!(f, "{} raises it", option(&ours, &flag))
            }
            Self::Select { key, .. } => write!(f, "{} picks one", selector(key)),
            Self::Available { key: "label", choices } => {
                write!(f, "the file holds only {}", list(choices))
            }
            Self::Available { key: "cell", choices } => {
                write!(f, "the top cells are {}", list(choices))
            }
            Self::Available { key, choices } => write!(f, "its {key}s are {}", list(choices)),
            Self::ParseInput { path, selectors } => write!(
                f,
                "to select `{selectors}` in {}, pass the name through `Input::parse`",
                path.display()
            ),
            Self::DescribeCells => {
                let [shape, kind, offset] = ["shape", "type", "offset"].map(selector);
                write!(f, "{shape} and {kind} describe the cells, and {offset} skips a header")
            }
            Self::DescribeBoxes => {
                let boxes = option("Selection::boxes", "--boxes corners|size|centre");
                write!(
                    f,
                    "{} picks the columns, and {boxes} says what they are",
                    selector("columns")
                )
            }
            Self::EachLabel { column } => {
                if column.is_none() {
                    let [label, threshold] =
                        [selector("label"), option("Keep::Threshold", "--threshold")];
                    write!(f, "{label} or {threshold} picks some, and ")?;
                }
                f.write_str(&option("read_atlas", "--each-label"))?;
                if let Some(name) = column {
                    let flag = format!("--label-column {name}");
                    write!(f, " with {}", option("Selection::label_column", &flag))?;
                }
                f.write_str(" keeps them apart")
            }
            Self::Grey => write!(
                f,
                "{} makes a solid of a grey scan, and {} takes those values as labels",
                option("Keep::Threshold", "--threshold"),
                option("Selection::labels", "--label FROM..TO")
            ),
            Self::AllowSlanted => write!(
                f,
                "{} leaves them out, and {} makes staircases",
                option("Slanted::Skip", "--slanted skip"),
                option("Slanted::Steps", "--slanted steps")
            ),
            Self::SkipMissingCells => {
                let option = option("Selection::skip_missing_cells", "--missing-cells skip");
                write!(f, "{option} leaves such cells out")
            }
            Self::RaiseStep => write!(f, "a larger {} makes fewer stairs", selector("step")),
            Self::Fit => write!(f, "{} grows the grid", option("WriteOptions::fit", "--fit")),
            Self::IgnoreGrid => {
                let option = option("AlignOptions::ignore_grid", "--ignore-grid");
                write!(f, "{option} combines the coordinates as they are")
            }
            Self::World => {
                let option = option("AlignOptions::world", "--world");
                write!(f, "{option} combines them in physical coordinates")
            }
            Self::WorldOrIgnoreGrid => {
                let [world, ignore] =
                    [Self::World, Self::IgnoreGrid].map(|hint| hint.as_asked_by(f));
                write!(f, "{world}, or if one file has lost its header, {ignore}")
            }
            Self::ReverseAxes => {
                let option = option("Axes::Reverse", "--axes, written FILE:axes=reverse,");
                write!(f, "if the order of the axes is all that differs, {option} turns one around")
            }
            Self::GiveSpacing => {
                let [spacing, unit] = [selector("spacing"), option("Selection::units", "--unit")];
                write!(f, "{spacing} and {unit} give the size of a cell")
            }
            Self::ShortenWindow => write!(f, "{} sets its length", option("length", "--window")),
            Self::TakeSection => {
                write!(f, "{} takes an axis away", option("Evm::section_at", "`ndevm section`"))
            }
            Self::Draw { extensions } => {
                let draw = option("render::write", "`ndevm render`");
                write!(f, "{draw} draws it, and .{} can hold it", extensions.join(", ."))
            }
            Self::Text(advice) => f.write_str(advice),
        }
    }
}
