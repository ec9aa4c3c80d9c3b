//! What every command does around its own work: reading, writing and reporting.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use evm_core::AnyEvm;
use evm_io::{
    Atlas, Format, Grid, Input, Limits, Loaded, Model, Progress, ReadOptions, Selection, Slanted,
    Warning, WriteOptions,
};
use serde_json::Value;

use crate::arguments::{CsvArg, GlobalArgs, OperandArgs, OutputArgs, SelectArgs, WriteArgs};
use crate::dispatch::MAX_DIMENSION;
use crate::report::Style;
use crate::{Result, measures, progress, report};

pub struct Session {
    json: bool,
    limits: Limits,
}

impl Session {
    pub fn new(global: &GlobalArgs) -> Result<Self> {
        if let Some(threads) = global.threads {
            // It is a limit, and thousands of idle threads would only slow the work.
            let most = std::thread::available_parallelism().map_or(1, usize::from).max(16);
            rayon::ThreadPoolBuilder::new().num_threads(threads.get().min(most)).build_global()?;
        }
        let mut limits = Limits::default();
        limits.dimension = MAX_DIMENSION;
        for (name, value) in &global.limit {
            limits.set(name, *value)?;
        }
        if limits.dimension > MAX_DIMENSION {
            return Err(format!("ndevm works in 1 to {MAX_DIMENSION} dimensions").into());
        }
        Ok(Self { json: global.json, limits })
    }

    pub fn limits(&self) -> Limits {
        self.limits.clone()
    }

    pub fn warn(&self, warning: impl Display) {
        // A warning that cannot be shown is no reason to stop.
        let _ = writeln!(std::io::stderr(), "warning: {warning}");
    }

    pub fn warn_all(&self, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.warn(warning));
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
        Ok(self.load(argument, select)?.model)
    }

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
        Ok(evm_io::align(named, operands.ignore_grid)?)
    }

    fn read_all(&self, inputs: &[Input], select: &SelectArgs) -> Result<Vec<Loaded>> {
        let all = progress::during(&reading(inputs), |progress| {
            evm_io::read_all(inputs, &self.read_options(select, progress))
        })?;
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

    pub fn write(&self, path: &Path, model: &Model, write: &WriteArgs) -> Result<()> {
        self.write_with(path, write, &|options| evm_io::write(path, model, options))
    }

    /// Runs a writer with the options of the command line, and shows its progress and warnings.
    pub fn write_with(
        &self,
        path: &Path,
        write: &WriteArgs,
        writer: &dyn Fn(&WriteOptions) -> evm_io::Result<Vec<Warning>>,
    ) -> Result<()> {
        if write.output_layer.is_some() && !Format::for_output(path)?.takes_selector("layer") {
            self.warn("--output-layer has no effect on a format without layers");
        }
        let mut options = WriteOptions::default();
        options.fit = write.fit;
        options.layer = write.output_layer;
        options.limits = self.limits.clone();
        let warnings = progress::during(&format!("writing {}", path.display()), |progress| {
            options.progress = progress;
            writer(&options)
        })?;
        self.warn_all(&warnings);
        Ok(())
    }

    /// Writes a result if `-o` asks for it, and prints its measures otherwise or for `--json`.
    pub fn deliver(&self, model: &Model, output: &OutputArgs) -> Result<()> {
        self.deliver_to(output.output.as_deref(), model, &output.write)
    }

    pub fn deliver_to(&self, path: Option<&Path>, model: &Model, write: &WriteArgs) -> Result<()> {
        let Some(path) = path else { return self.print_measures(model) };
        self.write(path, model, write)?;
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
        [input] => format!("reading {}", input.path.file_name().unwrap_or_default().display()),
        _ => format!("reading {} inputs", inputs.len()),
    }
}
