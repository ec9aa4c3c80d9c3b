//! Frames: a length, its complement, a payload and a checksum.

use std::io::Write;

use crate::source::Source;
use crate::{Error, Place, Result};

/// Starts from the frame's number, so that frames cannot change places unnoticed.
fn checksum(number: u32, payload: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(number);
    hasher.update(payload);
    hasher.finalize()
}

pub(super) struct FrameWriter<'a> {
    out: &'a mut dyn Write,
    number: u32,
}

impl<'a> FrameWriter<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, number: 0 }
    }

    pub(super) fn write(&mut self, payload: &[u8]) -> Result<()> {
        let length = u32::try_from(payload.len())
            .map_err(|_| Error::unsupported("a frame is over 4 GiB"))?;
        self.out.write_all(&length.to_le_bytes())?;
        self.out.write_all(&(!length).to_le_bytes())?;
        self.out.write_all(payload)?;
        self.out.write_all(&checksum(self.number, payload).to_le_bytes())?;
        self.number = self.number.wrapping_add(1);
        Ok(())
    }
}

pub(super) struct Frame {
    pub(super) payload: Vec<u8>,
    offset: u64,
}

impl Frame {
    pub(super) fn damaged(&self, cause: &str) -> Error {
        Error::malformed(format!("the file is damaged: {cause}")).at(Place::Byte(self.offset))
    }
}

pub(super) struct FrameReader {
    source: Source,
    number: u32,
}

impl FrameReader {
    pub(super) fn new(source: Source) -> Self {
        Self { source, number: 0 }
    }

    fn word(&mut self) -> Result<u32> {
        let bytes = self.source.bytes(4, "a frame")?;
        Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }

    pub(super) fn read(&mut self) -> Result<Frame> {
        let mut frame = Frame { payload: Vec::new(), offset: self.source.position() };
        let length = self.word()?;
        if self.word()? != !length {
            return Err(frame.damaged("a frame's length fails its check"));
        }
        frame.payload = self.source.bytes(length.into(), "a frame")?;
        if self.word()? != checksum(self.number, &frame.payload) {
            return Err(frame.damaged("a frame fails its checksum"));
        }
        self.number = self.number.wrapping_add(1);
        Ok(frame)
    }

    /// The frames that hold `count` items, `per_frame` in all but the last, each with its count.
    pub(super) fn read_series(
        &mut self,
        count: u64,
        per_frame: usize,
    ) -> Result<Vec<(Frame, usize)>> {
        let starts = (0..count).step_by(per_frame);
        let mut frames = Vec::new();
        for start in starts {
            frames.push((self.read()?, (count - start).min(per_frame as u64) as usize));
        }
        Ok(frames)
    }

    pub(super) fn finish(mut self) -> Result<()> {
        let end = Place::Byte(self.source.position());
        match self.source.finish()? {
            0 => Ok(()),
            extra => Err(Error::malformed(format!("{extra} bytes follow the last frame")).at(end)),
        }
    }
}
