//! The report of `info`, which every command that makes a solid prints too.

use evm_core::{Coord, Evm, Quantity};
use evm_io::{Grid, Model};
use evm_measure::{ContactRange, Measure, Measures};
use serde_json::{Value, json};

use crate::Result;
use crate::dispatch::typed;
use crate::report::number;

pub fn report(model: &Model) -> Result<Value> {
    let solid = model.solid();
    typed!(solid, |T, N| {
        let solid: Evm<T, N> = solid.to_evm()?;
        untyped_report(model, bounds(&solid), &solid.measures())
    })
}

/// Kept apart from the typed code, which is compiled sixteen times.
fn untyped_report(model: &Model, bounds: Value, measures: &Measures) -> Result<Value> {
    let per_axis = |contacts: Vec<Quantity>| contacts.iter().map(quantity).collect::<Vec<_>>();
    let mut report = json!({
        "dimension": model.solid().dimension(),
        "extreme_vertices": model.solid().vertex_count(),
        "bounds": bounds,
        "content": quantity(&measures.content()),
        "boundary_content": quantity(&measures.boundary_content()),
        "contacts": measures.contacts().as_ref().map(quantity),
        "contacts_per_axis": measures.contacts_per_axis().map(per_axis),
        "compactness": {
            "discrete": measures.discrete_compactness(ContactRange::default()),
            "classical": measures.classical_compactness(),
        },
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

pub fn bounds<T: Coord, const N: usize>(solid: &Evm<T, N>) -> Value {
    // `Debug` gives a huge float an exponent, where `Display` would spell out its zeros.
    let point = |point: [T; N]| Value::from_iter(point.map(|x| number(format_args!("{x:?}"))));
    solid
        .bounds()
        .map(|bounds| json!({"min": point(bounds.min()), "max": point(bounds.max())}))
        .into()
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
