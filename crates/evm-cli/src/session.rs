//! What every command works under: its limits, its style of report, and the files that it has read.

use std::cell::{Cell, RefCell};
use std::io::stdin;
use std::path::{Path, PathBuf};

use ndevm::{
    Context, Format, Hint, Input, Labels, Limits, ReadOptions, Report, Selection, Slanted, Solid,
    Style,
};

use crate::arguments::{CsvArg, OperandArgs, SelectArgs};
use crate::console::{self, printable, warn, warn_all};
use crate::progress::Line;
use crate::subject::Subject;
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
    pub fn budgeted<R>(&self, task: &str, work: impl FnOnce() -> ndevm::Result<R>) -> Result<R> {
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

    pub fn print_measures(&self, subject: &Subject) -> Result<()> {
        self.print(&*self.during("measuring", || subject.info(&Default::default()))?)
    }

    /// Reads one `FILE` or `FILE:key=value` argument.
    pub fn read(&self, argument: &Path, select: &SelectArgs) -> Result<Subject> {
        self.read_with_axes(argument, select, 0)
    }

    /// The same, for a command whose flags name so many `axes`, which are kept even at length 1.
    pub fn read_with_axes(
        &self,
        argument: &Path,
        select: &SelectArgs,
        axes: usize,
    ) -> Result<Subject> {
        let mut options = self.read_options(select);
        options.least_axes = Some(axes);
        self.read_with(argument, select, &options)
    }

    pub fn read_with(
        &self,
        argument: &Path,
        select: &SelectArgs,
        options: &ReadOptions,
    ) -> Result<Subject> {
        let argument = [argument.to_owned()];
        Ok(match select.each_label {
            true => Subject::Labels(self.read_labels(&argument, options)?.remove(0)),
            false => Subject::Solid(self.read_all(&argument, options)?.remove(0)),
        })
    }

    /// Reads solids that are to be combined, and puts them on the grid that they share.
    pub fn read_operands(&self, arguments: &[PathBuf], flags: &OperandArgs) -> Result<Vec<Solid>> {
        let solids = self.read_all(arguments, &self.read_options(&flags.select))?;
        let aligned = self.during("aligning", || ndevm::align(&solids, &flags.alignment()))?;
        for (aligned, read) in aligned.iter().zip(solids) {
            warn_all(&aligned.warnings()[read.warnings().len()..]);
        }
        Ok(aligned)
    }

    /// Likewise puts labels on one grid.
    pub fn align_labels(&self, all: &[Labels], flags: &OperandArgs) -> Result<Vec<Labels>> {
        let align = || Labels::align(&all.iter().collect::<Vec<_>>(), &flags.alignment());
        let aligned = self.during("aligning", align)?;
        for (aligned, read) in aligned.iter().zip(all) {
            warn_all(&aligned.warnings()[read.warnings().len()..]);
        }
        Ok(aligned)
    }

    /// What `read` makes of the `arguments` that are files, and `piped` of standard input.
    fn read_each<T>(
        &self,
        arguments: &[PathBuf],
        read: impl FnOnce(Vec<&PathBuf>) -> ndevm::Result<Vec<T>>,
        piped: impl FnOnce() -> ndevm::Result<T>,
    ) -> Result<(Vec<T>, Vec<Input>)> {
        let inputs = arguments.iter().map(Input::parse).collect::<ndevm::Result<Vec<_>>>()?;
        let files: Vec<_> = arguments.iter().filter(|name| !is_standard_input(name)).collect();
        if files.len() + 1 < arguments.len() {
            return Err("standard input can be read only once".into());
        }
        let all = self.during(&reading(&inputs), || {
            let mut all = read(files)?;
            if let Some(place) = arguments.iter().position(|name| is_standard_input(name)) {
                all.insert(place, piped()?);
            }
            Ok(all)
        })?;
        self.inputs.borrow_mut().extend(inputs.iter().map(|input| input.path.clone()));
        Ok((all, inputs))
    }

    pub fn read_all(&self, arguments: &[PathBuf], options: &ReadOptions) -> Result<Vec<Solid>> {
        let piped = || ndevm::read_from(stdin(), STANDARD_INPUT, options);
        let (solids, inputs) =
            self.read_each(arguments, |files| ndevm::read_all(files, options), piped)?;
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

    pub fn read_labels(&self, arguments: &[PathBuf], options: &ReadOptions) -> Result<Vec<Labels>> {
        let piped = || ndevm::read_labels_from(stdin(), STANDARD_INPUT, options);
        let (all, _) =
            self.read_each(arguments, |files| ndevm::read_all_labels(files, options), piped)?;
        all.iter().map(Labels::warnings).for_each(warn_all);
        let mut selection = options.selection.clone();
        // It picks among the labels of any format.
        (selection.keep, selection.labels) = (None, None);
        warn_of_idle(&selection, &all.iter().filter_map(Labels::format).collect::<Vec<_>>());
        Ok(all)
    }

    pub fn read_options(&self, select: &SelectArgs) -> ReadOptions {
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
