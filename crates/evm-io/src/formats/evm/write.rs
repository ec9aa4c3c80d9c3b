//! Writes `.evm`.

use std::io::Write;

use evm_core::internal::{
    Hold, RankIndex, checkpoint, par, solid_of_any, with_bit_tricks, with_keys,
};

use super::blocks::{BLOCK, encode_coordinates, encode_vertices};
use super::header::{Header, MAGIC, VERSION};
use super::packet::PacketWriter;
use crate::base::{Error, Model, Result, Writing};

/// Blocks that are encoded before any is written.
const BATCH: usize = 256;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let solid = solid_of_any(model.solid());
    let axes = (0..solid.dims()).collect();
    let fields = par::try_map(axes, |axis| {
        if solid.is_empty() { Ok(Vec::new()) } else { solid.used_fields(axis) }
    })?;
    // On the fields, their index and their code.
    let _hold = Hold::items::<[u64; 2]>(fields.iter().map(Vec::len).sum())?;
    let counts = fields.iter().map(|fields| fields.len() as u64).collect();
    let header = Header::new(model.solid().coord_type(), counts, solid.len() as u64, model.grid())?;

    out.write_all(MAGIC)?;
    let mut packets = PacketWriter::new(out);
    packets.write(&VERSION.to_le_bytes())?;
    packets.write(&header.encode()?)?;
    if solid.is_empty() {
        return Ok(());
    }
    let blocks = fields
        .iter()
        .enumerate()
        .flat_map(|(axis, fields)| fields.chunks(BLOCK).map(move |block| (axis, block)));
    let payloads = par::try_map(blocks.collect(), |(axis, block)| {
        checkpoint()?;
        let scale = solid.chart().scale(axis);
        Ok::<_, Error>(encode_coordinates(
            &block.iter().map(|&field| scale.ordinal(field)).collect::<Vec<_>>(),
        ))
    })?;
    payloads.iter().try_for_each(|payload| {
        checkpoint()?;
        packets.write(payload)
    })?;

    let indexes: Vec<_> =
        fields.into_iter().map(|fields| RankIndex::new(fields, solid.len())).collect();
    with_keys!(solid, |keys, packing| {
        let mut done = 0;
        for batch in keys.chunks(BATCH * BLOCK) {
            let payloads = par::try_map(batch.chunks(BLOCK).collect(), |block| {
                par::held(with_bit_tricks!(K, encode_vertices(block, packing, &indexes)))
            })?;
            for (payload, _) in &payloads {
                packets.write(payload)?;
                done = keys.len().min(done + BLOCK);
                writing.options.progress.report("writing", done as u64, Some(keys.len() as u64))?;
            }
        }
    });
    Ok(())
}
