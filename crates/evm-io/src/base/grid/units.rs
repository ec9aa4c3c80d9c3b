//! Units of length and of time.

/// Each by its names, in picometres, so that most ratios are exact.
const LENGTHS: &[(&[&str], f64)] = &[
    (&["km"], 1e15),
    (&["m", "meter", "meters", "metre", "metres"], 1e12),
    (&["cm", "centimeter", "centimeters", "centimetre", "centimetres"], 1e10),
    (&["mm", "millimeter", "millimeters", "millimetre", "millimetres"], 1e9),
    (&["um", "µm", "μm", "micron", "microns", "micrometer", "micrometers", "micrometre"], 1e6),
    (&["nm", "nanometer", "nanometers", "nanometre", "nanometres"], 1e3),
    (&["angstrom", "Å", "\u{212b}"], 1e2),
    (&["pm"], 1.0),
    (&["inch", "in", "inches"], 2.54e10),
];

/// Likewise, in nanoseconds.
const TIMES: &[(&[&str], f64)] = &[
    (&["h", "hr", "hour"], 3.6e12),
    (&["min"], 6e10),
    (&["s", "sec", "second", "seconds"], 1e9),
    (&["ms", "msec"], 1e6),
    (&["us", "µs", "μs"], 1e3),
    (&["ns"], 1.0),
];

/// How many of the unit `to` make one of `from`, if they measure the same thing.
pub(crate) fn ratio(from: &str, to: &str) -> Option<f64> {
    let within = |table: &[(&[&str], f64)]| {
        let size = |unit| Some(table.iter().find(|(names, _)| names.contains(&unit))?.1);
        Some(size(from)? / size(to)?)
    };
    (from == to).then_some(1.0).or_else(|| within(LENGTHS)).or_else(|| within(TIMES))
}

/// [`ratio`], where an unknown unit is taken to be the other one.
pub(crate) fn assumed_ratio(from: &str, to: &str) -> Option<f64> {
    if from.is_empty() || to.is_empty() { Some(1.0) } else { ratio(from, to) }
}
