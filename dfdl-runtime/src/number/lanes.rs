//! Decimal digits side by side in a machine word, so that all of them take one step.

use crate::value::Text;

/// Ten to the power of the digits that fill a word at one to a byte.
pub(super) const EIGHT_DIGITS: u64 = 100_000_000;

/// The eight digits of `value`, one to a byte, with the first in the lowest.
#[inline(always)]
pub(super) fn spread(value: u32) -> u64 {
    // Each step splits every lane in two; the multiplications divide by 100 and by 10.
    let quads = u64::from(value / 10_000) | u64::from(value % 10_000) << 32;
    let hundreds = (quads * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let pairs = hundreds | (quads - hundreds * 100) << 16;
    let tens = (pairs * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (pairs - tens * 10) << 8
}

/// The text of `value`, if it has at most eight digits.
#[inline]
pub(crate) fn short_text(value: u32) -> Option<Text<'static>> {
    let digits = (u64::from(value) < EIGHT_DIGITS).then(|| spread(value))?;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    let mut block = [0; 32];
    block[..8].copy_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    Text::from_ascii_block(&block, 8 - zeros as usize)
}

/// The inverse of [`spread`], or `None` if a byte is above 9.
#[inline(always)]
pub(super) fn gather(digits: u64) -> Option<u64> {
    if (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((quads & 0xFFFF) * 10_000 + (quads >> 32))
}

/// The digits of `value`, one to a nibble, or `None` if there are more than `count`, at most 16.
#[inline(always)]
pub(super) fn to_nibbles(value: u64, count: u32) -> Option<u64> {
    if value >= 10u64.pow(count) {
        return None;
    }
    Some(pack(value / EIGHT_DIGITS) << 32 | pack(value % EIGHT_DIGITS))
}

#[inline(always)]
fn pack(eight_digits: u64) -> u64 {
    let digits = spread(eight_digits as u32).swap_bytes();
    let pairs = (digits | digits >> 4) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs | pairs >> 8) & 0x0000_FFFF_0000_FFFF;
    (quads | quads >> 16) & 0xFFFF_FFFF
}

/// The inverse of [`to_nibbles`], or `None` if a nibble is above 9.
#[inline(always)]
pub(super) fn from_nibbles(nibbles: u64) -> Option<u64> {
    if nibbles & (nibbles << 1 | nibbles << 2) & 0x8888_8888_8888_8888 != 0 {
        return None;
    }
    // Each step takes off what the upper half of a lane is worth in base 16 but not in base 10.
    let pairs = nibbles - (nibbles >> 4 & 0x0F0F_0F0F_0F0F_0F0F) * (0x10 - 10);
    let quads = pairs - (pairs >> 8 & 0x00FF_00FF_00FF_00FF) * (0x100 - 100);
    let eights = quads - (quads >> 16 & 0x0000_FFFF_0000_FFFF) * (0x1_0000 - 10_000);
    Some((eights >> 32) * EIGHT_DIGITS + (eights & 0xFFFF_FFFF))
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    #[test]
    fn every_lane_holds_every_value() {
        for quad in 0..10_000 {
            let value = quad * 10_000 + (9_999 - quad);
            let digits = spread(value as u32);
            assert_eq!(
                digits.to_le_bytes().map(|digit| digit + b'0'),
                format!("{value:08}").as_bytes()
            );
            assert_eq!(gather(digits), Some(value));
            for value in [quad, value] {
                assert_eq!(short_text(value as u32).unwrap(), format!("{value}"));
            }
            let value = value * (EIGHT_DIGITS + 1);
            let nibbles = to_nibbles(value, 16).unwrap();
            assert_eq!(format!("{nibbles:x}"), format!("{value}"));
            assert_eq!(from_nibbles(nibbles), Some(value));
        }
    }

    #[test]
    fn what_is_not_a_digit_is_noticed() {
        for lane in 0..16 {
            assert!((10..16).all(|nibble| from_nibbles(nibble << (lane * 4)).is_none()));
            assert!((10..256).all(|byte| gather(byte << (lane / 2 * 8)).is_none()));
        }
        assert_eq!(to_nibbles(1000, 3), None);
    }
}
