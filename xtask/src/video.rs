//! The video experiment of the 2010 paper, on generated frames of a mountain in changing weather.

use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use evm_core::reference::VertexList;
use evm_io::video::{self, Classes, Frame};
use evm_measure::{Measure, reference};
use evm_testkit::Rng;
use indicatif::ProgressBar;

const WIDTH: u32 = 320;
const HEIGHT: u32 = 240;
const WINDOW: usize = 4;

/// The extreme vertices of the paper's slowest window, which took 93.6 s.
const PAPER_VERTICES: usize = 388_512;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Windows of four frames in the experiment
    #[arg(long, default_value_t = 520, value_parser = clap::value_parser!(u32).range(1..))]
    windows: u32,
    /// Levels of grey
    #[arg(long, default_value_t = 32)]
    levels: u16,
    /// Timings of the single window, of which the median counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

/// What the experiment keeps of a window.
struct Outcome {
    vertices: usize,
    compactness: f64,
    time: Duration,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let outcomes = experiment(arguments)?;
    print_classes(&outcomes)?;
    let distance = |&index: &usize| outcomes[index].vertices.abs_diff(PAPER_VERTICES);
    let nearest = (0..outcomes.len()).min_by_key(distance).context("there is no window")?;
    single_window(nearest, arguments)
}

fn experiment(arguments: &Arguments) -> anyhow::Result<Vec<Outcome>> {
    let days = 0..arguments.windows as usize + WINDOW - 1;
    let drawing = std::cell::Cell::new(Duration::ZERO);
    let frames = days.map(|day| {
        let (frame, time) = timed(|| frame(day, arguments.levels));
        drawing.set(drawing.get() + time);
        frame
    });
    let mut windows = video::windows(frames, WINDOW.try_into().ok());
    let (progress, mut outcomes) = (ProgressBar::new(arguments.windows.into()), Vec::new());
    while let (Some(window), time) = timed(|| windows.next()) {
        let (window, time) = (window?, time.saturating_sub(drawing.take()));
        let vertices = window.solid().vertex_count();
        outcomes.push(Outcome { vertices, compactness: window.compactness(), time });
        progress.inc(1);
    }
    progress.finish_and_clear();
    Ok(outcomes)
}

fn print_classes(outcomes: &[Outcome]) -> anyhow::Result<()> {
    let compactness = outcomes.iter().map(|outcome| outcome.compactness);
    println!("class  compactness   members  mean vertices  mean ms");
    for class in Classes::new(compactness, Classes::DEFAULT_STEP)?.iter() {
        let members = || class.members.iter().map(|&index| &outcomes[index]);
        let (count, range) = (class.members.len(), &class.range);
        let vertices = members().map(|outcome| outcome.vertices).sum::<usize>() / count;
        let time = milliseconds(members().map(|outcome| outcome.time).sum()) / count as f64;
        let (number, start, end) = (class.number, range.start, range.end);
        println!("{number:5}  [{start:.2}, {end:.2})  {count:7}  {vertices:13}  {time:7.1}");
    }
    let total: Duration = outcomes.iter().map(|outcome| outcome.time).sum();
    println!(
        "{} windows, from frames to compactness: {:.1} s\n",
        outcomes.len(),
        total.as_secs_f64()
    );
    Ok(())
}

/// Times the paper's contact algorithm and ours in turn, and checks both against the pixels.
fn single_window(first: usize, arguments: &Arguments) -> anyhow::Result<()> {
    let frames = (first..first + WINDOW).map(|day| frame(day, arguments.levels));
    let frames = frames.collect::<Result<Vec<_>, _>>()?;
    let expected = Some(contacts_of_pixels(&frames).into());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut times = [const { Vec::new() }; 4];
    let mut vertices = 0;
    for _ in 0..arguments.runs {
        let (solid, building) = timed(|| video::to_solid(frames.iter().cloned().map(Ok)));
        let solid = solid?;
        let list = VertexList::from(&solid);
        let runs = [
            timed(|| reference::contacts(&list).ok()),
            one_thread.install(|| timed(|| solid.measures().contacts())),
            timed(|| solid.measures().contacts()),
        ];
        for ((contacts, time), times) in runs.into_iter().zip(&mut times) {
            ensure!(
                contacts == expected,
                "{contacts:?} contacts, but the pixels have {expected:?}"
            );
            times.push(time);
        }
        times[3].push(building);
        vertices = solid.vertex_count();
    }
    let [paper, single, all, building] = times.map(|mut times| {
        times.sort_unstable();
        milliseconds(times[times.len() / 2])
    });
    println!("Contacts of window {first}, with {vertices} extreme vertices");
    let threads = format!("measures, {} threads", rayon::current_num_threads());
    for (name, time) in [("reference", paper), ("measures, 1 thread", single), (&threads, all)] {
        println!("{name:<22}{time:9.1} ms  {:6.1}×", paper / time);
    }
    println!("{:<22}{building:9.1} ms", "frames to solid");
    Ok(())
}

/// Each prism touches itself along its height, and its neighbour up to the lower of the two.
fn contacts_of_pixels(frames: &[Frame]) -> u128 {
    let heights: Vec<_> =
        frames.iter().flat_map(Frame::values).map(|v| u128::from(v) + 1).collect();
    let (width, height) = (WIDTH as usize, HEIGHT as usize);
    let axes = [(1, width), (width, height), (width * height, frames.len())];
    let contacts = |(index, &own): (usize, &u128)| {
        let before = axes.iter().filter(|&&(stride, length)| index / stride % length > 0);
        own - 1 + before.map(|(stride, _)| own.min(heights[index - stride])).sum::<u128>()
    };
    heights.iter().enumerate().map(contacts).sum()
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// One day's picture: sky, a rough cone, clouds that hide more or less of both, and sensor noise.
fn frame(day: usize, levels: u16) -> evm_io::Result<Frame> {
    let mut rng = Rng::new(day as u64 + 1);
    let (rock, clouds) = (Noise::new(&mut Rng::new(0)), Noise::new(&mut rng));
    let season = (day as f64 / 29.0).sin();
    let cover = 0.45 + 0.3 * season + 0.5 * (rng.unit() - 0.5);
    let light = 8.0 * (rng.unit() - 0.5);
    let mut pixels = Vec::new();
    for (x, y) in (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (f64::from(x), f64::from(y)))) {
        let ridge = 70.0 + 0.55 * (x - 160.0).abs().max(14.0) + 10.0 * rock.at(x / 13.0, 0.0);
        let clear = if y < ridge {
            196.0 + 0.15 * y
        } else {
            140.0 + 50.0 * rock.at(x / 9.0, y / 17.0) + 24.0 * rock.at(x / 2.0, y / 3.0)
        };
        let billow = 0.7 * clouds.at(x / 70.0, y / 35.0) + 0.3 * clouds.at(x / 17.0, y / 11.0);
        let hidden = (3.0 * (billow + cover - 0.9)).clamp(0.0, 1.0);
        let grain = (1.0 + 11.0 * (1.0 - hidden)) * (rng.unit() - 0.5);
        pixels.push((clear + hidden * (200.0 + 24.0 * billow - clear) + light + grain) as u8);
    }
    Frame::from_gray(WIDTH, HEIGHT, &pixels)?.into_gray(levels)
}

/// Random values from 0 to 1 at whole points, blended in between.
struct Noise(Vec<f64>);

impl Noise {
    const SIDE: usize = 64;

    fn new(rng: &mut Rng) -> Self {
        Self((0..Self::SIDE * Self::SIDE).map(|_| rng.unit()).collect())
    }

    fn at(&self, x: f64, y: f64) -> f64 {
        let (column, row) = (x as usize, y as usize);
        let value = |column, row| self.0[row % Self::SIDE * Self::SIDE + column % Self::SIDE];
        let blend = |from: f64, to: f64, share: f64| from + (to - from) * share;
        let along = |row| blend(value(column, row), value(column + 1, row), x - column as f64);
        blend(along(row), along(row + 1), y - row as f64)
    }
}
