//! `ndevm classify`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use evm_core::{AnyEvm, Coord, Evm};
use evm_topo::{ClassifiedElement, Classify as _, VertexType};
use serde_json::{Value, json};

use crate::arguments::{ListArgs, SelectArgs};
use crate::dispatch::{Shift, to_evm, typed};
use crate::report::{self, List};
use crate::session::Session;
use crate::{Result, coordinates, progress};

#[derive(Args)]
#[command(after_help = "Above 3D, `manifold` means that no test fails, which is not a proof.

Examples:
  ndevm classify model.vox
  ndevm classify mask.nii.gz --csv > pinches.csv")]
pub struct Classify {
    /// The solid
    file: PathBuf,
    #[command(flatten)]
    list: ListArgs,
    #[command(flatten)]
    select: SelectArgs,
}

impl Classify {
    pub fn run(self, session: &Session) -> Result<()> {
        let style = session.style(&self.list.csv)?;
        let model = session.read(&self.file, &self.select)?;
        let (solid, axes) = (model.solid(), model.solid().dimension());
        let found: Result<_> =
            progress::during("classifying", |_| typed!(solid, |T, N| survey::<T, N>(solid)));
        let Survey { vertices, types, pinches } = found?;
        let mut head = json!({
            "manifold": pinches.count() == 0,
            "vertices": vertices,
            "extreme_vertices": solid.vertex_count(),
        });
        if let Some(types) = types {
            head["vertex_types"] = Value::Object(
                types.into_iter().map(|(name, count)| (name.to_string(), count.into())).collect(),
            );
        }
        let mut counts = vec![0; axes - 1];
        (0..pinches.count()).for_each(|index| counts[pinches.dimension(index)] += 1);
        head["non_manifold_counts"] = json!(counts);
        let rows = self.list.rows(pinches.count(), style, &mut head);
        let row = |index| {
            let bounds = Shift::of(solid).restore_numbers(pinches.bounds(index));
            json!({"dimension": pinches.dimension(index), "bounds": bounds})
        };
        let pattern = json!({"dimension": 0, "bounds": coordinates::any_bounds(axes)});
        let items = &mut (0..rows).map(row);
        report::print(&head, &mut [List::new("non_manifold", items).like(pattern)], style)
    }
}

struct Survey {
    vertices: usize,
    types: Option<BTreeMap<VertexType, usize>>,
    pinches: Box<dyn Pinches>,
}

fn survey<T: Coord, const N: usize>(solid: &AnyEvm) -> Result<Survey> {
    let solid: Evm<T, N> = to_evm(solid)?;
    let types = solid.vertex_types();
    let vertices = match &types {
        Some(types) => types.values().sum(),
        None => solid.classified_vertices().len(),
    };
    Ok(Survey { vertices, types, pinches: Box::new(solid.non_manifold_elements()) })
}

/// The non-manifold elements without their types, so that the report is compiled once.
trait Pinches {
    fn count(&self) -> usize;
    fn dimension(&self, index: usize) -> usize;
    fn bounds(&self, index: usize) -> Value;
}

impl<T: Coord, const N: usize> Pinches for Vec<ClassifiedElement<T, N>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn dimension(&self, index: usize) -> usize {
        self[index].dimension()
    }

    fn bounds(&self, index: usize) -> Value {
        coordinates::bounds(self[index].bounds())
    }
}
