//! `ndevm union`, `intersect`, `subtract` and `xor`

use std::path::PathBuf;

use clap::Args;
use evm_bool::{Boolean, Budget};
use evm_core::{AnyEvm, Coord, Evm};
use evm_io::Model;

use crate::arguments::{OperandArgs, OutputArgs};
use crate::dispatch::{Shift, to_evm, typed};
use crate::session::Session;
use crate::{Result, output, progress};

#[derive(Clone, Copy)]
pub enum Operation {
    Union,
    Intersect,
    Subtract,
    Xor,
}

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
        output::check(&self.output.output)?;
        let (solids, grid) = session.read_operands(&self.files, &self.operands)?;
        let budget = session.budget();
        let shift = Shift::of(&solids[0]);
        let result: Result<_> = progress::during("combining", |_| {
            typed!(solids[0], |T, N| apply::<T, N>(operation, solids, budget))
        });
        session.deliver(&Model::new(shift.restore(&result?), grid)?.with_usual_type(), &self.output)
    }
}

fn apply<T: Coord, const N: usize>(
    operation: Operation,
    solids: Vec<AnyEvm>,
    budget: Budget,
) -> Result<AnyEvm> {
    let mut typed: Vec<Evm<T, N>> = Vec::new();
    for solid in solids {
        typed.push(to_evm(&solid)?);
    }
    let mut subtract = || {
        let first = typed.remove(0);
        budget.combine(&first, &budget.union_all(&typed)?, evm_bool::Operation::Difference)
    };
    let result = match operation {
        Operation::Subtract => subtract(),
        Operation::Union => budget.union_all(typed),
        Operation::Intersect => budget.intersection_all(typed).map(Option::unwrap_or_default),
        Operation::Xor => Ok(Evm::symmetric_difference_all(typed)),
    };
    Ok(result.map_err(evm_io::Error::from)?.into())
}
