//! Looks for cliffs: each kind of input at two sizes, on one thread and on all.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use evm_bool::{Boolean, Operation, reference};
use evm_core::Evm;
use evm_core::internal::{RawEvm, solid_of, solid_of_any, with_keys};
use evm_core::reference::VertexList;
use evm_io::ReadOptions;
use evm_testkit::{Rng, random_boxes};

use super::contenders::{Contender, Field};
use super::inputs::{Input, Kind, Store, pair};
use super::race::Threads;
use super::rounded;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Run only the rows whose name contains this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
}

/// Each kind with its dimension and the smaller number of boxes.
const KINDS: [(Kind, usize, usize); 21] = [
    (Kind::Random, 2, 1_000_000),
    (Kind::Random, 3, 20_000),
    (Kind::Random, 4, 10_000),
    (Kind::Random, 6, 3000),
    (Kind::Random, 7, 1000),
    (Kind::Random, 8, 1000),
    (Kind::Floats, 2, 100_000),
    (Kind::Floats, 3, 20_000),
    (Kind::Wires, 2, 50_000),
    (Kind::Wires, 3, 20_000),
    (Kind::Pile, 2, 200_000),
    (Kind::Pile, 3, 200_000),
    (Kind::Nested, 2, 100_000),
    (Kind::Nested, 3, 30_000),
    (Kind::Staircase, 2, 100_000),
    (Kind::Staircase, 3, 30_000),
    (Kind::Terraces, 3, 20_000),
    (Kind::Checkerboard, 2, 100_000),
    (Kind::Checkerboard, 3, 50_000),
    (Kind::Noise, 2, 200_000),
    (Kind::Noise, 4, 100_000),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    let field = Field::new()?;
    let store = Store::new(&field, None);
    println!("| work | boxes | ms | at 10×: ms | time | memory | data | threads | peak / data |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (kind, dims, count) in KINDS {
        for operation in [if kind == Kind::Floats { "merge-floats" } else { "merge" }, "union"] {
            let name = format!("{} {dims}D {kind:?}", &operation[..5]).to_lowercase();
            if name.contains(&arguments.only) {
                let [small, large] = [count, 10 * count].map(|count| pair(kind, dims, count));
                let time = |inputs: &[Input], threads| {
                    field.time(Contender::Ours, operation, inputs, &store, threads)
                };
                let (before, after, alone) = (
                    time(&small, Threads::All)?,
                    time(&large, Threads::All)?,
                    time(&large, Threads::One)?,
                );
                ensure!(after.answer == alone.answer, "{name}: the answer depends on the threads");
                let data = [
                    data_bytes(operation, &small, &store)?,
                    data_bytes(operation, &large, &store)?,
                ];
                let ratios = [
                    after.median() / before.median(),
                    after.peak_kilobytes as f64 / before.peak_kilobytes as f64,
                    data[1] / data[0],
                    alone.median() / after.median(),
                    1024.0 * after.peak_kilobytes as f64 / data[1],
                ];
                let ratios = ratios.map(|ratio| format!("{ratio:.1}")).join(" | ");
                println!(
                    "| {name} | {count} | {} | {} | {ratios} |",
                    before.milliseconds(),
                    after.milliseconds()
                );
            }
        }
    }
    if "tiny".contains(&arguments.only) {
        println!("\n| work | µs | beside | its µs | ratio |\n|---|--:|---|--:|--:|");
        tiny::<1>(0)?;
        tiny::<2>(1_000_000)?;
        tiny::<3>(300_000)?;
        tiny::<4>(0)?;
        tiny::<6>(30_000)?;
    }
    Ok(())
}

fn bytes(solid: &RawEvm) -> f64 {
    with_keys!(solid, |keys, _| size_of_val(keys)) as f64
}

/// The size of the operands and the result together, as we store them.
fn data_bytes(operation: &str, inputs: &[Input], store: &Store) -> Result<f64> {
    let read = |input| -> Result<RawEvm> {
        Ok(solid_of_any(evm_io::read(store.solid(input)?, &ReadOptions::default())?.model.solid())
            .clone())
    };
    let a = read(&inputs[0])?;
    if operation == "union" {
        let b = read(&inputs[1])?;
        return Ok(bytes(&a)
            + bytes(&b)
            + bytes(&evm_bool::internal::combine(&a, &b, Operation::Union, usize::MAX)?));
    }
    let widening = if operation == "merge" { 1 } else { 2 };
    Ok((widening * store.boxes(&inputs[0])?.metadata()?.len()) as f64 + bytes(&a))
}

fn microseconds<R>(work: impl Fn() -> R) -> f64 {
    let batch = |_| {
        let (start, mut runs) = (Instant::now(), 0);
        while start.elapsed().as_secs_f64() < 0.01 {
            (0..=runs / 2).for_each(|_| drop(black_box(work())));
            runs += 1 + runs / 2;
        }
        1e6 * start.elapsed().as_secs_f64() / f64::from(runs)
    };
    (0..7).map(batch).fold(f64::INFINITY, f64::min)
}

/// Solids of a few boxes beside the papers' sweep, and one box united with a solid of `huge` boxes
/// beside a copy of that solid.
fn tiny<const N: usize>(huge: usize) -> Result<()> {
    let print = |work: String, ours: f64, other: &str, theirs: f64| {
        println!(
            "| {work} | {} | {other} | {} | {} |",
            rounded(ours),
            rounded(theirs),
            rounded(theirs / ours)
        );
    };
    let rng = &mut Rng::new(1);
    for count in [1, 8] {
        let mut solid = || Evm::from_boxes(random_boxes::<N>(count, rng));
        let pairs: Vec<_> = (0..32).map(|_| [solid(), solid()]).collect();
        let lists: Vec<_> =
            pairs.iter().map(|pair| pair.each_ref().map(VertexList::from)).collect();
        let tuned = || pairs.iter().map(|[a, b]| a.union(b).vertex_count()).sum::<usize>();
        let plain = || {
            lists
                .iter()
                .map(|[a, b]| reference::combine(a, b, Operation::Union).vertices().len())
                .sum::<usize>()
        };
        ensure!(tuned() == plain(), "the unions differ");
        print(
            format!("unite {N}D solids of {count} {}", if count == 1 { "box" } else { "boxes" }),
            microseconds(tuned) / 32.0,
            "reference",
            microseconds(plain) / 32.0,
        );
    }
    if huge > 0 {
        let large = Evm::from_boxes(random_boxes::<N>(huge, rng));
        let middle = large.vertices().nth(large.vertex_count() / 2).unwrap_or([0; N]);
        let small =
            Evm::from(evm_testkit::hyperbox(middle.map(|x| x - 50), middle.map(|x| x + 50)));
        ensure!(large.union(&small) == large.difference(&small) ^ &small, "the union is wrong");
        let copy = vec![1u8; bytes(solid_of(&large)) as usize];
        let ours = microseconds(|| large.union(&small));
        print(
            format!("unite one {N}D box with {huge}"),
            ours,
            "a copy",
            microseconds(|| copy.clone()),
        );
    }
    Ok(())
}
