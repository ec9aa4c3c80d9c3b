//! `ndevm contains`

use std::path::PathBuf;

use clap::Args;
use evm_core::{AnyEvm, Evm, Location};
use serde_json::json;

use crate::Result;
use crate::arguments::SelectArgs;
use crate::coordinates::{Coordinate, Number};
use crate::dispatch::typed;
use crate::session::Session;

#[derive(Args)]
#[command(
    after_help = "Whole coordinates are the corners of cells: cell [3, 4] has its centre at 3.5,4.5.

Examples:
  ndevm contains atlas.nii.gz --label 15 --point 120.5,200.5,150.5
  ndevm contains rules.csv --point 167772161,443,6 --json"
)]
pub struct Contains {
    /// The solid
    file: PathBuf,
    /// The point, with a coordinate for each axis
    #[arg(long, required = true, value_name = "X,Y,...", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, action = clap::ArgAction::Set)]
    point: Vec<Number>,
    #[command(flatten)]
    select: SelectArgs,
}

impl Contains {
    pub fn run(self, session: &Session) -> Result<()> {
        let model = session.read(&self.file, &self.select)?;
        let (axes, given) = (model.solid().dimension(), self.point.len());
        if given != axes {
            return Err(format!("--point is {given}D, but the solid is {axes}D").into());
        }
        let solid = model.solid();
        let location: Result<Location> = typed!(solid, |T, N| locate::<T, N>(solid, &self.point));
        session.print(&json!({"location": location?.to_string()}))
    }
}

fn locate<T: Coordinate, const N: usize>(solid: &AnyEvm, point: &[Number]) -> Result<Location> {
    let mut solid: Evm<T, N> = solid.to_evm()?;
    let (mut scaled, mut factors) = ([T::default(); N], [T::default(); N]);
    for (axis, &number) in point.iter().enumerate() {
        let (coordinate, factor) = as_fraction(number, T::TYPE.is_float());
        (scaled[axis], factors[axis]) =
            (T::floor_of(coordinate), T::floor_of(Number::Whole(factor)));
    }
    if factors != [T::floor_of(Number::Whole(1)); N] {
        solid = solid.scale(factors)?;
    }
    Ok(solid.locate(scaled)?)
}

/// A numerator and denominator. Among integers, any point between two acts as their middle does.
fn as_fraction(number: Number, is_float: bool) -> (Number, i128) {
    match number {
        Number::Real(real) if !is_float && real.fract() != 0.0 => {
            (Number::Whole(2 * i128::floor_of(number) + 1), 2)
        }
        _ => (number, 1),
    }
}
