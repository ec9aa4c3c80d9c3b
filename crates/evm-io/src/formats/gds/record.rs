//! Records: two bytes of length, a kind, a data type and the data, all big-endian.

use std::io::BufRead;
use std::ops::ControlFlow;

use crate::base::{Error, Place, Result};
use crate::stream::Source;

pub(super) const HEADER: u8 = 0x00;
pub(super) const BGNLIB: u8 = 0x01;
pub(super) const LIBNAME: u8 = 0x02;
pub(super) const UNITS: u8 = 0x03;
pub(super) const ENDLIB: u8 = 0x04;
pub(super) const BGNSTR: u8 = 0x05;
pub(super) const STRNAME: u8 = 0x06;
pub(super) const ENDSTR: u8 = 0x07;
pub(super) const BOUNDARY: u8 = 0x08;
pub(super) const PATH: u8 = 0x09;
pub(super) const SREF: u8 = 0x0a;
pub(super) const AREF: u8 = 0x0b;
pub(super) const TEXT: u8 = 0x0c;
pub(super) const LAYER: u8 = 0x0d;
pub(super) const DATATYPE: u8 = 0x0e;
pub(super) const WIDTH: u8 = 0x0f;
pub(super) const XY: u8 = 0x10;
pub(super) const ENDEL: u8 = 0x11;
pub(super) const SNAME: u8 = 0x12;
pub(super) const COLROW: u8 = 0x13;
pub(super) const TEXTNODE: u8 = 0x14;
pub(super) const NODE: u8 = 0x15;
pub(super) const STRANS: u8 = 0x1a;
pub(super) const MAG: u8 = 0x1b;
pub(super) const ANGLE: u8 = 0x1c;
pub(super) const PATHTYPE: u8 = 0x21;
pub(super) const BOX: u8 = 0x2d;
pub(super) const BOXTYPE: u8 = 0x2e;
pub(super) const BGNEXTN: u8 = 0x30;
pub(super) const ENDEXTN: u8 = 0x31;
/// The last kind of release 6.
pub(super) const LIBSECUR: u8 = 0x3b;

pub(super) const NO_DATA: u8 = 0;
pub(super) const INT16: u8 = 2;
pub(super) const INT32: u8 = 3;
pub(super) const REAL: u8 = 5;
pub(super) const STRING: u8 = 6;

pub(super) fn recognise(head: &[u8]) -> bool {
    head.starts_with(&[0, 6, HEADER, INT16])
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) offset: u64,
    pub(super) kind: u8,
    pub(super) data: &'a [u8],
}

impl<'a> Record<'a> {
    /// The data of the record called `name`, which has a fixed size.
    #[inline]
    pub(super) fn fixed<const N: usize>(self, name: &str) -> Result<[u8; N]> {
        self.data.try_into().map_err(|_| {
            Error::malformed(format!("{name} has {} bytes of data, not {N}", self.data.len()))
        })
    }

    /// A string, without its padding.
    pub(super) fn text(self) -> &'a [u8] {
        self.data.split(|&byte| byte == 0).next().unwrap_or_default()
    }
}

/// A real is a sign, seven bits of a power of 16 in excess 64, and 56 bits of fraction.
pub(super) fn decode_real(bits: u64) -> f64 {
    let exponent = (bits >> 56 & 0x7f) as i32 - 64;
    let size = (bits & ((1 << 56) - 1)) as f64 * 2f64.powi(4 * exponent - 56);
    if bits >> 63 == 1 { -size } else { size }
}

/// The exact form of a positive `value`, if its exponent fits.
pub(super) fn encode_real(value: f64) -> Option<u64> {
    let exponent = (-64..64).find(|&exponent| value < 16f64.powi(exponent))?;
    let fraction = (value * 2f64.powi(56 - 4 * exponent)) as u64;
    (fraction >> 52 != 0).then_some(((exponent + 64) as u64) << 56 | fraction)
}

/// A unit to twelve digits. Writers differ in the last bits of what all mean as a short decimal.
pub(super) fn shortened(unit: f64) -> f64 {
    format!("{unit:.11e}").parse().unwrap_or(unit)
}

/// Hands each record to `take` until it breaks. Only a record that lies across two of the
/// source's buffers is copied.
pub(super) fn for_each(
    source: &mut Source,
    mut take: impl FnMut(Record) -> Result<ControlFlow<()>>,
) -> Result<()> {
    loop {
        let offset = source.position();
        let (mut used, mut flow) = take_whole(source.fill_buf()?, offset, &mut take)?;
        source.consume(used);
        if used == 0 {
            if source.fill_buf()?.is_empty() {
                let cause = "the file is cut short: it ends before ENDLIB";
                return Err(Error::malformed(cause).at(Place::Byte(offset)));
            }
            let mut bytes = source.bytes(4, "a record")?;
            let length = u16::from_be_bytes([bytes[0], bytes[1]]);
            bytes.extend(source.bytes(length.saturating_sub(4).into(), "a record")?);
            (used, flow) = take_whole(&bytes, offset, &mut take)?;
            debug_assert_eq!(used, bytes.len());
        }
        if flow.is_break() {
            return Ok(());
        }
    }
}

/// Takes the records that lie whole in `bytes`, and counts their bytes.
#[inline(never)]
fn take_whole(
    bytes: &[u8],
    start: u64,
    take: &mut impl FnMut(Record) -> Result<ControlFlow<()>>,
) -> Result<(usize, ControlFlow<()>)> {
    let mut used = 0;
    while let Some(&[high, low, kind, _]) = bytes[used..].first_chunk() {
        let (length, offset) = (usize::from(u16::from_be_bytes([high, low])), start + used as u64);
        if length < 4 || length % 2 == 1 {
            let cause = format!("a record cannot be {length} bytes long");
            return Err(Error::malformed(cause).at(Place::Byte(offset)));
        }
        let Some(data) = bytes.get(used + 4..used + length) else { break };
        used += length;
        let flow = take(Record { offset, kind, data });
        if flow.map_err(|error| error.at(Place::Byte(offset)))?.is_break() {
            return Ok((used, ControlFlow::Break(())));
        }
    }
    Ok((used, ControlFlow::Continue(())))
}
