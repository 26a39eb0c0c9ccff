//! IBM System/390 hexadecimal floating point: `dfdl:binaryFloatRep="ibm390Hex"` (section 13.8).
//!
//! A sign bit and a power of 16 in excess 64 are followed by a fraction of 24 or 56 bits.

use crate::error::fault::{Detail, Fault, fault};

const SHORT_FRACTION_BITS: i32 = 24;
const LONG_FRACTION_BITS: i32 = 56;

/// The nearest `f32`.
///
/// # Errors
/// A processing fault if the value is beyond the range of `f32`.
pub fn to_f32(bits: u32) -> Result<f32, Fault> {
    let value = decode(bits.into(), SHORT_FRACTION_BITS);
    Some(value as f32).filter(|narrow| narrow.is_finite()).ok_or_else(|| {
        let shown = Detail::display(&format_args!("{value:E}"));
        fault!(Processing, "{} is out of range for xs:float", shown)
    })
}

/// The nearest `f64`. There always is one; the result has the type of its three companions.
pub fn to_f64(bits: u64) -> Result<f64, Fault> {
    Ok(decode(bits, LONG_FRACTION_BITS))
}

/// The nearest short value.
///
/// # Errors
/// A processing fault for an infinity or NaN.
pub fn from_f32(value: f32) -> Result<u32, Fault> {
    encode(value.into(), SHORT_FRACTION_BITS).map(|bits| bits as u32)
}

/// The nearest long value.
///
/// # Errors
/// A processing fault for NaN, or a magnitude of 16^63 or more.
pub fn from_f64(value: f64) -> Result<u64, Fault> {
    encode(value, LONG_FRACTION_BITS)
}

fn decode(bits: u64, fraction_bits: i32) -> f64 {
    let head = bits >> fraction_bits;
    let exponent = 4 * ((head & 0x7F) as i32 - 64) - fraction_bits;
    let power = f64::from_bits(((exponent + 1023) as u64) << 52);
    let magnitude = (bits & ((1 << fraction_bits) - 1)) as f64 * power;
    if head & 0x80 == 0 { magnitude } else { -magnitude }
}

fn encode(value: f64, fraction_bits: i32) -> Result<u64, Fault> {
    let bits = value.to_bits();
    // The magnitude is mantissa / 2^53 * 2^top. What is subnormal as an f64 rounds to zero below.
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let top = (bits >> 52 & 0x7FF) as i32 - 1022;
    let mut exponent = (top + 3).div_euclid(4).max(-64);
    let shift = top - 53 - 4 * exponent + fraction_bits;
    let mut fraction = if shift >= 0 {
        mantissa << shift
    } else {
        let dropped = shift.unsigned_abs().min(63);
        // Adding just under a half, and one more if the result is odd, rounds a tie to even.
        (mantissa + (1 << (dropped - 1)) - 1 + (mantissa >> dropped & 1)) >> dropped
    };
    if fraction >> fraction_bits != 0 {
        (fraction, exponent) = (fraction >> 4, exponent + 1);
    }
    if exponent > 63 {
        let shown = Detail::display(&format_args!("{value:E}"));
        return Err(fault!(Processing, "{} has no 'ibm390Hex' representation", shown));
    }
    Ok((bits >> 63 << 7 | (exponent + 64) as u64) << fraction_bits | fraction)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::seeded;

    #[test]
    fn converts_known_values() {
        for (value, bits) in
            [(1.0, 0x4110_0000), (-26.5, 0xC21A_8000), (0.0, 0), (0.5, 0x4080_0000)]
        {
            assert_eq!((from_f32(value), to_f32(bits)), (Ok(bits), Ok(value)));
        }
        assert_eq!(from_f32(0.1), Ok(0x4019_999A));
    }

    #[test]
    fn ranges_differ() {
        assert!(to_f32(0x7FFF_FFFF).is_err());
        assert!(from_f64(1e76).is_err() && from_f64(f64::NAN).is_err());
        assert!(from_f32(f32::INFINITY).is_err());
        assert_eq!(from_f64(1e-300), Ok(0));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn doubles_in_range_are_exact(mantissa in -2.0..2.0f64, exponent in -180..250i32) {
            let value = mantissa * 2f64.powi(exponent);
            prop_assert_eq!(from_f64(value).and_then(to_f64), Ok(value));
        }
    }
}
