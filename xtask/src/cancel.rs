//! `cargo xtask bench-cancel`: how long a cancelled call takes to return.

use std::io::sink;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use evm_testkit::{Rng, random_boxes};
use ndevm::{Connectivity, Context, ErrorKind, Hyperbox, Order, Solid};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// About how many extreme vertices each operand has
    #[arg(long, default_value_t = 10_000_000)]
    vertices: usize,
    /// At how many moments, evenly spread over its time, each operation is cancelled
    #[arg(long, default_value_t = 6)]
    moments: u32,
}

type Make = fn(usize, &mut Rng) -> ndevm::Result<Solid>;
type Work<'a> = &'a (dyn Fn() -> ndevm::Result<()> + Sync);

pub fn run(&Arguments { vertices, moments }: &Arguments) -> Result<()> {
    let kinds: [(&str, Make); 3] =
        [("3D noise", noise), ("2D boxes", boxes::<2>), ("3D boxes", boxes::<3>)];
    println!("| work | on | vertices | whole, ms | longest wait, ms |\n|---|---|--:|--:|--:|");
    for (kind, make) in kinds {
        let rng = &mut Rng::new(1);
        // The results of some are tens of times as large as their solid.
        let (a, b, small) = (make(vertices, rng)?, make(vertices, rng)?, make(vertices / 8, rng)?);
        let save = |solid: &Solid, name| {
            let mut file = Vec::new();
            solid.write_to(&mut file, name, &Default::default()).map(|_| file)
        };
        let read = |file: &[u8], name| ndevm::read_from(file, name, &Default::default()).map(drop);
        let (table, stored) = (save(&a, "a.csv")?, save(&a, "a.evm")?);
        let outline = if a.dimension() == 2 { "a.geojson" } else { "a.stl" };
        let all: [(&str, &Solid, Work); 11] = [
            ("read a table", &a, &|| read(&table, "a.csv")),
            ("read .evm", &a, &|| read(&stored, "a.evm")),
            ("write .evm", &a, &|| save(&a, "a.evm").map(drop)),
            ("union", &a, &|| a.union(&b).map(drop)),
            ("dilate", &a, &|| a.dilate(2).map(drop)),
            ("info", &a, &|| a.info().map(drop)),
            ("largest component", &a, &|| {
                a.components(Connectivity::FACE)?.largest().to_solid().map(drop)
            }),
            ("boundary", &small, &|| small.boundary().map(drop)),
            ("classify", &small, &|| small.classify().map(drop)),
            ("mesh or polygons", &small, &|| {
                small.write_to(sink(), outline, &Default::default()).map(drop)
            }),
            ("render", &small, &|| small.render_to(sink(), "a.png", &Default::default()).map(drop)),
        ];
        for (name, solid, work) in all {
            let start = Instant::now();
            work()?;
            let (whole, mut longest) = (start.elapsed(), Duration::ZERO);
            for moment in 0..moments {
                longest = longest.max(wait(work, whole * (2 * moment + 1) / (2 * moments))?);
            }
            let (whole, longest) = (whole.as_millis(), longest.as_millis());
            println!("| {name} | {kind} | {} | {whole} | {longest} |", solid.vertex_count());
        }
    }
    Ok(())
}

/// How long `work` goes on once it is cancelled `after` its start.
fn wait(work: Work, after: Duration) -> Result<Duration> {
    let flag = Arc::new(AtomicBool::new(false));
    let context = Context::new().with_cancel(flag.clone());
    thread::scope(|scope| {
        let canceller = scope.spawn(|| {
            thread::sleep(after);
            flag.store(true, Ordering::Relaxed);
            Instant::now()
        });
        let (outcome, end) = (context.run(work), Instant::now());
        match (outcome, canceller.join()) {
            (Err(error), _) if error.kind() != ErrorKind::Cancelled => Err(error.into()),
            (_, cancelled) => Ok(end.saturating_duration_since(cancelled.unwrap_or(end))),
        }
    })
}

/// A cube whose cells are each filled or not by chance, so that half its points are extreme.
fn noise(vertices: usize, rng: &mut Rng) -> ndevm::Result<Solid> {
    let side = (2.0 * vertices as f64).cbrt() as usize;
    let cells: Vec<_> = (0..side.pow(3)).map(|_| rng.chance(0.5)).collect();
    Solid::from_cells(&[side; 3], Order::RowMajor, &cells, |&filled| filled)
}

fn boxes<const N: usize>(vertices: usize, rng: &mut Rng) -> ndevm::Result<Solid> {
    let corners = |each: Hyperbox<i64, N>| (each.min(), each.max());
    Solid::from_boxes(N, random_boxes::<N>(vertices >> N, rng).into_iter().map(corners))
}
