//! `ndevm contains`

use std::path::PathBuf;

use clap::Args;
use evm_core::{AnyEvm, Hyperbox, Location};
use serde_json::json;

use crate::Result;
use crate::arguments::SelectArgs;
use crate::coordinates::{Coordinate, Number};
use crate::dispatch::{Shift, to_evm, typed};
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

/// Among integers, a point lies where all does that is between the whole points around it.
fn locate<T: Coordinate, const N: usize>(solid: &AnyEvm, point: &[Number]) -> Result<Location> {
    let (mut below, mut above) = ([T::default(); N], [T::default(); N]);
    for (axis, &number) in point.iter().enumerate() {
        let Some(around) = T::around(number, Shift::of(solid)) else {
            return Ok(Location::Outside);
        };
        [below[axis], above[axis]] = around;
    }
    let solid = to_evm::<T, N>(solid)?;
    if below == above {
        return Ok(solid.locate(below)?);
    }
    let location = solid.locate_box(&Hyperbox::new(below, above)?).location();
    Ok(location.expect("no boundary crosses a cell"))
}
