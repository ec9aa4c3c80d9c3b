//! `ndevm union`, `intersect`, `subtract` and `xor`

use std::path::PathBuf;

use clap::Args;
use ndevm::{Labels, Operation, Solid};

use crate::arguments::{OperandArgs, OutputArgs};
use crate::session::Session;
use crate::subject::Subject;
use crate::{Result, console, output};

#[derive(Args)]
pub struct Operands {
    /// Two or more solids of one dimension
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    operands: OperandArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Operands {
    pub fn run(self, operation: Operation, session: &Session) -> Result<()> {
        if self.files.len() < 2 {
            return Err("a Boolean needs two or more files; `info` and `convert` take one".into());
        }
        output::prepare(session, &self.output.output)?;
        let result = if self.operands.select.each_label {
            Subject::Labels(self.of_labels(operation, session)?)
        } else {
            let solids = session.read_operands(&self.files, &self.operands)?;
            let combine = || Solid::combine_all(operation, solids);
            Subject::Solid(match operation {
                // It never has more vertices than its operands.
                Operation::SymmetricDifference => session.during("combining", combine)?,
                _ => session.budgeted("combining", combine)?,
            })
        };
        output::deliver(session, &result, &self.output)
    }

    /// Goes label by label, but a later operand that is one solid holds for every label.
    fn of_labels(&self, operation: Operation, session: &Session) -> Result<Labels> {
        let options = session.read_options(&self.operands.select);
        let mut for_solids = options.clone();
        (for_solids.selection.keep, for_solids.selection.labels) = (None, None);
        for_solids.selection.label_column = None;
        let (mut all, mut are_solids) = (Vec::new(), Vec::new());
        for file in self.files.chunks(1) {
            let is_solid = !all.is_empty() && !ndevm::has_labels(&file[0], &options)?;
            all.push(match is_solid {
                true => session.read_all(file, &for_solids)?[0].to_label()?,
                false => session.read_labels(file, &options)?.remove(0),
            });
            are_solids.push(is_solid);
        }
        let all = session.align_labels(&all, &self.operands)?;
        let mut result = all[0].clone();
        for ((other, is_solid), file) in all.iter().zip(are_solids).zip(&self.files).skip(1) {
            if let ([label], false, 2..) = (other.labels(), is_solid, all[0].len()) {
                let file = file.display();
                console::warn(format_args!(
                    "{file}: it holds only for the label {label}; {file}:threshold=1 makes it a mask for all"
                ));
            }
            result = session.budgeted("combining", || match is_solid {
                true => result.combine_each(operation, &other.to_solid()?),
                false => result.combine(operation, other),
            })?;
        }
        Ok(result)
    }
}
