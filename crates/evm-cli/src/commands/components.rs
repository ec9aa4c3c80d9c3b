//! `ndevm components`

use std::cmp::Ordering;
use std::path::PathBuf;

use clap::Args;
use evm_core::{AnyEvm, Coord, Quantity};
use evm_io::{LabelRaster, Model};
use evm_topo::{Component, Connectivity, Topology};
use serde_json::{Value, json};

use crate::arguments::{
    ConnectivityArg, ListArgs, SelectArgs, WriteArgs, parse_output, parse_raster,
};
use crate::coordinates::{self, Number};
use crate::dispatch::{Shift, to_evm, typed};
use crate::measures::quantity;
use crate::output::{self, Outputs};
use crate::report::{self, List};
use crate::session::Session;
use crate::{Result, progress};

#[derive(Args)]
#[command(after_help = "Examples:
  ndevm components rock.tif --label 0 --connectivity full
  ndevm components mask.nii.gz --min-content 100 -o clean.nii.gz
  ndevm components cells.png --labels numbered.tif --csv > cells.csv")]
pub struct Components {
    /// The solid to take apart
    file: PathBuf,
    /// What joins cells: a shared facet, any shared point, or a difference on up to K axes
    #[arg(long, value_name = "face|full|K", default_value = "face")]
    connectivity: ConnectivityArg,
    /// Keep only components of content N or more
    #[arg(long, value_name = "N")]
    min_content: Option<Number>,
    /// Keep only the largest component
    #[arg(long)]
    largest: bool,
    #[command(flatten)]
    list: ListArgs,
    #[command(flatten)]
    select: SelectArgs,
    /// Write the components that are kept, as one solid
    #[arg(short, long, value_name = "OUT", value_parser = parse_output(), help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write a raster in which the largest component has the value 1, the next 2, and so on
    #[arg(long, value_name = "OUT", value_parser = parse_raster(), help_heading = "Output")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    write: WriteArgs,
}

impl Components {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.list.csv)?;
        if self.labels.is_some() && self.labels == self.output {
            return Err("--labels and --output name the same file".into());
        }
        output::check(self.output.iter().chain(&self.labels))?;
        let model = session.read(&self.file, &self.select)?;
        let (axes, shift) = (model.solid().dimension(), Shift::of(model.solid()));
        if self.labels.is_some() && shift != Shift::None {
            return Err("--labels writes a raster, which needs coordinates within 64 bits".into());
        }
        let connectivity = self.connectivity.checked(axes)?;
        let (parts, kept) = progress::during("finding components", |_| -> Result<_> {
            let parts = parts_of(model.solid(), connectivity)?;
            let kept = self.kept(&*parts);
            Ok((parts, kept))
        })?;
        let mut outputs = Outputs::new(session, &self.write);
        if let Some(path) = &self.labels {
            outputs = outputs.with(path, &|file, options| {
                let mut raster = LabelRaster::new(axes, model.grid().clone())?;
                kept.iter().try_for_each(|&index| parts.number(index, &mut raster))?;
                raster.write_to(file, path, options)
            })?;
        }
        if let Some(path) = &self.output {
            let mut is_kept = vec![false; parts.count()];
            kept.iter().for_each(|&index| is_kept[index] = true);
            let solid = Model::new(shift.restore(&parts.union(&is_kept)), model.grid().clone())?;
            outputs = outputs.with_model(path, &solid.with_usual_type())?;
        }
        outputs.commit()?;
        let mut head = json!({"count": kept.len()});
        if self.largest || self.min_content.is_some() {
            head["dropped"] = json!(parts.count() - kept.len());
        }
        let rows = self.list.rows(kept.len(), style, &mut head);
        let row = |(&index, label): (&usize, usize)| {
            let content = quantity(&parts.content(index));
            let bounds = shift.restore_numbers(parts.bounds(index));
            json!({"label": label, "content": content, "bounds": bounds})
        };
        let items = &mut kept.iter().zip(1..).take(rows).map(row);
        let pattern = json!({"label": 0, "content": 0, "bounds": coordinates::any_bounds(axes)});
        report::print(&head, &mut [List::new("components", items).like(pattern)], style)
    }

    /// The indices of the components that stay, largest first.
    fn kept(&self, parts: &dyn Parts) -> Vec<usize> {
        let is_enough = |content: Quantity| {
            self.min_content.is_none_or(|least| match least.to_u128().map(Quantity::from) {
                Some(least) => content >= least,
                None => content.to_f64() >= least.to_f64(),
            })
        };
        let most = if self.largest { 1 } else { usize::MAX };
        let order = parts.largest_first().into_iter().take(most);
        order.take_while(|&index| is_enough(parts.content(index))).collect()
    }
}

/// Components without their types, so that the work on them is compiled once.
trait Parts {
    fn count(&self) -> usize;
    fn largest_first(&self) -> Vec<usize>;
    fn content(&self, index: usize) -> Quantity;
    fn bounds(&self, index: usize) -> Value;
    fn union(&self, is_kept: &[bool]) -> AnyEvm;
    fn number(&self, index: usize, raster: &mut LabelRaster) -> evm_io::Result<()>;
}

fn parts_of(solid: &AnyEvm, connectivity: Connectivity) -> Result<Box<dyn Parts>> {
    typed!(solid, |T, N| Ok(Box::new(to_evm::<T, N>(solid)?.components_with(connectivity))))
}

impl<T: Numbered, const N: usize> Parts for evm_topo::Components<T, N> {
    fn count(&self) -> usize {
        self.len()
    }

    fn largest_first(&self) -> Vec<usize> {
        by_falling_content(self.iter().map(|part| part.content()).collect())
    }

    fn content(&self, index: usize) -> Quantity {
        self.get(index).map_or(0.into(), |part| part.content())
    }

    fn bounds(&self, index: usize) -> Value {
        self.get(index).map(|part| coordinates::bounds(part.bounds())).into()
    }

    fn union(&self, is_kept: &[bool]) -> AnyEvm {
        self.select(|part| is_kept[part.index()]).into()
    }

    fn number(&self, index: usize, raster: &mut LabelRaster) -> evm_io::Result<()> {
        self.get(index).map_or(Ok(()), |part| T::push(part, raster).map(drop))
    }
}

/// How a component becomes a label: integers need not build its solid.
trait Numbered: Coord {
    fn push<const N: usize>(
        part: Component<Self, N>,
        raster: &mut LabelRaster,
    ) -> evm_io::Result<u32>;
}

impl Numbered for i128 {
    fn push<const N: usize>(
        part: Component<Self, N>,
        raster: &mut LabelRaster,
    ) -> evm_io::Result<u32> {
        raster.push_boxes(part.boxes())
    }
}

impl Numbered for f64 {
    fn push<const N: usize>(
        part: Component<Self, N>,
        raster: &mut LabelRaster,
    ) -> evm_io::Result<u32> {
        raster.push_solid(&part.to_evm().into())
    }
}

/// The order of `Components::largest_first`, without a copy of the sort for each type.
fn by_falling_content(contents: Vec<Quantity>) -> Vec<usize> {
    let mut order: Vec<_> = (0..contents.len()).collect();
    order.sort_by(|&a, &b| contents[b].partial_cmp(&contents[a]).unwrap_or(Ordering::Equal));
    order
}
