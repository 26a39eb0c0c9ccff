//! Lengths, and the binary values that fit a machine word (sections 12.3.7.2 and 13.10).

use crate::error::fault::{Detail, Fault, fault};

/// A computed length as a count of smaller units. One too large to count is longer than any data.
#[inline]
pub fn scale(length: u64, factor: usize) -> usize {
    usize::try_from(length).unwrap_or(usize::MAX).saturating_mul(factor)
}

/// A computed `dfdl:length`.
#[inline]
pub fn non_negative_length(length: i64) -> Result<u64, Fault> {
    length
        .try_into()
        .map_err(|_| fault!(Schema, "dfdl:length must not be negative, but is {}", length))
}

/// Checks a computed length against what a type can hold.
#[inline]
pub fn length_within(length_bits: usize, min_bits: usize, max_bits: usize) -> Result<usize, Fault> {
    if length_bits < min_bits {
        let lengths = Detail::Pair(length_bits as u64, min_bits as u64);
        return Err(fault!(
            Processing,
            "a length of {} bits is under the type's least, {}",
            lengths
        ));
    }
    if length_bits > max_bits {
        let lengths = Detail::Pair(length_bits as u64, max_bits as u64);
        return Err(fault!(Processing, "a length of {} bits is over the type's most, {}", lengths));
    }
    Ok(length_bits)
}

/// The bits between two positions.
#[inline]
pub fn distance(start_bits: usize, end_bits: usize) -> u64 {
    end_bits.saturating_sub(start_bits) as u64
}

/// A length in units of `unit_bits`, for a prefix.
#[inline]
pub fn whole_units(length_bits: u64, unit_bits: u64) -> Result<u64, Fault> {
    if !length_bits.is_multiple_of(unit_bits) {
        let lengths = Detail::Pair(length_bits, unit_bits);
        return Err(fault!(Processing, "a length of {} bits is not whole units of {}", lengths));
    }
    Ok(length_bits / unit_bits)
}

/// The content's length, for a prefix whose `value` includes its own `prefix_length`.
#[inline]
pub fn less_prefix(value: u64, prefix_length: u64) -> Result<u64, Fault> {
    value.checked_sub(prefix_length).ok_or_else(|| {
        let lengths = Detail::Pair(value, prefix_length);
        fault!(Schema, "with dfdl:prefixIncludesPrefixLength, a length of {} is less than the prefix's own, {}", lengths)
    })
}

/// The value of a length prefix, which must not be negative.
#[inline]
pub fn prefix_value<T: TryInto<u64> + Clone + core::fmt::Display>(value: &T) -> Result<u64, Fault> {
    value.clone().try_into().map_err(|_| {
        fault!(Processing, "the prefixed length {} is out of range", Detail::display(value))
    })
}

/// Likewise, where a negative one is a Schema Definition Error.
#[inline]
pub fn fatal_prefix_value<T: Clone + TryInto<u64> + core::fmt::Display>(
    value: &T,
) -> Result<u64, Fault> {
    prefix_value(value)
        .map_err(|it| fault!(Schema, "the prefixed length {} is out of range", it.detail))
}

/// Fails unless a length prefix meets the facets of its type.
#[inline]
pub fn check_prefix(meets_facets: bool, value: u64) -> Result<(), Fault> {
    if meets_facets {
        return Ok(());
    }
    Err(fault!(Processing, "the prefixed length {} breaks a facet of dfdl:prefixLengthType", value))
}

/// A two's-complement number of `length_bits`. One bit alone has no sign.
#[inline]
pub fn signed(bits: u64, length_bits: usize) -> i64 {
    let unused_bits = if length_bits > 1 { 64 - length_bits as u32 } else { 0 };
    (bits << unused_bits).cast_signed() >> unused_bits
}

/// An unsigned value, if it fits `length_bits`.
#[inline]
pub fn fit_unsigned(value: impl Into<u64>, length_bits: usize) -> Result<u64, Fault> {
    let value = value.into();
    if value.unbounded_shr(length_bits as u32) != 0 {
        let detail = Detail::Pair(value, length_bits as u64);
        return Err(fault!(Processing, "the value {} does not fit in {} bits", detail));
    }
    Ok(value)
}

/// The bits of a signed value, if it fits `length_bits` with or without a sign.
#[inline]
pub fn fit_signed_or_unsigned(value: impl Into<i64>, length_bits: usize) -> Result<u64, Fault> {
    let value = value.into();
    u64::try_from(value)
        .map_or_else(|_| fit_signed(value, length_bits), |it| fit_unsigned(it, length_bits))
}

/// The bits of a signed value, if it fits `length_bits`.
#[inline]
pub fn fit_signed(value: impl Into<i64>, length_bits: usize) -> Result<u64, Fault> {
    let value = value.into();
    let bits = value.cast_unsigned() & !u64::MAX.unbounded_shl(length_bits as u32);
    if signed(bits, length_bits) != value && (value, length_bits) != (-1, 1) {
        return Err(fault!(Processing, "the value {} does not fit the length of its field", value));
    }
    Ok(bits)
}

/// A binary boolean. With no `true_rep`, anything but `false_rep` is true.
#[inline]
pub fn boolean(bits: u64, true_rep: Option<u64>, false_rep: u64) -> Result<bool, Fault> {
    match true_rep {
        Some(true_rep) if bits == true_rep => Ok(true),
        Some(_) if bits != false_rep => Err(fault!(
            Processing,
            "{} is neither the dfdl:binaryBooleanTrueRep nor the dfdl:binaryBooleanFalseRep",
            bits
        )),
        _ => Ok(bits != false_rep),
    }
}

/// The bits of a binary boolean.
#[inline]
pub fn boolean_bits(
    value: bool,
    true_rep: Option<u64>,
    false_rep: u64,
    length_bits: usize,
) -> Result<u64, Fault> {
    match (value, true_rep) {
        (true, None) => Ok(!false_rep & !u64::MAX.unbounded_shl(length_bits as u32)),
        (true, Some(true_rep)) => fit_unsigned(true_rep, length_bits),
        (false, _) => fit_unsigned(false_rep, length_bits),
    }
}

/// The fault for an integer that no enumeration facet lists.
#[cold]
pub fn unlisted_rep_value(value: &dyn core::fmt::Display) -> Fault {
    fault!(Processing, "the value {} is in no dfdlx:repValues", Detail::display(value))
}

/// An integer of any size as one that `dfdlx:repValues` can list.
pub fn wide_rep_value(value: &crate::Integer) -> Result<i128, Fault> {
    value.to_i128().ok_or_else(|| unlisted_rep_value(value))
}

/// The enumeration value that a computed string names.
pub fn enumeration<T: core::str::FromStr>(text: &str) -> Result<T, Fault> {
    text.parse().map_err(|_| fault!(Processing, "'{}' is not a value of the enumeration", text))
}

/// The `N` bytes at `offset` in a run of fields.
#[inline(always)]
pub fn bytes_at<const N: usize>(run: &[u8], offset: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&run[offset..offset + N]);
    bytes
}

/// The big-endian number in the `N` bytes at `offset`.
#[inline(always)]
pub fn word_be<const N: usize>(run: &[u8], offset: usize) -> u64 {
    let mut bytes = [0; 8];
    bytes[8 - N..].copy_from_slice(&run[offset..offset + N]);
    u64::from_be_bytes(bytes)
}

/// The little-endian number in the `N` bytes at `offset`.
#[inline(always)]
pub fn word_le<const N: usize>(run: &[u8], offset: usize) -> u64 {
    let mut bytes = [0; 8];
    bytes[..N].copy_from_slice(&run[offset..offset + N]);
    u64::from_le_bytes(bytes)
}

/// The `length_bits` of `word` that have `shift_bits` below them.
#[inline(always)]
pub fn bit_field(word: u64, shift_bits: u32, length_bits: u32) -> u64 {
    (word >> shift_bits) & !u64::MAX.unbounded_shl(length_bits)
}

/// The inverse of [`bytes_at`].
#[inline(always)]
pub fn put_bytes<const N: usize>(run: &mut [u8], offset: usize, bytes: [u8; N]) {
    run[offset..offset + N].copy_from_slice(&bytes);
}

/// The inverse of [`word_be`].
#[inline(always)]
pub fn put_word_be<const N: usize>(run: &mut [u8], offset: usize, word: u64) {
    run[offset..offset + N].copy_from_slice(&word.to_be_bytes()[8 - N..]);
}

/// The inverse of [`word_le`].
#[inline(always)]
pub fn put_word_le<const N: usize>(run: &mut [u8], offset: usize, word: u64) {
    run[offset..offset + N].copy_from_slice(&word.to_le_bytes()[..N]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_fit_or_fail() {
        assert_eq!(fit_signed(-4, 3), Ok(0b100));
        assert_eq!(signed(0b100, 3), -4);
        assert_eq!(fit_signed(i64::MIN, 64), Ok(1 << 63));
        assert!(fit_signed(4, 3).is_err() && fit_signed(-5, 3).is_err());
        assert_eq!(fit_unsigned(u64::MAX, 64), Ok(u64::MAX));
        assert!(fit_unsigned(8u8, 3).is_err());
    }

    #[test]
    fn an_open_true_rep_is_the_complement() {
        assert_eq!(boolean_bits(true, None, 0b010, 3), Ok(0b101));
        assert_eq!(boolean(7, None, 2), Ok(true));
        assert!(boolean(7, Some(1), 2).is_err());
    }
}
