//! The XML Schema text of numbers and booleans.

use core::fmt::{self, Write};
use core::str::FromStr;

use super::{Decimal, Integer, MAX_DIGITS, check_with_zeros, too_many_digits};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::TextBuf;
use crate::value::lexical::Lexical;

/// Text that is not a number, or a number that the wanted type cannot hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct InvalidNumber(Fault);

impl InvalidNumber {
    #[cold]
    pub(super) fn out_of_range(value: &dyn fmt::Display) -> Self {
        Self(fault!(Processing, "{} is out of range for its type", Detail::display(value)))
    }

    #[cold]
    pub(super) fn not_whole(value: &dyn fmt::Display) -> Self {
        Self(fault!(Processing, "{} is not a whole number", Detail::display(value)))
    }
}

impl fmt::Display for InvalidNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for InvalidNumber {}

impl From<InvalidNumber> for Fault {
    fn from(error: InvalidNumber) -> Self {
        error.0
    }
}

#[inline]
fn collapse(text: &str) -> &str {
    if let [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] = text.as_bytes() {
        return text;
    }
    text.trim_matches([' ', '\t', '\n', '\r'])
}

/// Reads `[+-]digits[.digits]`, and gives the unscaled value and the number of fraction digits.
fn read_decimal(text: &str) -> Result<Option<(Integer, usize)>, Fault> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = whole.bytes().chain(fraction.bytes()).map(|byte| byte.wrapping_sub(b'0'));
    if (whole.is_empty() && fraction.is_empty()) || digits.clone().any(|digit| digit > 9) {
        return Ok(None);
    }
    if whole.trim_start_matches('0').len() + fraction.len() > MAX_DIGITS {
        return Err(too_many_digits());
    }
    Ok(Some((Integer::from_digits(text.starts_with('-'), digits, 10), fraction.len())))
}

impl Lexical for Integer {
    fn from_lexical(text: &str) -> Result<Self, Fault> {
        match read_decimal(collapse(text))? {
            Some((value, _)) if !text.contains('.') => Ok(value),
            _ => Err(fault!(Processing, "'{}' is not a valid xs:integer", text)),
        }
    }

    fn write_lexical(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, "{self}")
    }
}

impl Lexical for Decimal {
    /// An exponent is not XML Schema's, but infosets that were written from Java have them.
    fn from_lexical(text: &str) -> Result<Self, Fault> {
        let invalid = || fault!(Processing, "'{}' is not a valid xs:decimal", text);
        let trimmed = collapse(text);
        let (mantissa, exponent) = trimmed.split_once(['E', 'e']).unwrap_or((trimmed, "0"));
        let (unscaled, places) = read_decimal(mantissa)?.ok_or_else(invalid)?;
        let exponent: i64 = exponent.parse().map_err(|_| invalid())?;
        let scale = (places as i64).saturating_sub(exponent);
        if scale.unsigned_abs() > MAX_DIGITS as u64 {
            return Err(too_many_digits());
        }
        let significant = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&it| it == b'0');
        check_with_zeros(significant.count(), scale)?;
        Ok(Self::new(unscaled, scale as i16))
    }

    /// Keeps the zeros that end the fraction, so that 10.50 in the data is 10.50 in the infoset.
    fn write_lexical(&self, out: &mut dyn Write) -> fmt::Result {
        self.write_plain(out)
    }
}

impl FromStr for Integer {
    type Err = InvalidNumber;

    fn from_str(text: &str) -> Result<Self, InvalidNumber> {
        Self::from_lexical(text).map_err(InvalidNumber)
    }
}

impl FromStr for Decimal {
    type Err = InvalidNumber;

    fn from_str(text: &str) -> Result<Self, InvalidNumber> {
        Self::from_lexical(text).map_err(InvalidNumber)
    }
}

macro_rules! integer_lexical {
    ($($type:ty => $name:literal),*) => {$(
        impl Lexical for $type {
            fn from_lexical(text: &str) -> Result<Self, Fault> {
                let invalid = || fault!(Processing, concat!("'{}' is not a valid ", $name), text);
                let value: i128 = collapse(text).parse().map_err(|_| invalid())?;
                Self::try_from(value)
                    .map_err(|_| fault!(Processing, concat!("{} is out of range for ", $name), text))
            }

            fn write_lexical(&self, out: &mut dyn Write) -> fmt::Result {
                write!(out, "{self}")
            }
        }
    )*};
}

integer_lexical!(
    i8 => "xs:byte", i16 => "xs:short", i32 => "xs:int", i64 => "xs:long",
    u8 => "xs:unsignedByte", u16 => "xs:unsignedShort", u32 => "xs:unsignedInt",
    u64 => "xs:unsignedLong"
);

/// Writes a finite float with at least one fraction digit: 1.0, 1.5E10.
fn write_float(value: fmt::Arguments<'_>, out: &mut dyn Write) -> fmt::Result {
    let mut text = TextBuf::new();
    text.write_fmt(value)?;
    let (mantissa, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
    write!(out, "{mantissa}{}{exponent}", if mantissa.contains('.') { "" } else { ".0" })
}

macro_rules! float_lexical {
    ($($type:ty => $name:literal),*) => {$(
        impl Lexical for $type {
            fn from_lexical(text: &str) -> Result<Self, Fault> {
                let value = match collapse(text) {
                    "INF" | "+INF" => Some(Self::INFINITY),
                    "-INF" => Some(Self::NEG_INFINITY),
                    "NaN" => Some(Self::NAN),
                    // Rust has spellings of its own for those three, and each has an N.
                    number if number.contains(['n', 'N']) => None,
                    number => number.parse().ok(),
                };
                value.ok_or_else(|| fault!(Processing, concat!("'{}' is not a valid ", $name), text))
            }

            fn write_lexical(&self, out: &mut dyn Write) -> fmt::Result {
                if self.is_nan() {
                    out.write_str("NaN")
                } else if self.is_infinite() {
                    out.write_str(if *self < 0.0 { "-INF" } else { "INF" })
                } else if *self == 0.0 || (1e-3..1e7).contains(&self.abs()) {
                    write_float(format_args!("{self}"), out)
                } else {
                    write_float(format_args!("{self:E}"), out)
                }
            }
        }
    )*};
}

float_lexical!(f32 => "xs:float", f64 => "xs:double");

impl Lexical for bool {
    fn from_lexical(text: &str) -> Result<Self, Fault> {
        match collapse(text) {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => {
                Err(fault!(Processing, "'{}' is not a valid xs:boolean: true, false, 1 or 0", text))
            }
        }
    }

    fn write_lexical(&self, out: &mut dyn Write) -> fmt::Result {
        out.write_str(if *self { "true" } else { "false" })
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;
    use crate::error::fault::Class;

    fn rewritten<T: Lexical>(text: &str) -> Option<String> {
        let mut out = String::new();
        T::from_lexical(text).ok()?.write_lexical(&mut out).unwrap();
        Some(out)
    }

    #[test]
    fn floats_switch_to_an_exponent() {
        for text in ["0.0", "-0.0", "0.001", "1.0E-4", "9999999.0", "1.25E7", "-INF", "NaN"] {
            assert_eq!(rewritten::<f64>(text).unwrap(), text);
            assert_eq!(rewritten::<f32>(text).unwrap(), text);
        }
        assert_eq!(rewritten::<f64>("inf"), None);
    }

    #[test]
    fn integers_take_signs_and_check_ranges() {
        assert_eq!(rewritten::<u8>(" +007\n").unwrap(), "7");
        assert_eq!(rewritten::<u8>("-0").unwrap(), "0");
        assert_eq!(rewritten::<u8>("256"), None);
        assert_eq!(rewritten::<Integer>("1."), None);
    }

    #[test]
    fn decimals_keep_their_scale_and_are_bounded() {
        assert_eq!(rewritten::<Decimal>("-.050").unwrap(), "-0.050");
        assert_eq!(rewritten::<Decimal>("1.2E+3").unwrap(), "1200");
        assert_eq!(rewritten::<Decimal>("."), None);
        assert_eq!(Decimal::from_lexical("1E999999999").unwrap_err().class(), Class::Limit);
        assert_eq!(Integer::from_lexical(&"9".repeat(20_000)).unwrap_err().class(), Class::Limit);
    }
}
