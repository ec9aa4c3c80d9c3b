//! What every command does around its own work: reading, writing and reporting.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use evm_core::AnyEvm;
use evm_io::{Grid, Input, Limits, Loaded, Model, ReadOptions, WriteOptions};
use rayon::prelude::*;
use serde_json::Value;

use crate::arguments::{GlobalArgs, OperandArgs, OutputArgs, SelectArgs, WriteArgs};
use crate::dispatch::MAX_DIMENSION;
use crate::progress::Bars;
use crate::{Result, measures, report};

pub struct Session {
    json: bool,
    limits: Limits,
    bars: Bars,
}

impl Session {
    pub fn new(global: &GlobalArgs) -> Result<Self> {
        if let Some(threads) = global.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global()?;
        }
        let mut limits = Limits::default();
        limits.dimension = MAX_DIMENSION;
        for (name, value) in &global.limit {
            limits.set(name, *value)?;
        }
        if limits.dimension > MAX_DIMENSION {
            return Err(format!("ndevm works in 1 to {MAX_DIMENSION} dimensions").into());
        }
        Ok(Self { json: global.json, limits, bars: Bars::default() })
    }

    pub fn warn(&self, warning: impl Display) {
        // A warning that cannot be shown is no reason to stop.
        let _ = writeln!(std::io::stderr(), "warning: {warning}");
    }

    pub fn print(&self, report: &Value) -> Result<()> {
        report::print(report, self.json)
    }

    /// Reads one `FILE` or `FILE:key=value` argument.
    pub fn read(&self, argument: &Path, select: &SelectArgs) -> Result<Model> {
        Ok(self.read_all(&[Input::parse(argument)?], select)?.remove(0))
    }

    /// Reads solids that are to be combined, and finds the grid that they share.
    pub fn read_operands(
        &self,
        arguments: &[PathBuf],
        operands: &OperandArgs,
    ) -> Result<(Vec<AnyEvm>, Grid)> {
        let inputs = arguments.iter().map(Input::parse).collect::<evm_io::Result<Vec<_>>>()?;
        let models = self.read_all(&inputs, &operands.select)?;
        let named = inputs.iter().map(|input| input.path.as_path()).zip(&models);
        Ok(evm_io::align(named, operands.ignore_grid)?)
    }

    fn read_all(&self, inputs: &[Input], select: &SelectArgs) -> Result<Vec<Model>> {
        let results: Vec<_> = inputs.par_iter().map(|input| self.load(input, select)).collect();
        let all = results.into_iter().collect::<Result<Vec<_>>>()?;
        all.iter().flat_map(|loaded| &loaded.warnings).for_each(|warning| self.warn(warning));
        for key in select.selection().keys() {
            if !all.iter().any(|loaded| loaded.format.takes_selector(key)) {
                self.warn(format_args!("--{key} fits none of the inputs and has no effect"));
            }
        }
        Ok(all.into_iter().map(|loaded| loaded.model).collect())
    }

    fn load(&self, input: &Input, select: &SelectArgs) -> Result<Loaded> {
        let mut options = ReadOptions::default();
        options.selection = select.selection();
        options.limits = self.limits.clone();
        options.progress = self.bars.track("reading", &input.path);
        Ok(evm_io::read(input.clone(), &options)?)
    }

    pub fn write(&self, path: &Path, model: &Model, write: &WriteArgs) -> Result<()> {
        let mut options = WriteOptions::default();
        options.fit = write.fit;
        options.limits = self.limits.clone();
        options.progress = self.bars.track("writing", path);
        let warnings = evm_io::write(path, model, &options)?;
        drop(options);
        warnings.iter().for_each(|warning| self.warn(warning));
        Ok(())
    }

    /// Writes a result if `-o` asks for it, and prints its measures otherwise or for `--json`.
    pub fn deliver(&self, model: &Model, output: &OutputArgs) -> Result<()> {
        self.deliver_to(output.output.as_deref(), model, &output.write)
    }

    pub fn deliver_to(&self, path: Option<&Path>, model: &Model, write: &WriteArgs) -> Result<()> {
        if let Some(path) = path {
            self.write(path, model, write)?;
        }
        if path.is_none() || self.json {
            self.print(&measures::report(model)?)?;
        }
        Ok(())
    }
}
