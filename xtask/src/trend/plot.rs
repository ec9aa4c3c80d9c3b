//! The samples and their trendlines on log-log axes, a panel for each operation and source.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::Trend;
use super::subjects::Form;

const PANEL: (u32, u32) = (640, 420);
/// The most samples drawn for one trendline.
const DOTS: usize = 400;
/// One for each dimension from 2, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub fn svg(trends: &[Trend<'_>]) -> Result<String> {
    let panel_of = |trend: &Trend<'_>| (trend.series.operation, trend.series.source);
    let panels: Vec<_> = trends.chunk_by(|a, b| panel_of(a) == panel_of(b)).collect();
    let (rows, columns) = (panels.len().div_ceil(2).max(1), panels.len().clamp(1, 2));
    let mut text = String::new();
    {
        let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
        let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (area, trends) in page.split_evenly((rows, columns)).iter().zip(panels) {
            draw_panel(area, trends)?;
        }
        page.present()?;
    }
    Ok(text)
}

/// The least and the greatest of the positive `values`.
fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let widen = |(min, max): (f64, f64), value: f64| (min.min(value), max.max(value));
    values.filter(|&value| value > 0.0).fold((f64::INFINITY, 0.0), widen)
}

fn draw_panel(area: &DrawingArea<SVGBackend<'_>, Shift>, trends: &[Trend<'_>]) -> Result<()> {
    let all = || trends.iter().flat_map(|trend| trend.samples);
    let (x, t) = (span(all().map(|sample| sample.0)), span(all().map(|sample| sample.1)));
    let series = trends[0].series;
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{}, random {}", series.operation, series.source), ("sans-serif", 20))
        .margin(14)
        .x_label_area_size(40)
        .y_label_area_size(56)
        // The room on the left is for the legend.
        .build_cartesian_2d(
            (x.0 / 12.0..x.1 * 1.3).log_scale(),
            (t.0 / 2.0..t.1 * 2.0).log_scale(),
        )?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_desc("extreme vertices")
        .y_desc("nanoseconds")
        .x_label_formatter(&|x| format!("{x:.0e}"))
        .y_label_formatter(&|t| format!("{t:.0e}"))
        .draw()?;
    for Trend { series, samples, law, .. } in trends {
        let colour = COLOURS[series.dimension - 2];
        let (dot, line) = match series.form {
            Form::Tuned => (colour.filled(), colour.stroke_width(2)),
            Form::Reference => (colour.mix(0.6).into(), colour.mix(0.6).into()),
        };
        let dots = samples.iter().step_by(samples.len().div_ceil(DOTS)).filter(|dot| dot.0 > 0.0);
        chart.draw_series(dots.map(|&sample| Circle::new(sample, 2, dot)))?;
        let ends = <[f64; 2]>::from(span(samples.iter().map(|sample| sample.0)));
        chart
            .draw_series(LineSeries::new(ends.map(|x| (x, law.at(x))), line))?
            .label(format!("{}D {}, b = {:.2}", series.dimension, series.form, law.b))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], line));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).background_style(WHITE.mix(0.85)).draw()?;
    Ok(())
}
