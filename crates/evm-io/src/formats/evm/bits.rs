//! A stream of bits, least significant first, and the Exp-Golomb code on it.

/// Orders up to this keep the code of any 64-bit number within two writes.
pub(super) const MAX_ORDER: u32 = 63;

/// The bits of `value`'s code at an order: see [`BitWriter::code`].
fn code_length(width: u32, order: u32) -> u64 {
    let excess = width.saturating_sub(order);
    u64::from(excess + 1 + if excess == 0 { order } else { width - 1 })
}

/// The least order that gives the shortest codes, from the count of numbers of each bit width.
pub(super) fn best_order(widths: &[u32; 65]) -> u32 {
    let widest = widths.iter().rposition(|&count| count > 0).unwrap_or(0);
    let total = |order: &u32| -> u64 {
        widths[..=widest]
            .iter()
            .zip(0..)
            .map(|(&count, width)| u64::from(count) * code_length(width, *order))
            .sum()
    };
    (0..=MAX_ORDER.min(widest as u32)).min_by_key(total).unwrap_or(0)
}

#[inline]
pub(super) fn width(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

#[inline]
fn mask(count: u32) -> u64 {
    !u64::MAX.unbounded_shl(count)
}

#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    filled: u32,
}

impl BitWriter {
    /// Writes the `count` bits, at most 64, that `value` has.
    #[inline]
    pub(super) fn bits(&mut self, value: u64, count: u32) {
        self.pending |= value << self.filled;
        self.filled += count;
        if self.filled >= 64 {
            self.bytes.extend_from_slice(&self.pending.to_le_bytes());
            self.filled -= 64;
            self.pending = value.unbounded_shr(count - self.filled);
        }
    }

    /// Writes as many zeros as `value` is wider than `order`, a one, and then the value: in
    /// `order` bits if it is no wider, and else without its leading one.
    #[inline]
    pub(super) fn code(&mut self, value: u64, order: u32) {
        let excess = width(value).saturating_sub(order);
        let count = order + excess.saturating_sub(1);
        let rest = value & mask(count);
        if excess + count < 64 {
            self.bits((rest << 1 | 1) << excess, excess + 1 + count);
        } else {
            self.bits(0, excess);
            self.bits(rest << 1 | 1, count + 1);
        }
    }

    /// Pads with zeros to a whole byte.
    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes
            .extend_from_slice(&self.pending.to_le_bytes()[..self.filled.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Reads zeros past the end, which no code accepts for long; [`BitReader::is_at_end`] tells.
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// At least the next 120 bits.
    #[inline]
    fn peek(&self) -> u128 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let bytes = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
        u128::from_le_bytes(bytes) >> (self.position % 8)
    }

    #[inline]
    pub(super) fn bits(&mut self, count: u32) -> u64 {
        let value = self.peek() as u64 & mask(count);
        self.position += count as usize;
        value
    }

    #[inline]
    pub(super) fn code(&mut self, order: u32) -> Option<u64> {
        let next = self.peek();
        let excess = next.trailing_zeros();
        if order + excess > 64 {
            return None;
        }
        self.position += excess as usize + 1;
        let count = order + excess.saturating_sub(1);
        let rest = if excess + count < 64 {
            self.position += count as usize;
            next as u64 >> excess >> 1 & mask(count)
        } else {
            self.bits(count)
        };
        Some(rest | u64::from(excess > 0) << count)
    }

    /// Whether only the padding of the last byte is left.
    pub(super) fn is_at_end(&self) -> bool {
        self.position.div_ceil(8) == self.bytes.len() && self.peek() == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_of_every_width_and_order_come_back_at_their_stated_length() {
        let values: Vec<u64> =
            (0..=64).flat_map(|width| [mask(width), mask(width) ^ mask(width) >> 1]).collect();
        for order in 0..=MAX_ORDER {
            let mut writer = BitWriter::default();
            values.iter().for_each(|&value| writer.code(value, order));
            let bytes = writer.finish();
            let bits: u64 = values.iter().map(|&value| code_length(width(value), order)).sum();
            assert_eq!(bytes.len() as u64, bits.div_ceil(8));
            let mut reader = BitReader::new(&bytes);
            assert!(values.iter().all(|&value| reader.code(order) == Some(value)));
            assert!(reader.is_at_end());
        }
    }
}
