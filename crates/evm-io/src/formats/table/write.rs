//! Writes a solid's disjoint boxes.

use std::fmt::Write as _;
use std::io::Write;

use evm_core::CoordType;
use evm_core::internal::{
    Block, Hold, Key, RawEvm, from_ordinal, par, solid_of_any, with_key_type,
};

use crate::base::{Model, Result, Writing};
use crate::stream::extension;

/// Boxes in one thread's task.
const TASK: usize = 1 << 14;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let separator = if extension(writing.path) == "csv" { "," } else { "\t" };
    let (solid, coord_type) = (solid_of_any(model.solid()), model.solid().coord_type());
    let names = ["min", "max"].map(|end| (0..solid.dims()).map(move |axis| format!("{end}{axis}")));
    writeln!(out, "{}", names.into_iter().flatten().collect::<Vec<_>>().join(separator))?;
    with_key_type!(solid.chart().width(), K => {
        let blocks = solid.sorted_blocks::<K>()?;
        let (mut done, _hold) = (0, Hold::list(&blocks)?);
        for batch in blocks.chunks(TASK * par::threads()) {
            let texts = par::map(batch.chunks(TASK).collect(), |task| rows(solid, coord_type, task, separator));
            let _hold = Hold::new(texts.iter().map(String::capacity).sum())?;
            texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))?;
            done += batch.len() as u64;
            writing.options.progress.report("writing", done, Some(blocks.len() as u64))?;
        }
    });
    Ok(())
}

fn rows<K: Key>(
    solid: &RawEvm,
    coord_type: CoordType,
    blocks: &[Block<K>],
    separator: &str,
) -> String {
    let packing = solid.packing::<K>();
    let mut text = String::new();
    for block in blocks {
        for corner in [block.lo, block.hi] {
            for axis in 0..solid.dims() {
                let ordinal = solid.chart().scale(axis).ordinal(packing.get(corner, axis));
                // Writing to a `String` cannot fail.
                let _ = match coord_type {
                    CoordType::U128 => write!(text, "{}", from_ordinal::<u128>(ordinal)),
                    // A whole float gets all its digits, since it may be read back as an integer.
                    _ if coord_type.is_float() => match from_ordinal::<f64>(ordinal) {
                        whole if whole.fract() == 0.0 && whole.abs() < 1e39 => {
                            write!(text, "{whole:.0}")
                        }
                        real => write!(text, "{real:?}"),
                    },
                    _ => write!(text, "{ordinal}"),
                };
                text.push_str(separator);
            }
        }
        text.pop();
        text.push('\n');
    }
    text
}
