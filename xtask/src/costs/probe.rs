//! Counting instructions with valgrind's callgrind, under which this program runs itself.

use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;
use evm_testkit::Rng;
use rayon::prelude::*;

use super::baseline::{Cost, Costs};
use super::cases;
use super::checkpoints::count;
use crate::trend::subjects::{self, Form, Operation, Source};
use crate::workspace;

const DIMENSIONS: [usize; 4] = [5, 4, 3, 2];
/// The extreme vertices between which growth is measured.
const SIZES: [usize; 2] = [4_000, 64_000];

/// Runs every operation on one thread. Prints the platform, then a line for each: its name and
/// its extreme vertices.
pub fn run(dimension: usize) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    println!("{}", platform());
    for &source in Source::value_variants() {
        for size in SIZES {
            let subject = subjects::generate(dimension, source, size, &mut Rng::new(1))?;
            for &operation in Operation::value_variants() {
                // The whole boundary has about 3^n elements a box, which would take minutes.
                if operation == Operation::WholeBoundary && dimension > 3 {
                    continue;
                }
                let name = format!("{operation} {source} {dimension}D");
                count(&name, subject.vertices(operation), || subject.run(operation, Form::Tuned));
            }
            cases::run(dimension, source, size)?;
        }
    }
    Ok(())
}

/// The instruction set that the kernels pick. Valgrind offers none beyond AVX2.
fn platform() -> String {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        return "x86_64+avx2".into();
    }
    std::env::consts::ARCH.into()
}

pub fn measure() -> Result<Costs> {
    let parts: Vec<Costs> = DIMENSIONS.into_par_iter().map(measure_in).collect::<Result<_>>()?;
    let platform = parts[0].platform.clone();
    Ok(Costs { platform, cases: parts.into_iter().flat_map(|part| part.cases).collect() })
}

fn measure_in(dimension: usize) -> Result<Costs> {
    let folder = tempfile::tempdir()?;
    let mut valgrind = Command::new("valgrind");
    valgrind
        .current_dir(folder.path())
        // Left to itself glibc moves this threshold, and a count then depends on the cases before.
        .env("MALLOC_MMAP_THRESHOLD_", "16384")
        .args(["--quiet", "--tool=callgrind", "--callgrind-out-file=counts"])
        .arg("--dump-before=*cost_checkpoint*")
        .arg(std::env::current_exe()?)
        .args(["costs", "--probe", &dimension.to_string()]);
    let printed = workspace::output_of(&mut valgrind).context("counting needs valgrind")?;

    let mut lines = printed.lines();
    let platform = lines.next().context("the probe printed nothing")?.into();
    let mut costs = Costs { platform, cases: Default::default() };
    for (index, line) in lines.enumerate() {
        let (name, vertices) = line.split_once('\t').context("the probe printed no size")?;
        let dump = std::fs::read_to_string(folder.path().join(format!("counts.{}", 2 * index + 2)))
            .context("callgrind missed a checkpoint: is xtask stripped of its symbols?")?;
        let total = dump.lines().find_map(|line| line.strip_prefix("totals:"));
        let instructions = total.context("callgrind wrote no total")?.trim().parse()?;
        // The small solid comes first, and the large one then takes the second place.
        let first = Cost { vertices: [vertices.parse()?; 2], instructions: [instructions; 2] };
        let cost = costs.cases.entry(name.into()).or_insert(first);
        (cost.vertices[1], cost.instructions[1]) = (first.vertices[1], instructions);
    }
    Ok(costs)
}
