//! A column: up to 64 numbers, each in as many bits as the largest needs.

/// The numbers in a full column.
pub(crate) const GROUP: usize = 64;

pub(crate) type Column = [u32; GROUP];

/// The bytes of the widest column, and room to move eight bytes at its last bit.
const ROOM: usize = 4 * GROUP + 8;

#[inline(always)]
pub(crate) fn write(numbers: &[u32], out: &mut Vec<u8>) {
    let width =
        (u32::BITS - numbers.iter().fold(0, |all, number| all | number).leading_zeros()) as usize;
    let (mut bytes, mut pending, mut bit) = ([0; ROOM], 0u64, 0);
    for &number in &numbers[..if width == 0 { 0 } else { numbers.len() }] {
        pending |= u64::from(number) << (bit % 8);
        bytes[bit / 8 % (4 * GROUP)..][..8].copy_from_slice(&pending.to_le_bytes());
        pending >>= (bit % 8 + width) & !7;
        bit += width;
    }
    out.push(width as u8);
    out.extend_from_slice(&bytes[..bit.div_ceil(8)]);
}

/// Takes a column of `numbers.len()` off `bytes`.
#[inline(always)]
pub(crate) fn read(bytes: &mut &[u8], numbers: &mut [u32]) -> Option<()> {
    let width = usize::from(*bytes.split_off_first().filter(|&&width| width <= 32)?);
    let padded;
    let window = match bytes.first_chunk::<ROOM>() {
        Some(window) => window,
        None => {
            padded = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
            &padded
        }
    };
    bytes.split_off(..(numbers.len() * width).div_ceil(8))?;
    for (index, number) in numbers.iter_mut().enumerate() {
        let bit = index * width;
        let word = u64::from_le_bytes(*window[bit / 8 % (4 * GROUP)..].first_chunk()?);
        *number = (word >> (bit % 8) & !(u64::MAX << width)) as u32;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_of_every_width_and_length_come_back() {
        for (width, count) in (0..=32).flat_map(|width| [1, 7, GROUP].map(|count| (width, count))) {
            let largest = ((1u64 << width) - 1) as u32;
            let numbers: Vec<_> =
                (0..count as u32).map(|index| !index.wrapping_mul(0x9e37_79b9) & largest).collect();
            let (mut bytes, mut back) = (Vec::new(), vec![9; count]);
            write(&numbers, &mut bytes);
            assert_eq!(bytes.len(), 1 + (width * count).div_ceil(8));
            assert_eq!((read(&mut &bytes[..], &mut back), back), (Some(()), numbers));
        }
    }
}
