//! What every command does around its own work: reading, writing and reporting.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use evm_bool::Budget;
use evm_core::{AnyEvm, CoordType};
use evm_io::{
    AlignOptions, Atlas, Format, Grid, Input, Limits, Loaded, Model, Progress, ReadOptions,
    Selection, Slanted, Warning,
};
use serde_json::Value;

use crate::arguments::{CsvArg, OperandArgs, OutputArgs, SelectArgs, WriteArgs};
use crate::output::Outputs;
use crate::report::{Style, printable};
use crate::{Result, hints, measures, progress, report};

pub struct Session {
    json: bool,
    limits: Limits,
    /// The files that were read.
    inputs: RefCell<Vec<PathBuf>>,
}

impl Session {
    pub fn new(json: bool, limits: Limits) -> Self {
        Self { json, limits, inputs: RefCell::default() }
    }

    pub fn limits(&self) -> Limits {
        self.limits.clone()
    }

    pub fn budget(&self) -> Budget {
        Budget::new(self.limits.vertices.try_into().unwrap_or(usize::MAX))
    }

    pub fn warn(&self, warning: impl Display) {
        // A warning that cannot be shown is no reason to stop.
        let _ = writeln!(std::io::stderr(), "warning: {}", printable(&warning.to_string()));
    }

    pub fn warn_all(&self, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.warn(hints::warning(warning)));
    }

    pub fn print(&self, report: &Value) -> Result<()> {
        report::print(report, &mut [], self.style(&CsvArg { csv: false })?)
    }

    fn print_measures(&self, model: &Model) -> Result<()> {
        self.print(&progress::during("measuring", |_| measures::report(model))?)
    }

    pub fn style(&self, csv: &CsvArg) -> Result<Style> {
        match (self.json, csv.csv) {
            (true, true) => Err("--json and --csv exclude each other".into()),
            (true, false) => Ok(Style::Json),
            (false, true) => Ok(Style::Csv),
            (false, false) => Ok(Style::Table),
        }
    }

    /// Reads one `FILE` or `FILE:key=value` argument.
    pub fn read(&self, argument: &Path, select: &SelectArgs) -> Result<Model> {
        let model = self.load(argument, select)?.model;
        // Where a signed type holds the solid, results may reach below zero.
        let is_unsigned = model.solid().coord_type() == CoordType::U128;
        Ok(if is_unsigned { model.with_usual_type() } else { model })
    }

    /// The same, exactly as the file has it.
    pub fn load(&self, argument: &Path, select: &SelectArgs) -> Result<Loaded> {
        Ok(self.read_all(&[Input::parse(argument)?], select)?.remove(0))
    }

    /// Reads solids that are to be combined, and finds the grid that they share.
    pub fn read_operands(
        &self,
        arguments: &[PathBuf],
        operands: &OperandArgs,
    ) -> Result<(Vec<AnyEvm>, Grid)> {
        let inputs = arguments.iter().map(Input::parse).collect::<evm_io::Result<Vec<_>>>()?;
        let all = self.read_all(&inputs, &operands.select)?;
        let named = inputs
            .iter()
            .map(|input| input.path.as_path())
            .zip(all.iter().map(|loaded| &loaded.model));
        let mut options = AlignOptions::default();
        options.ignore_grid = operands.ignore_grid;
        Ok(evm_io::align(named, &options)?)
    }

    fn read_all(&self, inputs: &[Input], select: &SelectArgs) -> Result<Vec<Loaded>> {
        let all = progress::during(&reading(inputs), |progress| {
            evm_io::read_all(inputs, &self.read_options(select, progress))
        })?;
        self.inputs.borrow_mut().extend(inputs.iter().map(|input| input.path.clone()));
        all.iter().for_each(|loaded| self.warn_all(&loaded.warnings));
        let flags = select.selection();
        self.warn_of_idle(&flags, &all.iter().map(|loaded| loaded.format).collect::<Vec<_>>());
        let mut selections = inputs.iter().map(|input| input.selection.or(&flags));
        if selections.clone().any(|selection| selection.step.is_some())
            && !selections.any(|selection| selection.slanted == Some(Slanted::Steps))
        {
            self.warn("--step has no effect without --slanted steps");
        }
        Ok(all)
    }

    pub fn read_atlas(&self, input: Input, select: &SelectArgs) -> Result<Atlas> {
        let atlas = progress::during(&reading(std::slice::from_ref(&input)), |progress| {
            evm_io::read_atlas(input, &self.read_options(select, progress))
        })?;
        self.warn_all(&atlas.warnings);
        self.warn_of_idle(&select.selection(), &[atlas.format]);
        Ok(atlas)
    }

    fn warn_of_idle(&self, flags: &Selection, formats: &[&Format]) {
        for key in
            flags.keys().filter(|key| !formats.iter().any(|format| format.takes_selector(key)))
        {
            self.warn(format_args!("--{key} fits none of the inputs and has no effect"));
        }
    }

    fn read_options(&self, select: &SelectArgs, progress: Progress) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.selection = select.selection();
        options.limits = self.limits.clone();
        options.progress = progress;
        options
    }

    /// Whether `path` leads to a file that was read.
    pub fn has_read(&self, path: &Path) -> bool {
        let Ok(file) = path.canonicalize() else { return false };
        self.inputs.borrow().iter().flat_map(std::fs::canonicalize).any(|input| input == file)
    }

    /// Writes a result if `-o` asks for it, and prints its measures otherwise or for `--json`.
    pub fn deliver(&self, model: &Model, output: &OutputArgs) -> Result<()> {
        self.deliver_to(output.output.as_deref(), model, &output.write)
    }

    pub fn deliver_to(&self, path: Option<&Path>, model: &Model, write: &WriteArgs) -> Result<()> {
        let Some(path) = path else { return self.print_measures(model) };
        Outputs::new(self, write).with_model(path, model)?.commit()?;
        self.confirm(model)
    }

    /// Ends a command that has written a file. It is silent, but `--json` always gets an object.
    pub fn confirm(&self, model: &Model) -> Result<()> {
        if self.json { self.print_measures(model) } else { Ok(()) }
    }
}

/// What the progress line says while `inputs` are read.
fn reading(inputs: &[Input]) -> String {
    match inputs {
        [input] => format!("reading {}", input.path.display()),
        _ => format!("reading {} inputs", inputs.len()),
    }
}
