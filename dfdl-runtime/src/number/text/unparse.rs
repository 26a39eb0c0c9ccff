//! The general path of unparsing: round, write the digits, then add the affixes and the padding.

use super::rounding::shifted;
use super::{Affixes, Exponent, PadPosition, Precision, StandardFormat};
use crate::error::fault::Fault;
use crate::number::Decimal;
use crate::number::convert::{Quantity, magnitude_digits, negative_unsigned, write_digits};
use crate::value::{Text, TextBuf};

/// The power of ten of the first digit, and 0 for zero.
fn leading_power(value: &Decimal) -> i32 {
    if value.is_zero() {
        return 0;
    }
    value.unscaled().total_digits() as i32 - 1 - i32::from(value.scale())
}

impl StandardFormat<'_> {
    pub(super) fn write(&self, quantity: Quantity<Decimal>) -> Result<Text<'static>, Fault> {
        let affixes = |negative| if negative { self.negative } else { self.positive };
        let (negative, value) = match quantity {
            Quantity::NaN => return Ok(self.surround(self.symbols.nan, Affixes::NONE)),
            Quantity::Infinite { negative } => {
                return Ok(self.surround(self.symbols.infinity, affixes(negative)));
            }
            Quantity::NegativeZero => (true, Decimal::ZERO),
            Quantity::Finite(value) => (value.is_negative(), value),
        };
        if negative && !self.signed {
            return Err(negative_unsigned(&value));
        }
        let mut body = TextBuf::new();
        if let Some(zero) = self.symbols.zero.filter(|_| value.is_zero()) {
            zero.first_text("", &mut body);
            return Ok(body.into_text());
        }
        let exact = shifted(&value, self.scale.into())?;
        let rounded = self.round(&exact);
        self.rounding.check(&exact, &rounded, &value)?;
        let exponent = self.exponent_of(&rounded);
        self.write_mantissa(&rounded, exponent, &mut body);
        if let Some(notation) = self.exponent {
            self.write_exponent(notation, exponent, &mut body);
        }
        Ok(self.surround(&body, affixes(negative)))
    }

    fn round(&self, value: &Decimal) -> Decimal {
        // In scientific notation the increment is one of the mantissa.
        let value = self.rounding.to_increment(value.clone(), self.exponent_of(value));
        let places = match self.precision {
            Precision::Fraction(_, max) => max.into(),
            Precision::Significant(_, max) => i32::from(max) - 1 - leading_power(&value),
        };
        self.rounding.to_places(&value, places)
    }

    /// The exponent that `value` is written with, which is 0 outside scientific notation.
    fn exponent_of(&self, value: &Decimal) -> i32 {
        match self.exponent.filter(|_| !value.is_zero()).map(|notation| notation.step.into()) {
            None => 0,
            Some(step @ 2..) => leading_power(value).div_euclid(step) * step,
            Some(_) => leading_power(value) + 1 - i32::from(self.min_integer_digits),
        }
    }

    /// Writes the absolute value divided by ten to the power of `exponent`.
    fn write_mantissa(&self, value: &Decimal, exponent: i32, out: &mut TextBuf) {
        let all_digits = magnitude_digits(value.unscaled());
        let digits = all_digits.trim_end_matches('0').as_bytes();
        // The power of ten just above the first digit.
        let top = match digits {
            [] if self.exponent.is_some() => self.min_integer_digits.into(),
            [] => matches!(self.precision, Precision::Significant(..)).into(),
            _ => all_digits.len() as i32 - i32::from(value.scale()) - exponent,
        };
        let min_places = match self.precision {
            Precision::Fraction(min, _) => i32::from(min),
            Precision::Significant(min, _) => i32::from(min) - top,
        };
        let places = min_places.max(digits.len() as i32 - top).max(0);
        let integer_digits = top.max(self.min_integer_digits.into()).max((places == 0).into());
        let digit = |power: i32| {
            let index = usize::try_from(top - 1 - power).ok();
            index.and_then(|index| digits.get(index)).map_or('0', |&digit| digit.into())
        };
        for power in (0..integer_digits).rev() {
            out.push(digit(power));
            if let Some((last, other)) = self.grouping
                && let beyond @ 0.. = power - i32::from(last)
                && beyond % i32::from(other) == 0
            {
                out.extend(self.symbols.grouping);
            }
        }
        if places > 0 || self.always_point {
            out.extend(self.symbols.decimal.chars().next());
        }
        out.extend((1..=places).map(|place| digit(-place)));
    }

    fn write_exponent(&self, notation: Exponent, exponent: i32, out: &mut TextBuf) {
        out.push_str(self.symbols.exponent);
        if exponent < 0 {
            out.push('-');
        } else if notation.plus_sign || self.symbols.exponent.is_empty() {
            out.push('+');
        }
        write_digits(exponent.unsigned_abs().into(), notation.min_digits.into(), out);
    }

    fn surround(&self, body: &str, Affixes(prefix, suffix): Affixes<'_>) -> Text<'static> {
        use PadPosition::{AfterPrefix, AfterSuffix, BeforePrefix, BeforeSuffix};

        let parts = [
            (BeforePrefix, prefix),
            (AfterPrefix, body),
            (BeforeSuffix, suffix),
            (AfterSuffix, ""),
        ];
        let mut out = TextBuf::new();
        for (position, part) in parts {
            if let Some(pad) = self.pad.filter(|pad| pad.position == position) {
                let used: usize = parts.iter().map(|(_, part)| part.encode_utf16().count()).sum();
                out.extend(core::iter::repeat_n(pad.character, pad.width.saturating_sub(used)));
            }
            out.push_str(part);
        }
        out.into_text()
    }
}
