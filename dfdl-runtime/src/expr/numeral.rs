//! Strings of digits kept as numbers, for dates and times that an expression spells out and reads back.
//!
//! A numeral is a `u64` with the value of up to 17 digits above five bits for their count.

use super::cast::formatted;
use crate::calendar::{Date, DateTime, Time};
use crate::error::fault::Fault;
use crate::value::lexical::Lexical;

/// The most digits of a numeral.
pub const MAX_NUMERAL_DIGITS: u32 = 17;

/// The numeral of `value` in `digits` digits, with leading zeros.
#[inline(always)]
pub const fn padded_numeral(value: u64, digits: u32) -> u64 {
    value << 5 | digits as u64
}

#[inline(always)]
fn parts(numeral: u64) -> (u64, u32) {
    (numeral >> 5, numeral as u32 % 32)
}

/// `xs:string` of an integer.
#[inline(always)]
pub fn numeral(value: u64) -> u64 {
    // Schemas test these very bounds before they pad, so the tests fold.
    let digits = match value {
        ..10 => 1,
        10..100 => 2,
        _ => value.ilog10() + 1,
    };
    padded_numeral(value, digits)
}

/// `fn:concat`.
#[inline(always)]
pub fn join_numerals(first: u64, second: u64) -> u64 {
    let ((high, high_digits), (low, low_digits)) = (parts(first), parts(second));
    let scale = match low_digits {
        1 => 10,
        2 => 100,
        _ => 10_u64.pow(low_digits),
    };
    padded_numeral(high * scale + low, high_digits + low_digits)
}

#[inline(always)]
fn two_digits(numeral: u64) -> Option<u8> {
    let (value, digits) = parts(numeral);
    (digits == 2).then_some(value as u8)
}

#[inline(always)]
fn plain_date(year: u64, month: u64, day: u64) -> Option<Date> {
    let (year @ 1.., 4) = parts(year) else { return None };
    Date::new(year as i32, two_digits(month)?, two_digits(day)?)
}

#[inline(always)]
fn plain_time(hour: u64, minute: u64, second: u64) -> Option<Time> {
    let second = two_digits(second).filter(|&second| second < 60)?;
    Time::new(two_digits(hour).filter(|&hour| hour < 24)?, two_digits(minute)?, second, 0)
}

/// Reads the string after all, with one of `separators` after each numeral but the last.
#[cold]
fn read_spelled<T: Lexical>(numerals: &[u64], separators: &str) -> Result<T, Fault> {
    let text = core::fmt::from_fn(|f| {
        numerals.iter().enumerate().try_for_each(|(index, &numeral)| {
            let (value, digits) = parts(numeral);
            let separator = separators.get(index..=index).unwrap_or_default();
            write!(f, "{value:0width$}{separator}", width = digits as usize)
        })
    });
    T::from_lexical(&formatted(format_args!("{text}")))
}

/// `xs:date` of numerals with hyphens between them.
#[inline(always)]
pub fn date_of_numerals(year: u64, month: u64, day: u64) -> Result<Date, Fault> {
    plain_date(year, month, day).map_or_else(|| read_spelled(&[year, month, day], "--"), Ok)
}

/// `xs:time` of numerals with colons between them.
#[inline(always)]
pub fn time_of_numerals(hour: u64, minute: u64, second: u64) -> Result<Time, Fault> {
    plain_time(hour, minute, second).map_or_else(|| read_spelled(&[hour, minute, second], "::"), Ok)
}

/// `xs:dateTime` of both, with a `T` between them.
#[inline(always)]
pub fn date_time_of_numerals(
    year: u64,
    month: u64,
    day: u64,
    hour: u64,
    minute: u64,
    second: u64,
) -> Result<DateTime, Fault> {
    let halves = plain_date(year, month, day).zip(plain_time(hour, minute, second));
    let plain = halves.and_then(|(date, time)| date.at(time));
    plain.map_or_else(|| read_spelled(&[year, month, day, hour, minute, second], "--T::"), Ok)
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn numerals_read_as_their_strings_do(
            century in 0..101u64, fields in [0..101u64, 0..14, 0..33, 0..26, 0..62, 0..62], unpadded in 0..12usize
        ) {
            let pad = |index: usize| fields[index] < 10 && index != unpadded;
            let zero = |index| padded_numeral(0, pad(index).into());
            let [y, m, d, h, n, s] = core::array::from_fn(|it| join_numerals(zero(it), numeral(fields[it])));
            let text = |index| format!("{}{}", if pad(index) { "0" } else { "" }, fields[index]);
            let date = format!("{century}{}-{}-{}", text(0), text(1), text(2));
            let time = format!("{}:{}:{}", text(3), text(4), text(5));
            let y = join_numerals(numeral(century), y);
            prop_assert_eq!(date_of_numerals(y, m, d), Date::from_lexical(&date));
            prop_assert_eq!(time_of_numerals(h, n, s), Time::from_lexical(&time));
            let whole = DateTime::from_lexical(&format!("{date}T{time}"));
            prop_assert_eq!(date_time_of_numerals(y, m, d, h, n, s), whole);
        }
    }
}
