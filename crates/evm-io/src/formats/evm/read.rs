//! Reads `.evm`, and trusts none of it.

use evm_core::internal::{
    self, Flaw, Hold, Key, Packing, RawEvm, Width, any_of, checkpoint, par, solid_of_any,
    with_bit_tricks, with_key_type,
};
use evm_core::{AnyEvm, CoordType};

use super::blocks::{BLOCK, decode_coordinates, decode_vertices, least_bytes};
use super::header::{Header, MAGIC, VERSION};
use super::packet::{Packet, PacketReader};
use crate::base::work::Held;
use crate::base::{Error, Model, Place, Reading, Result, cast_if_exact};
use crate::stream::Source;

pub(super) fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    if source.bytes(MAGIC.len() as u64, "the magic")? != MAGIC {
        return Err(
            Error::malformed("this is not an EVM file: its magic is missing").at(Place::Byte(0))
        );
    }
    let mut packets = PacketReader::new(source);
    check_version(&packets.read()?)?;
    let packet = packets.read()?;
    let header = Header::decode(&packet.payload)
        .ok_or_else(|| packet.damaged("the header cannot be decoded"))?;
    let coord_type =
        header.coord_type().ok_or_else(|| packet.damaged("the coordinate type is unknown"))?;
    let (dimension, vertices) = (header.coordinates.len(), header.vertices);
    reading.check_dimension(dimension)?;
    let possible = vertices.min(1)..=vertices.min(Width::Quadruple.capacity(dimension));
    if vertices % 2 == 1 || !header.coordinates.iter().all(|count| possible.contains(count)) {
        return Err(packet.damaged("the header's counts are impossible"));
    }
    let axes = header
        .coordinates
        .iter()
        .map(|&count| read_axis(&mut packets, count))
        .collect::<Result<Vec<_>>>()?;
    let blocks = packets.read_series(vertices, BLOCK)?;
    packets.finish()?;

    let solid = if vertices == 0 { RawEvm::empty(dimension) } else { assemble(&axes, blocks)? };
    let solid = typed(solid, coord_type)?
        .ok_or_else(|| packet.damaged("a coordinate does not fit its type"))?;
    let model = Model::new(solid, header.into_grid())
        .map_err(|error| packet.damaged(&error.to_string()))?;
    if reading.options.selection.inverts() { invert(model) } else { Ok(model) }
}

fn check_version(packet: &Packet) -> Result<()> {
    match packet.payload.first_chunk().copied().map(u32::from_le_bytes) {
        Some(VERSION) if packet.payload.len() == 4 => Ok(()),
        Some(version) if version > VERSION => {
            let cause = format!(
                "the file has format version {version}, which is newer than the known {VERSION}"
            );
            Err(Error::unsupported(cause).with_advice("read it with a newer release"))
        }
        _ => Err(packet.damaged("the version is not valid")),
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

/// The other cells of the grid's extent.
fn invert(model: Model) -> Result<Model> {
    let (solid, grid) = model.into_parts();
    let extent = grid.extent.as_ref().ok_or_else(|| {
        Error::selection("the file has no extent to invert within")
            .with_advice("subtract it from a box")
    })?;
    let (min, max): (Vec<i128>, Vec<i128>) =
        extent.iter().map(|range| (i128::from(range.start), i128::from(range.end))).unzip();
    let common = if solid.coord_type().is_float() { CoordType::F64 } else { CoordType::I128 };
    let (solid, all) =
        (solid.cast(common)?, any_of(RawEvm::from_box(&min, &max)?, CoordType::I128).cast(common)?);
    let mut others = solid_of_any(&all).clone();
    if !others.is_empty() {
        let (min, max): (Vec<_>, Vec<_>) = (0..extent.len()).map(|axis| others.range(axis)).unzip();
        others = others.xor(&solid_of_any(&solid).clipped(&min, &max)?)?;
    }
    Ok(Model::new(any_of(others, common), grid)?.usually_typed()?)
}
