//! Arithmetic in the proleptic Gregorian calendar. Days count from 1970-01-01.

pub const SECONDS_PER_DAY: i64 = 86_400;

/// The Gregorian calendar repeats after this many days, which are 400 years.
const DAYS_PER_CYCLE: i64 = 146_097;
/// From 0000-03-01 to 1970-01-01. Years that start in March have their leap day last.
const DAYS_BEFORE_EPOCH: i64 = 719_468;

pub const fn is_leap_year(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

#[inline]
pub const fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + is_leap_year(year) as u8,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The year counted as AD or BC.
pub const fn year_of_era(year: i64) -> i64 {
    if year > 0 { year } else { 1 - year }
}

/// The day of the week, with Sunday as 0.
pub const fn weekday(days: i64) -> i64 {
    (days + 4).rem_euclid(7)
}

/// The day on which a month, from 1 to 12, starts.
#[inline]
pub const fn first_day(year: i64, month: u8) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let in_cycle = year.rem_euclid(400);
    let days = in_cycle * 365 + in_cycle / 4 - in_cycle / 100 + (153 * month as i64 + 2) / 5;
    year.div_euclid(400) * DAYS_PER_CYCLE + days - DAYS_BEFORE_EPOCH
}

/// The year, month and day of the month.
pub const fn from_days(days: i64) -> (i64, u8, u8) {
    let days = days + DAYS_BEFORE_EPOCH;
    let day = days.rem_euclid(DAYS_PER_CYCLE);
    let year = (day - day / 1460 + day / 36_524 - day / (DAYS_PER_CYCLE - 1)) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let day = (day - (153 * month + 2) / 5 + 1) as u8;
    let year = year + days.div_euclid(DAYS_PER_CYCLE) * 400;
    if month < 10 { (year, month as u8 + 3, day) } else { (year + 1, month as u8 - 9, day) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn months_follow_one_another() {
        assert_eq!(first_day(1970, 1), 0);
        let mut days = first_day(-401, 1);
        for year in -401..2401 {
            for month in 1..=12 {
                let length = days_in_month(year, month);
                assert_eq!(first_day(year, month), days);
                assert_eq!(from_days(days), (year, month, 1));
                days += i64::from(length);
                assert_eq!(from_days(days - 1), (year, month, length));
            }
        }
    }
}
