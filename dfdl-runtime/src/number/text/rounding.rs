//! Rounding on unparsing (section 13.6.1.1).

use crate::error::fault::{Detail, Fault, fault};
use crate::number::{Decimal, Integer, MAX_DIGITS, RoundingMode, too_many_digits};

/// `dfdl:textNumberRounding` and the properties that go with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rounding {
    /// Which way a value goes.
    pub mode: RoundingMode,
    /// The digits, which are not zero, and the scale of what the data is a multiple of.
    pub increment: Option<(u64, i16)>,
}

impl Rounding {
    /// Half to even, at the last digit of the pattern.
    pub const DEFAULT: Self = Self { mode: RoundingMode::HalfEven, increment: None };

    /// Rounds to a multiple of the increment times ten to the power of `exponent`.
    pub(super) fn to_increment(self, value: Decimal, exponent: i32) -> Decimal {
        let Some((digits, scale)) = self.increment else { return value };
        let increment = Decimal::new(digits, narrow(i32::from(scale) - exponent));
        value.round_to_multiple(&increment, self.mode)
    }

    /// Rounds to `places` after the decimal point.
    pub(super) fn to_places(self, value: &Decimal, places: i32) -> Decimal {
        value.round_to(narrow(places), self.mode)
    }

    /// Refuses a change that rounding made if rounding is off. `value` is the one in the infoset.
    pub(super) fn check(
        self,
        exact: &Decimal,
        rounded: &Decimal,
        value: &Decimal,
    ) -> Result<(), Fault> {
        if self.mode == RoundingMode::Unnecessary && exact != rounded {
            return Err(fault!(
                Processing,
                "{} needs rounding, but dfdl:textNumberRoundingMode is 'roundUnnecessary'",
                Detail::display(value)
            ));
        }
        Ok(())
    }
}

/// A scale beyond `i16` acts as the extreme one, as [`shifted`] admits no value that long.
fn narrow(scale: i32) -> i16 {
    scale.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// `value` times ten to the power of `places`.
///
/// # Errors
/// A limit fault if that has too many digits, or too many zeros around them.
pub(super) fn shifted(value: &Decimal, places: i32) -> Result<Decimal, Fault> {
    if value.is_zero() {
        return Ok(Decimal::ZERO);
    }
    let scale = i32::from(value.scale()) - places;
    if scale.unsigned_abs() as usize > MAX_DIGITS
        || value.unscaled().magnitude_bits() > MAX_DIGITS as u64 * 10 / 3
    {
        return Err(too_many_digits());
    }
    Ok(Decimal::new(Integer::clone(value.unscaled()), scale as i16))
}
