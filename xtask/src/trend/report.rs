//! The fits as a table and as JSON, and the samples as CSV.

use anyhow::Result;
use serde_json::json;

use super::fit::PowerLaw;
use super::subjects::{Form, Operation};
use super::{Samples, Series};

/// Table 8 of the paper: n, a in nanoseconds, b and R² of boundary extraction in Java.
const PAPER: [(usize, [f64; 3]); 4] = [
    (2, [484.02, 1.4313, 0.9866]),
    (3, [27_391.0, 1.1214, 0.9962]),
    (4, [33_300.0, 1.1744, 0.9835]),
    (5, [34_957.0, 1.2047, 0.9658]),
];

pub struct Trend<'a> {
    pub series: Series,
    pub samples: &'a [(f64, f64)],
    pub law: PowerLaw,
    /// The reference's time over this form's, on the largest solid.
    speed_up: Option<f64>,
    paper: Option<[f64; 3]>,
}

/// The series that can be fitted.
pub fn trends(all: &Samples) -> Vec<Trend<'_>> {
    let mut trends = Vec::new();
    for (&series, samples) in all {
        let Some(law) = PowerLaw::fit(samples.iter().copied()) else { continue };
        let plain = all.get(&Series { form: Form::Reference, ..series });
        let times = plain.and_then(|plain| plain.last().zip(samples.last()));
        let speed_up =
            times.filter(|_| series.form == Form::Tuned).map(|(plain, own)| plain.1 / own.1);
        let paper = PAPER.iter().find(|row| row.0 == series.dimension).map(|row| row.1);
        let paper = paper.filter(|_| series.operation == Operation::Boundary);
        trends.push(Trend { series, samples, law, speed_up, paper });
    }
    trends
}

pub fn table(trends: &[Trend<'_>]) -> String {
    let mut text = String::from(
        "t = a·x^b nanoseconds for x extreme vertices; the speed-up is on the largest solid\n\n\
         operation       source  n  form               a      b  95% interval      R²  speed-up  \
         paper's a, b, R²\n",
    );
    for Trend { series, law, speed_up, paper, .. } in trends {
        let Series { operation, source, dimension, form } = series;
        let PowerLaw { a, b, b_interval: [low, high], r_squared } = law;
        let speed_up = speed_up.map(|ratio| format!("{ratio:.1}×")).unwrap_or_default();
        let paper = paper.map(|[a, b, r]| format!("{a}, {b}, {r}")).unwrap_or_default();
        let row = format!(
            "{operation:14}  {source:6}  {dimension}  {form:9}  {a:9.2}  {b:.3}  \
             {low:.3}–{high:.3}   {r_squared:.4}  {speed_up:>8}  {paper}"
        );
        text += row.trim_end();
        text.push('\n');
    }
    text
}

pub fn json(trends: &[Trend<'_>]) -> Result<String> {
    let entry = |trend: &Trend<'_>| {
        json!({
            "operation": trend.series.operation.to_string(),
            "source": trend.series.source.to_string(),
            "dimension": trend.series.dimension,
            "form": trend.series.form.to_string(),
            "solids": trend.samples.len(),
            "fit": trend.law,
            "speed_up": trend.speed_up,
            "paper": trend.paper.map(|[a, b, r]| json!({ "a": a, "b": b, "r_squared": r })),
        })
    };
    Ok(serde_json::to_string_pretty(&trends.iter().map(entry).collect::<Vec<_>>())? + "\n")
}

pub fn csv(all: &Samples) -> String {
    let mut text = String::from("operation,source,dimension,form,extreme_vertices,nanoseconds\n");
    for (Series { operation, source, dimension, form }, samples) in all {
        for (vertices, time) in samples {
            text += &format!("{operation},{source},{dimension},{form},{vertices},{time}\n");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::plot;
    use super::super::subjects::Source;
    use super::*;

    #[test]
    fn every_output_shows_the_fit() {
        let series = |form| Series {
            operation: Operation::Boundary,
            source: Source::Cells,
            dimension: 2,
            form,
        };
        let samples = Samples::from([
            (series(Form::Tuned), vec![(10.0, 30.0), (20.0, 60.0), (40.0, 120.0)]),
            (series(Form::Reference), vec![(10.0, 100.0), (20.0, 400.0), (40.0, 1600.0)]),
        ]);
        let trends = trends(&samples);
        assert!(
            table(&trends).contains("3.00  1.000  1.000–1.000   1.0000     13.3×  484.02, 1.4313")
        );
        assert!(csv(&samples).ends_with("boundary,cells,2,reference,40,1600\n"));
        let fits: serde_json::Value = serde_json::from_str(&json(&trends).unwrap()).unwrap();
        assert!((fits[1]["fit"]["b"].as_f64().unwrap() - 2.0).abs() < 1e-9);
        assert!(plot::svg(&trends).unwrap().contains("2D reference, b = 2.00"));
    }
}
