//! Our own side of a race, in a fresh process so that its peak memory is its own.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use evm_bool::{Ball, Boolean, Morphology, Operation, StructuringBox, reference};
use evm_core::reference::VertexList;
use evm_core::{AnyEvm, Coord, Evm, Hyperbox};
use evm_io::ReadOptions;
use evm_measure::Measure;
use evm_topo::{ToSurface, Topology};

use super::contenders::Contender;
use super::race::BUDGET_SECONDS;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    contender: String,
    operation: String,
    rounds: usize,
    files: Vec<PathBuf>,
}

/// Evaluates `$body` with the constant `$N` equal to `$dims`.
macro_rules! in_dimension {
    ($dims:expr, $N:ident => $body:expr) => {
        $crate::peers::worker::in_dimension!($dims, $N => $body, 2 3 4 5 6 7 8)
    };
    ($dims:expr, $N:ident => $body:expr, $($n:literal)*) => {
        match $dims {
            $($n => {
                const $N: usize = $n;
                $body
            })*
            dims => anyhow::bail!("no benchmark has {dims} dimensions"),
        }
    };
}
pub(super) use in_dimension;

pub fn read_boxes(path: &Path) -> Result<(usize, Vec<i32>)> {
    let bytes = std::fs::read(path)?;
    let mut values = bytes.as_chunks().0.iter().map(|&value| i32::from_le_bytes(value));
    Ok((values.next().unwrap_or(0) as usize, values.collect()))
}

pub fn as_float(value: i32) -> f64 {
    f64::from(value) * 0.0137
}

fn hyperboxes<T: Coord, const N: usize>(
    values: &[i32],
    convert: fn(i32) -> T,
) -> Result<Vec<Hyperbox<T, N>>> {
    let corners = values.as_chunks::<N>().0.as_chunks().0.iter();
    Ok(corners
        .map(|[min, max]| Hyperbox::new(min.map(convert), max.map(convert)))
        .collect::<Result<_, _>>()?)
}

pub fn merged<T: Coord, const N: usize>(
    values: &[i32],
    convert: fn(i32) -> T,
) -> Result<Evm<T, N>> {
    Ok(Evm::from_boxes(hyperboxes(values, convert)?))
}

fn status_kilobytes(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let value = status.split_whitespace().skip_while(|&word| word != field).nth(1);
    value.and_then(|value| value.parse().ok()).unwrap_or(0)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    // Start the threads, so that their stacks are not counted as the operation's memory.
    rayon::broadcast(|_| black_box(vec![1u8; 1 << 12]));
    let race = Race { arguments, idle_kilobytes: status_kilobytes("RssAnon:") };
    if arguments.operation.starts_with("merge") {
        let (dims, values) = read_boxes(&arguments.files[0])?;
        return in_dimension!(dims, N => match &*arguments.operation {
            "merge" => race.merge::<i32, N>(values, |value| value),
            _ => race.merge::<f64, N>(values, as_float),
        });
    }
    let read = |path| Ok(evm_io::read(path, &ReadOptions::default())?.model.into_parts().0);
    let solids = arguments.files.iter().map(read).collect::<Result<Vec<AnyEvm>>>()?;
    in_dimension!(solids[0].dimension(), N => if solids[0].coord_type().is_float() {
        race.on_solids::<f64, N>(&solids)
    } else {
        race.on_solids::<i32, N>(&solids)
    })
}

struct Race<'a> {
    arguments: &'a Arguments,
    idle_kilobytes: u64,
}

impl Race<'_> {
    fn merge<T: Coord, const N: usize>(
        &self,
        values: Vec<i32>,
        convert: fn(i32) -> T,
    ) -> Result<()> {
        let boxes = hyperboxes::<T, N>(&values, convert)?;
        drop(values);
        self.report(|| Evm::from_boxes(&boxes), |solid| Ok(solid.content_quantity().to_string()))
    }

    fn on_solids<T: Coord + std::str::FromStr, const N: usize>(
        &self,
        solids: &[AnyEvm],
    ) -> Result<()> {
        let (a, b) = (solids[0].to_evm::<T, N>()?, solids[solids.len() - 1].to_evm()?);
        let content = |solid: Evm<T, N>| Ok(solid.content_quantity().to_string());
        let name = &*self.arguments.operation;
        let operation = match name {
            "union" => Operation::Union,
            "intersect" => Operation::Intersection,
            "subtract" => Operation::Difference,
            "xor" => Operation::SymmetricDifference,
            "components" => {
                return self.report(|| a.components().len(), |count| Ok(count.to_string()));
            }
            "info" => return self.report(|| info(&a), Ok),
            "ball-10" => {
                let solid = solids[0].to_evm::<i32, 3>()?;
                let grow = || Ball::new(10.0, [1.0; 3])?.dilate(&solid);
                return self.report(grow, |grown| Ok(grown?.content_quantity().to_string()));
            }
            "mesh" => return self.mesh(&solids[0].to_evm()?),
            _ => {
                let Some(Ok(radius)) = name.strip_prefix("dilate-").map(str::parse) else {
                    bail!("unknown operation")
                };
                let by = StructuringBox::radius(radius)?;
                return self.report(|| a.dilate(&by), |grown| content(grown?));
            }
        };
        if self.arguments.contender == Contender::Reference.name() {
            let (a, b) = (VertexList::from(&a), VertexList::from(&b));
            self.report(
                || reference::combine(&a, &b, operation),
                |result| content(result.to_evm()?),
            )
        } else if self.arguments.contender == Contender::MergeXor.name() {
            // The contents of the operands and of their XOR give that of the other operations.
            let cells = |solid: &Evm<T, N>| u128::try_from(&solid.content_quantity());
            let sum = cells(&a)? + cells(&b)?;
            let answer =
                |xor| if operation == Operation::Union { (sum + xor) / 2 } else { (sum - xor) / 2 };
            self.report(|| &a ^ &b, |xor| Ok(answer(cells(&xor)?).to_string()))
        } else {
            self.report(|| a.combine(&b, operation), content)
        }
    }

    fn mesh(&self, solid: &Evm<i32, 3>) -> Result<()> {
        self.report(
            || solid.to_surface(),
            |surface| {
                let surface = surface?;
                let mut sides = [0, 1, 2].map(|axis| {
                    let coordinates = || surface.points().iter().map(|point| point[axis]);
                    coordinates().max().unwrap_or(0) - coordinates().min().unwrap_or(0)
                });
                sides.sort_unstable();
                Ok(sides.map(|side| side.to_string()).join(" "))
            },
        )
    }

    /// The peak is that of the operands and one run of `work`, without the idle process.
    fn report<R>(
        &self,
        work: impl Fn() -> R,
        answer: impl FnOnce(R) -> Result<String>,
    ) -> Result<()> {
        // Forget what loading the operands took. Where this fails, the peak is only too high.
        let _ = std::fs::write("/proc/self/clear_refs", "5");
        let start = Instant::now();
        let first = work();
        let once = start.elapsed().as_secs_f64();
        let peak = status_kilobytes("VmHWM:")
            .saturating_sub(status_kilobytes("RssFile:") + self.idle_kilobytes);
        let answer = answer(first)?;
        // Very short work is timed in batches, which the clock can resolve.
        let repeats = (2e-3 / once).clamp(1.0, 1e4) as u32;
        let mut seconds = if once > BUDGET_SECONDS / 2.0 { vec![once] } else { Vec::new() };
        while seconds.len() < self.arguments.rounds && seconds.iter().sum::<f64>() <= BUDGET_SECONDS
        {
            let start = Instant::now();
            (1..repeats).for_each(|_| drop(black_box(work())));
            let _last = black_box(work());
            seconds.push(start.elapsed().as_secs_f64() / f64::from(repeats));
        }
        println!(
            "{answer};{peak};{}",
            seconds.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")
        );
        Ok(())
    }
}

fn info<T: Coord, const N: usize>(solid: &Evm<T, N>) -> String {
    let (components, (measures, euler)) = rayon::join(
        || solid.components().len(),
        || (solid.measures(), solid.euler_characteristic()),
    );
    let contacts = measures.contacts().map(|contacts| contacts.to_string()).unwrap_or_default();
    format!("{} {contacts} {components} {euler}", measures.content())
}
