//! `ndevm union`, `intersect`, `subtract` and `xor`

use std::path::PathBuf;

use clap::Args;
use evm_bool::Boolean;
use evm_core::{AnyEvm, Coord, Evm};
use evm_io::Model;

use crate::arguments::{OperandArgs, OutputArgs};
use crate::dispatch::typed;
use crate::session::Session;
use crate::{Result, progress};

#[derive(Clone, Copy)]
pub enum Operation {
    Union,
    Intersect,
    Subtract,
    Xor,
}

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm union atlas.nii.gz:label=15 atlas.nii.gz:label=16 -o both.evm
  ndevm subtract block.csv notch.csv --json")]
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
        let (solids, grid) = session.read_operands(&self.files, &self.operands)?;
        let result: Result<_> = progress::during("combining", |_| {
            typed!(solids[0], |T, N| apply::<T, N>(operation, solids))
        });
        session.deliver(&Model::new(result?, grid)?.with_usual_type(), &self.output)
    }
}

fn apply<T: Coord, const N: usize>(operation: Operation, solids: Vec<AnyEvm>) -> Result<AnyEvm> {
    let mut typed: Vec<Evm<T, N>> = Vec::new();
    for solid in solids {
        typed.push(solid.to_evm()?);
    }
    Ok(match operation {
        Operation::Union => Evm::union_all(typed),
        Operation::Intersect => Evm::intersection_all(typed).unwrap_or_default(),
        Operation::Subtract => typed.remove(0).difference(&Evm::union_all(typed)),
        Operation::Xor => Evm::symmetric_difference_all(typed),
    }
    .into())
}
