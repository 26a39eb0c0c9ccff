//! Loads of up to 64 bits from any bit position, and the arithmetic on them.
//!
//! The callers have checked that the bits they use exist. The other bits of a window are arbitrary.

use super::BitOrder;

/// How many bits of a window are valid at the worst offset.
const WINDOW_BITS: usize = 57;

/// Eight bytes that cover `position_bits`, and how many of their bits precede it.
///
/// Near the end of the data the load moves back instead of branching, because short messages have
/// many of their fields there.
#[inline(always)]
fn load(data: &[u8], position_bits: usize) -> ([u8; 8], u32) {
    let start = (position_bits / 8).min(data.len().wrapping_sub(8));
    if data.len() >= 8
        && let Some(bytes) = data[start..].first_chunk()
    {
        return (*bytes, (position_bits - start * 8) as u32);
    }
    (load_all(data), position_bits as u32)
}

#[cold]
fn load_all(data: &[u8]) -> [u8; 8] {
    load_short(data).to_le_bytes()
}

/// All of data shorter than a word, as two loads that may overlap.
#[inline]
pub(crate) fn load_short(data: &[u8]) -> u64 {
    let at = |index: usize, value: u32| u64::from(value) << (8 * index);
    match (data.first_chunk(), data.last_chunk(), data) {
        (Some(&first), Some(&last), _) => {
            at(0, u32::from_le_bytes(first)) | at(data.len() - 4, u32::from_le_bytes(last))
        }
        (.., []) => 0,
        _ => [0, data.len() / 2, data.len() - 1]
            .into_iter()
            .fold(0, |word, index| word | at(index, data[index].into())),
    }
}

/// Like the method of slices, which branches on each of the last few bytes.
#[inline(always)]
pub(crate) fn is_ascii(data: &[u8]) -> bool {
    let union = match (data.first_chunk(), data.last_chunk()) {
        (Some(&first), Some(&last)) if data.len() <= 16 => {
            u64::from_ne_bytes(first) | u64::from_ne_bytes(last)
        }
        (_, Some(&last)) => union_of_words(data) | u64::from_ne_bytes(last),
        _ => load_short(data),
    };
    union & u64::from_ne_bytes([0x80; 8]) == 0
}

fn union_of_words(data: &[u8]) -> u64 {
    data.as_chunks().0.iter().fold(0, |union, &word| union | u64::from_ne_bytes(word))
}

/// The `length_bits` (0 to 64) low bits of `value`.
#[inline(always)]
pub(super) fn low_bits(value: u64, length_bits: usize) -> u64 {
    value & !u64::MAX.unbounded_shl(length_bits as u32)
}

/// Up to 64 bits as a number whose most significant bit comes first.
#[inline(always)]
pub(super) fn msb_first(data: &[u8], position_bits: usize, length_bits: usize) -> u64 {
    if length_bits > WINDOW_BITS && position_bits % 8 + length_bits > 64 {
        return straddling(data, position_bits, length_bits, BitOrder::MostSignificantBitFirst);
    }
    let (bytes, skipped_bits) = load(data, position_bits);
    u64::from_be_bytes(bytes).wrapping_shl(skipped_bits).unbounded_shr(64 - length_bits as u32)
}

/// Up to 64 bits as a number whose least significant bit comes first.
#[inline(always)]
pub(super) fn lsb_first(data: &[u8], position_bits: usize, length_bits: usize) -> u64 {
    if length_bits > WINDOW_BITS && position_bits % 8 + length_bits > 64 {
        return straddling(data, position_bits, length_bits, BitOrder::LeastSignificantBitFirst);
    }
    let (bytes, skipped_bits) = load(data, position_bits);
    low_bits(u64::from_le_bytes(bytes).wrapping_shr(skipped_bits), length_bits)
}

/// A number spread over nine bytes.
#[cold]
fn straddling(data: &[u8], position_bits: usize, length_bits: usize, order: BitOrder) -> u64 {
    let first = code(data, position_bits, 8, order);
    let rest = code(data, position_bits + 8, length_bits - 8, order);
    match order {
        BitOrder::MostSignificantBitFirst => first << (length_bits - 8) | rest,
        BitOrder::LeastSignificantBitFirst => rest << 8 | first,
    }
}

/// Up to 64 bits as a number whose bits run in `order`.
#[inline(always)]
pub(super) fn code(data: &[u8], position_bits: usize, length_bits: usize, order: BitOrder) -> u64 {
    match order {
        BitOrder::MostSignificantBitFirst => msb_first(data, position_bits, length_bits),
        BitOrder::LeastSignificantBitFirst => lsb_first(data, position_bits, length_bits),
    }
}

/// The next seven bytes, as if `position_bits` began a byte, and a zero.
#[inline]
pub(super) fn seven_bytes(data: &[u8], position_bits: usize, order: BitOrder) -> [u8; 8] {
    match order {
        BitOrder::MostSignificantBitFirst => {
            (msb_first(data, position_bits, 56) << 8).to_be_bytes()
        }
        BitOrder::LeastSignificantBitFirst => lsb_first(data, position_bits, 56).to_le_bytes(),
    }
}

/// The little-endian value of bits read most significant first. The last, partial byte is the most
/// significant one (section 13.7.1.4).
#[inline(always)]
pub(super) fn from_little_endian(bits: u64, length_bits: usize) -> u64 {
    let (partial_bits, whole_bits) = (length_bits % 8, length_bits as u32 & !7);
    (bits >> partial_bits).swap_bytes().unbounded_shr(64 - whole_bits)
        | low_bits(bits, partial_bits).unbounded_shl(whole_bits)
}

/// The inverse of [`from_little_endian`].
#[inline(always)]
pub(super) fn to_little_endian(value: u64, length_bits: usize) -> u64 {
    let (partial_bits, whole_bits) = (length_bits % 8, length_bits as u32 & !7);
    value.swap_bytes().unbounded_shr(64 - whole_bits) << partial_bits
        | low_bits(value.unbounded_shr(whole_bits), partial_bits)
}

/// The distance from `position_bits` to the next multiple of `alignment_bits`.
#[inline(always)]
pub(super) fn gap_bits(position_bits: usize, alignment_bits: usize) -> usize {
    if alignment_bits.is_power_of_two() {
        return position_bits.wrapping_neg() & (alignment_bits - 1);
    }
    match position_bits.checked_rem(alignment_bits) {
        None | Some(0) => 0,
        Some(past_bits) => alignment_bits - past_bits,
    }
}
