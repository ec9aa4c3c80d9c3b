//! Reads `.evm`, and trusts none of it.

use evm_core::internal::{
    self, Flaw, Hold, Key, Packing, RawEvm, Width, admit, any_of, checkpoint, par, with_bit_tricks,
    with_key_type,
};
use evm_core::{AnyEvm, CoordType};

use super::blocks::{BLOCK, decode_coordinates, decode_vertices, least_bytes};
use super::header::{Counts, Header, LABELLED, LabelHeader, MAGIC, PLAIN, decode};
use super::packet::{Packet, PacketReader};
use super::pick::{invert, picked};
use crate::base::work::Held;
use crate::base::{Error, Label, Model, Place, Reading, Result, cast_if_exact, limits};
use crate::stream::Source;

/// Labels that are read before any is decoded.
const BATCH: usize = 256;

pub(super) fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    if source.bytes(MAGIC.len() as u64, "the magic")? != MAGIC {
        return Err(
            Error::malformed("this is not an EVM file: its magic is missing").at(Place::Byte(0))
        );
    }
    let mut packets = PacketReader::new(source);
    let has_labels = version(&packets.read()?)? == LABELLED;
    let packet = packets.read()?;
    let header: Header =
        decode(&packet.payload).ok_or_else(|| packet.damaged("the header cannot be decoded"))?;
    reading.check_dimension(header.counts.coordinates.len())?;
    if has_labels && header.counts.vertices > 0 {
        return Err(packet.damaged("a file with labels has a solid of its own"));
    }
    let solid = Stored::read(&header.counts, &packet, &mut packets)?.decode(&packet)?;
    let mut model = Model::new(solid, header.into_grid())
        .map_err(|error| packet.damaged(&error.to_string()))?;
    let labels =
        has_labels.then(|| read_labels(&mut packets, model.solid(), reading)).transpose()?;
    packets.finish()?;
    drop(packets);
    match (&mut reading.labels, labels) {
        (Some(wanted), Some(labels)) => *wanted = labels.into_inner(),
        (Some(wanted), None) => {
            let (solid, grid) = model.into_parts();
            model = Model::new(any_of(RawEvm::empty(solid.dimension()), solid.coord_type()), grid)?;
            wanted.extend((!solid.is_empty()).then(|| Label::new(1, solid)));
        }
        (None, Some(labels)) => model = picked(&labels, model, reading)?,
        (None, None) => {}
    }
    if reading.options.selection.inverts() { invert(model) } else { Ok(model) }
}

fn version(packet: &Packet) -> Result<u32> {
    match packet.payload.first_chunk().copied().map(u32::from_le_bytes) {
        Some(version @ (PLAIN | LABELLED)) if packet.payload.len() == 4 => Ok(version),
        Some(version) if version > LABELLED => {
            let cause = format!(
                "the file has format version {version}, which is newer than the known {LABELLED}"
            );
            Err(Error::unsupported(cause).with_advice("read it with a newer release"))
        }
        _ => Err(packet.damaged("the version is not valid")),
    }
}

/// The labels, which must have the dimension of `empty` and fit its type.
fn read_labels(
    packets: &mut PacketReader,
    empty: &AnyEvm,
    reading: &Reading,
) -> Result<Held<Label>> {
    let packet = packets.read()?;
    let count = packet.payload[..].try_into().map(u64::from_le_bytes);
    let count = count.map_err(|_| packet.damaged("the count of labels cannot be decoded"))?;
    limits::check("labels", count.into(), reading.options.limits.labels)?;
    let mut labels = Held::new();
    while (labels.len() as u64) < count {
        let batch = (labels.len() as u64..count).take(BATCH).map(|_| {
            let packet = packets.read()?;
            let is_sound = |LabelHeader { counts, .. }: &LabelHeader| {
                counts.vertices > 0 && counts.coordinates.len() == empty.dimension()
            };
            let header = decode(&packet.payload).filter(is_sound);
            let header = header.ok_or_else(|| packet.damaged("a label cannot be decoded"))?;
            Ok((Stored::read(&header.counts, &packet, packets)?, header, packet))
        });
        let batch = batch.collect::<Result<Vec<_>>>()?;
        labels.join(par::try_map(batch, |(stored, header, packet)| {
            let solid = stored.decode(&packet)?;
            admit(solid.vertex_count())?;
            let fits = cast_if_exact(&solid, empty.coord_type())?.is_some();
            let label = header.into_label(solid)?.filter(|_| fits);
            label.ok_or_else(|| packet.damaged("a label's value, layer or type is not valid"))
        })?)?;
    }
    Ok(labels)
}

/// A solid whose vertices are not decoded yet.
struct Stored {
    coord_type: CoordType,
    axes: Vec<Held<i128>>,
    blocks: Vec<(Packet, usize)>,
}

impl Stored {
    /// Reads the packets that follow `header`, which has the `counts`.
    fn read(counts: &Counts, header: &Packet, packets: &mut PacketReader) -> Result<Self> {
        let coord_type =
            counts.coord_type().ok_or_else(|| header.damaged("the coordinate type is unknown"))?;
        let (dimension, vertices) = (counts.coordinates.len(), counts.vertices);
        let possible = vertices.min(1)..=vertices.min(Width::Quadruple.capacity(dimension));
        if vertices % 2 == 1 || !counts.coordinates.iter().all(|count| possible.contains(count)) {
            return Err(header.damaged("the header's counts are impossible"));
        }
        let axes = counts.coordinates.iter().map(|&count| read_axis(packets, count));
        let axes = axes.collect::<Result<_>>()?;
        Ok(Self { coord_type, axes, blocks: packets.read_series(vertices, BLOCK)? })
    }

    fn decode(self, header: &Packet) -> Result<AnyEvm> {
        let Self { coord_type, axes, blocks } = self;
        let solid =
            if blocks.is_empty() { RawEvm::empty(axes.len()) } else { assemble(&axes, blocks)? };
        typed(solid, coord_type)?
            .ok_or_else(|| header.damaged("a coordinate does not fit its type"))
    }
}

fn read_axis(packets: &mut PacketReader, count: u64) -> Result<Held<i128>> {
    let mut ordinals = Held::new();
    for (packet, count) in packets.read_series(count, BLOCK)? {
        checkpoint()?;
        ordinals.reserve(count)?;
        let block = decode_coordinates(&packet.payload, count)
            .filter(|block| ordinals.last() < block.first());
        ordinals.extend(
            block.ok_or_else(|| packet.damaged("a block of coordinates cannot be decoded"))?,
        );
    }
    Ok(ordinals)
}

fn assemble(axes: &[Held<i128>], blocks: Vec<(Packet, usize)>) -> Result<RawEvm> {
    let ranges: Vec<_> = axes.iter().map(|axis| (axis[0], axis[axis.len() - 1])).collect();
    // On the chart's tables, and on those from ranks to keys.
    let _hold = Hold::items::<[u64; 3]>(axes.iter().map(|axis| axis.len()).sum())?;
    let chart = internal::Chart::fit(&ranges, |_| false, |axis| Ok(axes[axis].to_vec()))?;
    let solid = with_key_type!(chart.width(), K => {
        let keys = decode_keys::<K>(axes, &chart, blocks)?;
        RawEvm::checked(chart, keys)?
    });
    solid.map_err(|flaw| {
        Error::malformed(match flaw {
            Flaw::Repeated(_) => "the vertices are out of order".to_owned(),
            Flaw::Unpaired(axis, _) => {
                format!("the vertices form no solid: a line along axis {axis} holds an odd number")
            }
        })
    })
}

fn decode_keys<K: Key>(
    axes: &[Held<i128>],
    chart: &internal::Chart,
    blocks: Vec<(Packet, usize)>,
) -> Result<Vec<K>> {
    // This bounds the allocation by the file's real size.
    let is_short =
        |(block, count): &&(Packet, usize)| block.payload.len() < least_bytes(*count, axes.len());
    if let Some((block, _)) = blocks.iter().find(is_short) {
        return Err(block.damaged("a block is too short for its vertices"));
    }
    let packing = Packing::<K>::new(axes.len());

    let field_of = |axis: usize, rank: usize| match chart.scale(axis) {
        internal::Scale::Ranks(_) => rank as u64,
        scale => scale.field_from(axes[axis][rank]),
    };
    let fields: Vec<Vec<K>> = (0..axes.len())
        .map(|axis| {
            (0..axes[axis].len()).map(|rank| packing.put(axis, field_of(axis, rank))).collect()
        })
        .collect();
    let mut keys = Held::zeroed(K::ZERO, blocks.iter().map(|(_, count)| count).sum())?;
    let tasks = blocks.into_iter().zip(keys.chunks_mut(BLOCK)).collect();
    let results = par::map(tasks, |((block, _), keys): (_, &mut [K])| {
        checkpoint()?;
        with_bit_tricks!(K, decode_vertices(&block.payload, &fields, keys))
            .ok_or_else(|| block.damaged("a block of vertices cannot be decoded"))
    });
    results.into_iter().collect::<Result<()>>()?;
    Ok(keys.into_inner())
}

/// Gives the solid its type, if all its ordinals are that type's.
fn typed(solid: RawEvm, coord_type: CoordType) -> Result<Option<AnyEvm>> {
    let widest = match coord_type {
        CoordType::F32 | CoordType::F64 => {
            let is_finite = |ordinal: i128| ordinal.unsigned_abs() <= f64::MAX.to_bits().into();
            let mut ranges = (0..solid.dims()).map(|axis| solid.range(axis));
            if !solid.is_empty() && !ranges.all(|(min, max)| is_finite(min) && is_finite(max)) {
                return Ok(None);
            }
            CoordType::F64
        }
        CoordType::U128 => CoordType::U128,
        _ => CoordType::I128,
    };
    Ok(cast_if_exact(&any_of(solid, widest), coord_type)?)
}
