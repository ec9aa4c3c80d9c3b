//! `ndevm union`, `intersect`, `subtract` and `xor`

use std::path::PathBuf;

use clap::Args;
use evm_bool::Boolean;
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
        let shift = Shift::of(&solids[0]);
        let result: Result<_> = progress::during("combining", |_| {
            typed!(solids[0], |T, N| apply::<T, N>(operation, solids))
        });
        session.deliver(&Model::new(shift.restore(&result?), grid)?.with_usual_type(), &self.output)
    }
}

fn apply<T: Coord, const N: usize>(operation: Operation, solids: Vec<AnyEvm>) -> Result<AnyEvm> {
    let mut typed: Vec<Evm<T, N>> = Vec::new();
    for solid in solids {
        typed.push(to_evm(&solid)?);
    }
    Ok(match operation {
        Operation::Union => Evm::union_all(typed),
        Operation::Intersect => Evm::intersection_all(typed).unwrap_or_default(),
        Operation::Subtract => typed.remove(0).difference(&Evm::union_all(typed)),
        Operation::Xor => Evm::symmetric_difference_all(typed),
    }
    .into())
}
