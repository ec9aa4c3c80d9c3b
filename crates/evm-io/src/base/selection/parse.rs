//! The values of selectors that have no type of their own.

use evm_core::Order;

use crate::base::error::{Error, Result};
use crate::base::grid::units;

pub(super) fn parse_shape(value: &str) -> Result<Vec<u64>> {
    let sides = value.split(['x', 'X', '×', ',']).map(|side| side.trim().parse().ok());
    sides.map(|side| side.filter(|&side| side > 0)).collect::<Option<_>>().ok_or_else(|| {
        Error::selection(format!("a shape is positive numbers, such as 512x512x100, not `{value}`"))
    })
}

pub(super) fn parse_spacing(value: &str) -> Result<Vec<f64>> {
    let steps = value.split([',', '+', 'x', '×']).map(|step| step.trim().parse().ok());
    let is_sound = |step: &f64| step.is_normal() && *step > 0.0;
    steps.map(|step| step.filter(is_sound)).collect::<Option<_>>().ok_or_else(|| {
        Error::selection(format!(
            "a spacing is positive numbers without a unit, such as 0.5,0.5,2, not `{value}`"
        ))
    })
}

pub(super) fn parse_units(value: &str) -> Result<Vec<String>> {
    let is_sound = |unit: &&str| unit.starts_with(char::is_alphabetic);
    let units = value.split([',', '+']).map(|unit| Some(unit.trim()).filter(is_sound));
    units.map(|unit| unit.map(str::to_owned)).collect::<Option<_>>().ok_or_else(|| {
        Error::selection(format!("a unit is a word, such as mm, um or nm, not `{value}`"))
    })
}

pub(super) fn parse_order(value: &str) -> Result<Order> {
    match value.trim().to_ascii_lowercase().as_str() {
        "c" => Ok(Order::RowMajor),
        "f" | "fortran" => Ok(Order::ColumnMajor),
        _ => Err(Error::selection(format!(
            "order is f (axis 0 varies fastest) or c (the last axis does), not `{value}`"
        ))),
    }
}

pub(super) fn parse_switch(key: &str, value: &str) -> Result<bool> {
    match value.to_ascii_lowercase().as_str() {
        "" | "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err(Error::selection(format!("{key} is true or false, not `{value}`"))),
    }
}

pub(super) fn parse_index(key: &str, value: &str) -> Result<usize> {
    let refusal = |_| Error::selection(format!("{key} is a number from 0, not `{value}`"));
    value.trim().parse().map_err(refusal)
}

pub(super) fn parse_micrometres(value: &str) -> Result<f64> {
    let (amount, unit) = value.split_at(value.trim_end_matches(char::is_alphabetic).len());
    let length = amount.trim().parse::<f64>().ok().zip(units::ratio(unit, "um"));
    length.map(|(amount, ratio)| amount * ratio).filter(|length| *length > 0.0).ok_or_else(|| {
        Error::selection(format!(
            "step is a positive whole number, or a length such as 5nm, not `{value}`"
        ))
    })
}
