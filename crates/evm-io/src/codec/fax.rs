//! The codings of ITU-T T.4 and T.6.
//!
//! The `fax` crate gives the code tables. Its own decoders lack mixed coding and rows of over
//! 65,535 pixels, and fill in missing rows.

use fax::BitReader;
use fax::maps::{Mode, black, mode, white};

use crate::base::work::{Held, every};
use crate::base::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fax {
    /// Run lengths, with each row starting on a byte.
    Huffman,
    /// Each row follows an end-of-line code and, if `mixed`, a bit that tells how it is coded.
    Group3 { mixed: bool },
    /// Each row is coded against the one above.
    Group4,
}

/// Rows of packed bits, in which black is 1.
pub(crate) fn unpack(kind: Fax, stored: &[u8], width: usize, rows: usize) -> Result<Held<u8>> {
    let mut bits = Bits { bytes: stored, position: 0 };
    let (mut out, mut above) = (Held::new(), Vec::new());
    for row in 0..rows {
        every(64, row)?;
        let changes = bits.row(kind, &above, width).ok_or_else(|| {
            Error::malformed(format!("the fax data is damaged in row {row} of a strip or tile"))
        })?;
        let start = out.len();
        out.reserve(width.div_ceil(8))?;
        out.resize(start + width.div_ceil(8), 0);
        for run in changes.chunks(2) {
            fill(&mut out[start..], run[0], run.get(1).copied().unwrap_or(width));
        }
        above = changes;
    }
    Ok(out)
}

fn fill(row: &mut [u8], mut start: usize, end: usize) {
    while start < end {
        let stop = end.min(start / 8 * 8 + 8);
        row[start / 8] |= (0xff00_u16 >> (stop - start)) as u8 >> (start % 8);
        start = stop;
    }
}

/// Notes a change of colour. Two at one place cancel, so the count's parity is the colour.
fn change(changes: &mut Vec<usize>, at: usize) {
    if changes.pop_if(|last| *last == at).is_none() {
        changes.push(at);
    }
}

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn bit(&mut self) -> Option<bool> {
        let bit = self.peek(1)? == 1;
        self.consume(1).ok().map(|()| bit)
    }

    /// The places at which the next row changes colour, starting from white.
    fn row(&mut self, kind: Fax, above: &[usize], width: usize) -> Option<Vec<usize>> {
        match kind {
            Fax::Huffman => {
                self.position = self.position.next_multiple_of(8);
                self.runs(width)
            }
            Fax::Group3 { mixed } => {
                if self.peek(11)? == 0 {
                    while !self.bit()? {}
                }
                if mixed && !self.bit()? { self.against(above, width) } else { self.runs(width) }
            }
            Fax::Group4 => self.against(above, width),
        }
    }

    /// Reads a run from `start` in the colour that `changes` end in, and gives its end.
    fn run(&mut self, changes: &mut Vec<usize>, start: usize, width: usize) -> Option<usize> {
        let (mut end, is_white) = (start, changes.len().is_multiple_of(2));
        loop {
            let length = if is_white { white::decode(self) } else { black::decode(self) }?;
            end = Some(end + usize::from(length)).filter(|&end| end <= width)?;
            if length < 64 {
                change(changes, end);
                return Some(end);
            }
        }
    }

    fn runs(&mut self, width: usize) -> Option<Vec<usize>> {
        let (mut changes, mut at) = (Vec::new(), 0);
        while at < width {
            at = self.run(&mut changes, at, width)?;
        }
        Some(changes)
    }

    fn against(&mut self, above: &[usize], width: usize) -> Option<Vec<usize>> {
        let mut changes = Vec::new();
        // The standard's a0, which starts before the row, and the changes above up to it.
        let (mut at, mut passed) = (None, 0);
        while at < Some(width) {
            passed += above[passed..].iter().take_while(|&&change| Some(change) <= at).count();
            let next = passed + (passed + changes.len()) % 2;
            let [b1, b2] = [next, next + 1].map(|index| above.get(index).copied().unwrap_or(width));
            let start = at.unwrap_or(0);
            at = Some(match mode::decode(self)? {
                Mode::Pass => b2,
                Mode::Vertical(shift) => {
                    let end = b1.checked_add_signed(shift.into())?;
                    change(&mut changes, (start..=width).contains(&end).then_some(end)?);
                    end
                }
                Mode::Horizontal => {
                    let middle = self.run(&mut changes, start, width)?;
                    self.run(&mut changes, middle, width)?
                }
                Mode::Extension | Mode::EOF => return None,
            });
        }
        Some(changes)
    }
}

impl BitReader for Bits<'_> {
    type Error = ();

    /// Zeros follow the data, since the tables look further ahead than the last code reaches.
    fn peek(&self, bits: u8) -> Option<u16> {
        let byte = |index: usize| self.bytes.get(self.position / 8 + index).copied().unwrap_or(0);
        let window = u32::from_be_bytes([0, 1, 2, 3].map(byte)) << (self.position % 8);
        Some((u64::from(window) << bits >> 32) as u16)
    }

    fn consume(&mut self, bits: u8) -> Result<(), ()> {
        self.position += usize::from(bits);
        if self.position <= 8 * self.bytes.len() { Ok(()) } else { Err(()) }
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        (self.position.wrapping_neg() % 8) as u8
    }
}
