//! The report of `info`, which every command that makes a solid prints too.

use evm_core::{AnyEvm, Coord, Evm, Quantity};
use evm_io::{Grid, Model};
use evm_measure::{ContactRange, Measure, Measures};
use evm_topo::Topology;
use serde_json::{Value, json};

use crate::dispatch::{Shift, to_evm, typed};
use crate::report::number;
use crate::{Result, coordinates};

/// A solid without its types, so that the threads and the report are compiled once.
trait Measurable: Sync {
    fn corners(&self) -> Value;
    fn all_measures(&self) -> Measures;
    fn component_count(&self) -> usize;
    fn euler(&self) -> i64;
}

impl<T: Coord, const N: usize> Measurable for Evm<T, N> {
    fn corners(&self) -> Value {
        self.bounds().map(coordinates::bounds).into()
    }

    fn all_measures(&self) -> Measures {
        self.measures()
    }

    fn component_count(&self) -> usize {
        self.components().len()
    }

    fn euler(&self) -> i64 {
        self.euler_characteristic()
    }
}

fn measurable(solid: &AnyEvm) -> Result<Box<dyn Measurable>> {
    typed!(solid, |T, N| Ok(Box::new(to_evm::<T, N>(solid)?)))
}

pub fn report(model: &Model) -> Result<Value> {
    let solid = &*measurable(model.solid())?;
    let (components, (measures, euler)) = rayon::join(
        || solid.component_count(),
        || rayon::join(|| solid.all_measures(), || solid.euler()),
    );
    let per_axis = |contacts: Vec<Quantity>| contacts.iter().map(quantity).collect::<Vec<_>>();
    let mut report = json!({
        "dimension": model.solid().dimension(),
        "extreme_vertices": model.solid().vertex_count(),
        "bounds": Shift::of(model.solid()).restore_numbers(solid.corners()),
        "content": quantity(&measures.content()),
        "boundary_content": quantity(&measures.boundary_content()),
        "contacts": measures.contacts().as_ref().map(quantity),
        "contacts_per_axis": measures.contacts_per_axis().map(per_axis),
        "compactness": {
            "discrete": measures.discrete_compactness(ContactRange::default()),
            "classical": measures.classical_compactness(),
        },
        "components": components,
        "euler": euler,
    });
    if let Some(spacing) = &model.grid().spacing {
        report["physical"] = physical(&measures.physical(spacing)?, model.grid());
    }
    Ok(report)
}

/// An integer with all its digits, or a float in its shortest form.
pub fn quantity(amount: &Quantity) -> Value {
    if amount.is_exact() { number(amount) } else { amount.to_f64().into() }
}

fn physical(measures: &Measures, grid: &Grid) -> Value {
    let units: Vec<_> =
        grid.units.iter().flatten().map(|unit| (!unit.is_empty()).then_some(unit)).collect();
    let mut physical = json!({
        "content": quantity(&measures.content()),
        "boundary_content": quantity(&measures.boundary_content()),
        "unit": units.first(),
    });
    if units.iter().any(|unit| *unit != units[0]) {
        physical["units"] = json!(units);
    }
    physical
}
