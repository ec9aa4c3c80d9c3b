//! `ndevm section`

use std::path::PathBuf;

use clap::Args;
use evm_core::AnyEvm;
use evm_io::{Grid, Model};

use crate::arguments::{OutputArgs, SelectArgs, parse_axis};
use crate::coordinates::{Coordinate, Number};
use crate::dispatch::{Shift, to_evm, typed};
use crate::session::Session;
use crate::{Result, output};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm section brain.nii.gz --threshold 128 --axis 2 --at 80 -o slice.png
  ndevm section series.nii.gz --axis 3 --at 0 -o first.nii.gz")]
pub struct Section {
    /// The solid to cut
    file: PathBuf,
    /// The axis to cut across, numbered from 0; x, y and z stand for 0, 1 and 2
    #[arg(long, value_name = "A", value_parser = parse_axis)]
    axis: usize,
    /// Cut just above this coordinate: on a grid, through the cells of index C
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    at: Number,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Section {
    pub fn run(self, session: &Session) -> Result<()> {
        output::check(&self.output.output)?;
        let (solid, grid) = session.read(&self.file, &self.select)?.into_parts();
        if solid.dimension() == 1 {
            return Err("a section of a 1D solid has no axes; `contains` tests a point".into());
        }
        let shift = Shift::of(&solid);
        let section: Result<AnyEvm> = typed!(solid, [2 3 4 5 6 7 8], |T, N| {
            // Beyond all coordinates there is nothing, but the axis must still exist.
            let (solid, at) = match T::around(self.at, shift) {
                Some([at, _]) => (to_evm::<T, N>(&solid)?, at),
                None => Default::default(),
            };
            Ok(solid.section_at::<{ N - 1 }>(self.axis, at)?.into())
        });
        let (section, axis, cell) = (shift.restore(&section?), self.axis, self.at.to_f64().floor());
        if let Some(range) = grid.extent.as_ref().map(|extent| &extent[axis])
            && section.is_empty()
            && !(range.start as f64..range.end as f64).contains(&cell)
        {
            let (first, last) = (range.start, range.end - 1);
            session.warn(format_args!(
                "--at misses the grid: axis {axis} has cells {first} to {last}"
            ));
        }
        session
            .deliver(&Model::new(section, slice(grid, axis, cell))?.with_usual_type(), &self.output)
    }
}

/// The grid of the cells of index `cell` on `axis`, which keep their place in the world.
fn slice(mut grid: Grid, axis: usize, cell: f64) -> Grid {
    grid.extent.as_mut().map(|extent| extent.remove(axis));
    grid.spacing.as_mut().map(|spacing| spacing.remove(axis));
    grid.units.as_mut().map(|units| units.remove(axis));
    if let Some(affine) = &mut grid.affine {
        let step = affine.steps.remove(axis);
        affine.origin = std::array::from_fn(|row| affine.origin[row] + cell * step[row]);
    }
    grid
}
