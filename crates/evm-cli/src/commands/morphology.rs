//! `ndevm dilate`, `erode`, `open` and `close`

use std::path::PathBuf;

use clap::Args;
use evm_bool::{Budget, StructuringBox};
use evm_core::{AnyEvm, CoordType, Evm};
use evm_io::{Grid, Model};

use crate::arguments::{OutputArgs, SelectArgs};
use crate::coordinates::{Coordinate, Number};
use crate::dispatch::{Shift, to_evm, typed};
use crate::session::Session;
use crate::{Result, output, progress};

#[derive(Clone, Copy)]
pub enum Operation {
    Dilate,
    Erode,
    Open,
    Close,
}

#[derive(Args)]
pub struct Operand {
    /// The solid
    file: PathBuf,
    /// The box from -R to R, in cells or database units: one radius, or one for each axis
    #[arg(long, required = true, value_name = "R[,R...]", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, value_parser = parse_radius, action = clap::ArgAction::Set)]
    by: Vec<Number>,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    output: OutputArgs,
}

fn parse_radius(text: &str) -> Result<Number> {
    let radius: Number = text.parse()?;
    if radius.to_f64() < 0.0 {
        return Err("a radius cannot be negative; `erode` shrinks and `dilate` grows".into());
    }
    Ok(radius)
}

impl Operand {
    pub fn run(self, operation: Operation, session: &Session) -> Result<()> {
        output::check(&self.output.output)?;
        let (mut solid, grid) = session.read(&self.file, &self.select)?.into_parts();
        let (axes, radii) = (solid.dimension(), self.by.len());
        if radii != 1 && radii != axes {
            return Err(format!("--by has {radii} radii, but the solid is {axes}D").into());
        }
        if !solid.coord_type().is_float() && !self.by.iter().all(|radius| radius.is_whole()) {
            let refusal =
                |error| format!("a fraction in --by needs a solid of floats, but {error}");
            solid = solid.cast(CoordType::F64).map_err(refusal)?;
            if grid != Grid::default() {
                session.warn("--by counts cells or database units, so its fraction splits them");
            }
        }
        let budget = session.budget();
        let result: Result<_> = progress::during("moving the boundary", |_| {
            typed!(solid, |T, N| apply::<T, N>(operation, &solid, &self.by, budget))
        });
        let result = Shift::of(&solid).restore(&result?);
        session.deliver(&Model::new(result, grid)?.with_usual_type(), &self.output)
    }
}

fn apply<T: Coordinate, const N: usize>(
    operation: Operation,
    solid: &AnyEvm,
    radii: &[Number],
    budget: Budget,
) -> Result<AnyEvm> {
    let solid: Evm<T, N> = to_evm(solid)?;
    let mut by = [T::default(); N];
    for (radius, &number) in by.iter_mut().zip(radii.iter().cycle()) {
        [*radius, _] = T::around(number, Shift::None).ok_or("--by does not fit in 127 bits")?;
    }
    let by = StructuringBox::radii(by)?;
    let result = match operation {
        Operation::Dilate => budget.dilate(&solid, &by),
        Operation::Erode => budget.erode(&solid, &by),
        Operation::Open => budget.open(&solid, &by),
        Operation::Close => budget.close(&solid, &by),
    };
    Ok(result.map_err(evm_io::Error::from)?.into())
}
