//! What every command works under: its limits, its style of report, and the files that it has read.

use std::cell::{Cell, RefCell};
use std::io::stdin;
use std::path::{Path, PathBuf};

use ndevm::{
    AlignOptions, Context, Format, Hint, Input, Labels, Limits, ReadOptions, Report, Selection,
    Slanted, Solid, Style,
};

use crate::arguments::{CsvArg, OperandArgs, SelectArgs};
use crate::console::{self, printable, warn, warn_all};
use crate::progress::Line;
use crate::{Result, process};

/// What messages call it.
const STANDARD_INPUT: &str = "standard input";

pub struct Session {
    pub json: bool,
    pub limits: Limits,
    /// Whether the command compares solids or writes one, where labels may be expected to count.
    pub minds_labels: Cell<bool>,
    context: Context,
    inputs: RefCell<Vec<PathBuf>>,
}

impl Session {
    pub fn new(json: bool, limits: Limits, context: Context) -> Self {
        Self { json, limits, minds_labels: false.into(), context, inputs: RefCell::default() }
    }

    /// Does `work` within the limits on memory and threads, and shows how far it is.
    pub fn during<R>(&self, task: &str, work: impl FnOnce() -> ndevm::Result<R>) -> Result<R> {
        let (context, _line) = Line::start(task, self.context.clone());
        context.run(work).map_err(|error| match error.typed_hint() {
            Some(Hint::RaiseLimit { name: "memory", .. }) => {
                format!("{}: {}", printable(task), process::over_memory()).into()
            }
            _ => error.into(),
        })
    }

    /// The same, for work whose result may explode and so keeps to the limit on vertices too.
    pub fn budgeted(
        &self,
        task: &str,
        work: impl FnOnce() -> ndevm::Result<Solid>,
    ) -> Result<Solid> {
        let vertices = self.limits.vertices.try_into().unwrap_or(usize::MAX);
        self.during(task, || Context::new().with_max_vertices(vertices).run(work))
    }

    pub fn style(&self, csv: &CsvArg) -> Result<Style> {
        match (self.json, csv.csv) {
            (true, true) => Err("--json and --csv exclude each other".into()),
            (true, false) => Ok(Style::Json),
            (false, true) => Ok(Style::Csv),
            (false, false) => Ok(Style::Table),
        }
    }

    /// Prints the result of a command that has no `--csv`.
    pub fn print(&self, report: &dyn Report) -> Result<()> {
        console::print(report, self.style(&CsvArg { csv: false })?)
    }

    pub fn print_measures(&self, solid: &Solid) -> Result<()> {
        self.print(&self.during("measuring", || solid.info())?)
    }

    /// Reads one `FILE` or `FILE:key=value` argument.
    pub fn read(&self, argument: &Path, select: &SelectArgs) -> Result<Solid> {
        self.read_with_axes(argument, select, 0)
    }

    /// The same, for a command whose flags name so many `axes`, which are kept even at length 1.
    pub fn read_with_axes(
        &self,
        argument: &Path,
        select: &SelectArgs,
        axes: usize,
    ) -> Result<Solid> {
        let mut options = self.read_options(select);
        options.least_axes = Some(axes);
        Ok(self.read_all(&[argument.to_owned()], &options)?.remove(0))
    }

    /// Reads solids that are to be combined, and puts them on the grid that they share.
    pub fn read_operands(&self, arguments: &[PathBuf], flags: &OperandArgs) -> Result<Vec<Solid>> {
        let solids = self.read_all(arguments, &self.read_options(&flags.select))?;
        let mut options = AlignOptions::default();
        (options.ignore_grid, options.world) = (flags.ignore_grid, flags.world);
        let aligned = self.during("aligning", || ndevm::align(&solids, &options))?;
        for (aligned, read) in aligned.iter().zip(solids) {
            warn_all(&aligned.warnings()[read.warnings().len()..]);
        }
        Ok(aligned)
    }

    fn read_all(&self, arguments: &[PathBuf], options: &ReadOptions) -> Result<Vec<Solid>> {
        let inputs = arguments.iter().map(Input::parse).collect::<ndevm::Result<Vec<_>>>()?;
        let (piped, files): (Vec<_>, Vec<_>) =
            arguments.iter().partition(|name| is_standard_input(name));
        if piped.len() > 1 {
            return Err("standard input can be read only once".into());
        }
        let solids = self.during(&reading(&inputs), || {
            let mut solids = ndevm::read_all(files, options)?;
            if let Some(place) = arguments.iter().position(|name| is_standard_input(name)) {
                solids.insert(place, ndevm::read_from(stdin(), STANDARD_INPUT, options)?);
            }
            Ok(solids)
        })?;
        self.inputs.borrow_mut().extend(inputs.iter().map(|input| input.path.clone()));
        solids.iter().map(Solid::warnings).for_each(warn_all);
        let formats: Vec<_> = solids.iter().filter_map(Solid::format).collect();
        warn_of_idle(&options.selection, &formats);
        let mut selections = inputs.iter().map(|input| input.selection.or(&options.selection));
        if selections.clone().any(|selection| selection.keys().any(|key| key == "step"))
            && !selections.any(|selection| selection.slanted == Some(Slanted::Steps))
        {
            warn("--step has no effect without --slanted steps");
        }
        Ok(solids)
    }

    pub fn read_labels(&self, argument: &Path, select: &SelectArgs) -> Result<Labels> {
        let (task, options) = (reading(&[Input::parse(argument)?]), self.read_options(select));
        let labels = self.during(&task, || match is_standard_input(argument) {
            true => ndevm::read_labels_from(stdin(), STANDARD_INPUT, &options),
            false => ndevm::read_labels_with(argument, &options),
        })?;
        warn_all(labels.warnings());
        warn_of_idle(&options.selection, &[labels.format()]);
        Ok(labels)
    }

    fn read_options(&self, select: &SelectArgs) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.selection, options.limits) = (select.selection(), self.limits.clone());
        options.warn_of_flattening = self.minds_labels.get();
        options
    }

    /// Whether `path` leads to a file that was read.
    pub fn has_read(&self, path: &Path) -> bool {
        let Ok(file) = path.canonicalize() else { return false };
        self.inputs.borrow().iter().flat_map(std::fs::canonicalize).any(|input| input == file)
    }
}

/// A file of that name wins, as it does over selectors.
fn is_standard_input(name: &Path) -> bool {
    name == "-" && !name.exists()
}

fn warn_of_idle(flags: &Selection, formats: &[&Format]) {
    for key in flags.keys().filter(|key| !formats.iter().any(|format| format.takes_selector(key))) {
        warn(format_args!("--{key} fits none of the inputs and has no effect"));
    }
}

/// What the progress line says while `inputs` are read.
fn reading(inputs: &[Input]) -> String {
    match inputs {
        [input] => format!("reading {}", input.path.display()),
        _ => format!("reading {} inputs", inputs.len()),
    }
}
