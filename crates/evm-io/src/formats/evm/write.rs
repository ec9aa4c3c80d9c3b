//! Writes `.evm`.

use std::io::Write;

use evm_core::AnyEvm;
use evm_core::internal::{
    Hold, RankIndex, RawEvm, any_of, checkpoint, par, solid_of_any, with_bit_tricks, with_keys,
};

use super::blocks::{BLOCK, encode_coordinates, encode_vertices};
use super::header::{Counts, Header, LABELLED, LabelHeader, MAGIC, PLAIN, encode};
use super::packet::PacketWriter;
use crate::base::work::Held;
use crate::base::{Error, Label, Model, Progress, Result, Writing};

/// Blocks, or labels, that are encoded before any is written.
const BATCH: usize = 256;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    out.write_all(MAGIC)?;
    let mut packets = PacketWriter::new(out);
    let header = |counts| {
        encode(&Header::new(counts, model.grid()))
            .ok_or_else(|| Error::unsupported("the grid's units and tags take more than 1 MiB"))
    };
    let Some(labels) = writing.atlas else {
        packets.write(&PLAIN.to_le_bytes())?;
        let progress = Some(&writing.options.progress);
        return write_solid(
            model.solid(),
            &header,
            &mut |payload| packets.write(payload),
            progress,
        );
    };
    (writing.keeps_names, writing.keeps_colors) = (true, true);
    packets.write(&LABELLED.to_le_bytes())?;
    let empty = any_of(RawEvm::empty(model.solid().dimension()), model.solid().coord_type());
    write_solid(&empty, &header, &mut |payload| packets.write(payload), None)?;
    packets.write(&(labels.len() as u64).to_le_bytes())?;
    for (index, batch) in labels.chunks(BATCH).enumerate() {
        let payloads = par::try_map(batch.to_vec(), payloads_of)?;
        payloads.iter().flatten().try_for_each(|payload| packets.write(payload))?;
        writing.report_labels(index * BATCH + batch.len())?;
    }
    Ok(())
}

fn payloads_of(label: &Label) -> Result<Vec<Held<u8>>> {
    let header = |counts| {
        encode(&LabelHeader::new(counts, label))
            .ok_or_else(|| Error::unsupported("a label's name takes more than 1 MiB"))
    };
    let mut payloads = Vec::new();
    let mut keep = |payload: &[u8]| {
        payloads.push(Held::taken(payload.to_vec()));
        Ok(checkpoint()?)
    };
    write_solid(&label.solid, &header, &mut keep, None)?;
    Ok(payloads)
}

/// Gives `put` the payloads of the header that `header` makes, of the coordinates and of the vertices.
fn write_solid(
    typed: &AnyEvm,
    header: &dyn Fn(Counts) -> Result<Vec<u8>>,
    put: &mut dyn FnMut(&[u8]) -> Result<()>,
    progress: Option<&Progress>,
) -> Result<()> {
    let solid = solid_of_any(typed);
    let axes = (0..solid.dims()).collect();
    let fields = par::try_map(axes, |axis| {
        if solid.is_empty() { Ok(Vec::new()) } else { solid.used_fields(axis) }
    })?;
    // On the fields, their index and their code.
    let _hold = Hold::items::<[u64; 2]>(fields.iter().map(Vec::len).sum())?;
    let counts = fields.iter().map(|fields| fields.len() as u64).collect();
    put(&header(Counts::new(typed, counts)?)?)?;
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
        put(payload)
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
                put(payload)?;
                done = keys.len().min(done + BLOCK);
                if let Some(progress) = progress {
                    progress.report("writing", done as u64, Some(keys.len() as u64))?;
                }
            }
        }
    });
    Ok(())
}
