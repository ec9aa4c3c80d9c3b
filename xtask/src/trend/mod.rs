//! `cargo xtask bench-trend`: the experiment of Pérez-Aguila 2011, section 6.

mod fit;
mod plot;
mod report;
pub mod subjects;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use evm_testkit::Rng;
use indicatif::ProgressBar;

use crate::workspace;
use subjects::{Form, Operation, Source, Subject};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The paper's protocol: boundaries of 10,000 solids of cells a dimension, up to 7,000 vertices
    #[arg(long, conflicts_with = "large")]
    paper: bool,
    /// From 10,000 to 1,000,000 vertices, without the reference forms
    #[arg(long)]
    large: bool,
    /// The dimensions, from 2 to 8
    #[arg(long, value_delimiter = ',', default_value = "2,3,4,5")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=8))]
    dimensions: Vec<u8>,
    /// What to time [default: the operations that have a reference form]
    #[arg(long, value_delimiter = ',')]
    operations: Option<Vec<Operation>>,
    /// What the solids are made of [default: both]
    #[arg(long, value_delimiter = ',')]
    sources: Option<Vec<Source>>,
    /// Solids for each dimension and source [default: 48, or 33 with --large]
    #[arg(long, value_parser = clap::value_parser!(u32).range(3..))]
    solids: Option<u32>,
    /// The seed of the solids
    #[arg(long, default_value_t = 2011)]
    seed: u64,
    /// Threads for the tuned forms; 0 means all
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// The folder for samples.csv, fits.json and trend.svg [default: target/trend]
    #[arg(long, short)]
    output: Option<PathBuf>,
}

/// What one trendline is fitted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Series {
    operation: Operation,
    source: Source,
    dimension: usize,
    form: Form,
}

/// The extreme vertices and the nanoseconds of each solid of each series.
type Samples = BTreeMap<Series, Vec<(f64, f64)>>;

impl Arguments {
    /// The number of extreme vertices to aim at for each solid.
    fn sizes(&self) -> Vec<usize> {
        if self.paper {
            let count = self.solids.unwrap_or(10_000) as usize;
            return (1..=count).map(|index| (7000 * index).div_ceil(count)).collect();
        }
        let (least, count) = if self.large { (1e4, 33) } else { (1e2, 48) };
        let last = self.solids.unwrap_or(count) - 1;
        let size = |index| least * 100f64.powf(f64::from(index) / f64::from(last));
        (0..=last).map(|index| size(index).round() as usize).collect()
    }

    fn operations(&self) -> &[Operation] {
        use Operation::*;
        self.operations.as_deref().unwrap_or(match self.paper {
            true => &[Boundary],
            false => &[Boundary, Components, Union, Intersection, Difference, Measures],
        })
    }

    fn sources(&self) -> &[Source] {
        let usual = &[Source::Cells, Source::Boxes][..if self.paper { 1 } else { 2 }];
        self.sources.as_deref().unwrap_or(usual)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = arguments.output.clone().unwrap_or_else(|| workspace::target().join("trend"));
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    rayon::ThreadPoolBuilder::new().num_threads(arguments.threads).build_global()?;

    let samples = sample(arguments)?;
    let trends = report::trends(&samples);
    print!("{}", report::table(&trends));
    let files = [
        ("samples.csv", report::csv(&samples)),
        ("fits.json", report::json(&trends)?),
        ("trend.svg", plot::svg(&trends)?),
    ];
    for (name, text) in files {
        let path = folder.join(name);
        std::fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        eprintln!("wrote {}", path.display());
    }
    Ok(())
}

fn sample(arguments: &Arguments) -> Result<Samples> {
    let (sizes, sources) = (arguments.sizes(), arguments.sources());
    let forms = &[Form::Tuned, Form::Reference][..if arguments.large { 1 } else { 2 }];
    let steps = sizes.iter().sum::<usize>() * sources.len() * arguments.dimensions.len();
    let progress = ProgressBar::new(steps as u64);
    progress.set_style(indicatif::ProgressStyle::with_template("{msg} {wide_bar} {percent}%")?);

    let mut samples = Samples::new();
    for dimension in arguments.dimensions.iter().map(|&dimension| usize::from(dimension)) {
        for &source in sources {
            progress.set_message(format!("{dimension}D {source}"));
            // A first run pays for loading the code, so it is made on a solid that does not count.
            let warm_up =
                subjects::generate(dimension, source, sizes[0], &mut Rng::new(!arguments.seed))?;
            for (&operation, &form) in arguments
                .operations()
                .iter()
                .flat_map(|operation| std::iter::repeat(operation).zip(forms))
            {
                drop(warm_up.run(operation, form));
            }
            let mut rng = Rng::new(arguments.seed);
            for &size in &sizes {
                let subject = subjects::generate(dimension, source, size, &mut rng)?;
                for &operation in arguments.operations() {
                    let (vertices, mut expected) = (subject.vertices(operation), None);
                    for &form in forms {
                        let series = Series { operation, source, dimension, form };
                        let Some((time, answer)) = time(&*subject, series) else {
                            continue;
                        };
                        ensure!(
                            *expected.get_or_insert(answer) == answer,
                            "the forms of {operation} disagree on {vertices} vertices of {dimension}D {source}"
                        );
                        let sample = (vertices as f64, time.as_nanos() as f64);
                        samples.entry(series).or_default().push(sample);
                    }
                }
                progress.inc(size as u64);
            }
        }
    }
    progress.finish_and_clear();
    Ok(samples)
}

/// The time of one run, as in the paper, and the digest of the answer. Repeating would flatter the
/// small solids alone, whose branches the processor learns by heart, and so raise the exponent.
fn time(subject: &dyn Subject, series: Series) -> Option<(Duration, u64)> {
    let start = Instant::now();
    let answer = subject.run(series.operation, series.form)?;
    Some((start.elapsed(), answer()))
}
