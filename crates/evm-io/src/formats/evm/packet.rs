//! Packets: a length, its complement, a payload and a checksum.

use std::io::Write;

use evm_core::internal::Hold;

use crate::base::{Error, Place, Result};
use crate::stream::Source;

/// Starts from the packet's number, so that packets cannot change places unnoticed.
fn checksum(number: u32, payload: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(number);
    hasher.update(payload);
    hasher.finalize()
}

pub(super) struct PacketWriter<'a> {
    out: &'a mut dyn Write,
    number: u32,
}

impl<'a> PacketWriter<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, number: 0 }
    }

    pub(super) fn write(&mut self, payload: &[u8]) -> Result<()> {
        let length = u32::try_from(payload.len())
            .map_err(|_| Error::unsupported("a packet is over 4 GiB"))?;
        self.out.write_all(&length.to_le_bytes())?;
        self.out.write_all(&(!length).to_le_bytes())?;
        self.out.write_all(payload)?;
        self.out.write_all(&checksum(self.number, payload).to_le_bytes())?;
        self.number = self.number.wrapping_add(1);
        Ok(())
    }
}

pub(super) struct Packet {
    pub(super) payload: Vec<u8>,
    offset: u64,
}

impl Packet {
    pub(super) fn damaged(&self, cause: &str) -> Error {
        Error::malformed(format!("the file is damaged: {cause}")).at(Place::Byte(self.offset))
    }
}

pub(super) struct PacketReader<'a> {
    source: Source<'a>,
    number: u32,
    /// On all payloads so far.
    hold: Hold,
}

impl<'a> PacketReader<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self { source, number: 0, hold: Hold::default() }
    }

    fn word(&mut self) -> Result<u32> {
        let bytes = self.source.bytes(4, "a packet")?;
        Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }

    pub(super) fn read(&mut self) -> Result<Packet> {
        let mut packet = Packet { payload: Vec::new(), offset: self.source.position() };
        let length = self.word()?;
        if self.word()? != !length {
            return Err(packet.damaged("a packet's length fails its check"));
        }
        packet.payload = self.source.bytes(length.into(), "a packet")?;
        self.hold.grow_to(self.source.position() as usize)?;
        if self.word()? != checksum(self.number, &packet.payload) {
            return Err(packet.damaged("a packet fails its checksum"));
        }
        self.number = self.number.wrapping_add(1);
        Ok(packet)
    }

    /// The packets that hold `count` items, `per_packet` in all but the last, each with its count.
    pub(super) fn read_series(
        &mut self,
        count: u64,
        per_packet: usize,
    ) -> Result<Vec<(Packet, usize)>> {
        let starts = (0..count).step_by(per_packet);
        let mut packets = Vec::new();
        for start in starts {
            packets.push((self.read()?, (count - start).min(per_packet as u64) as usize));
        }
        Ok(packets)
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        let end = Place::Byte(self.source.position());
        match self.source.finish()? {
            0 => Ok(()),
            extra => Err(Error::malformed(format!("{extra} bytes follow the last packet")).at(end)),
        }
    }
}
