//! Calendars that count seconds or milliseconds from an epoch (section 13.13).

use core::ops::RangeInclusive;

use super::DateTime;
use super::format::YearLimits;
use crate::bits::{ByteOrder, Reader, Writer};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::ByteBuf;

const NANOSECONDS_PER_SECOND: i128 = 1_000_000_000;

/// The instants that ICU takes for dates, in milliseconds from 1970. Data beyond them is not a date
/// at all, and so fails in a way that can be suppressed, as a year outside the limits cannot.
const CALENDAR_MILLISECONDS: RangeInclusive<i128> =
    -184_303_902_528_000_000..=183_882_168_921_600_000;

/// What a binary calendar counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EpochUnit {
    /// `binarySeconds`
    Seconds,
    /// `binaryMilliseconds`
    Milliseconds,
}

impl EpochUnit {
    /// The length of the signed integer.
    pub const fn length_bits(self) -> usize {
        match self {
            Self::Seconds => 32,
            Self::Milliseconds => 64,
        }
    }

    fn nanoseconds(self) -> i128 {
        match self {
            Self::Seconds => NANOSECONDS_PER_SECOND,
            Self::Milliseconds => 1_000_000,
        }
    }

    fn check_length(self, length_bits: usize) -> Result<(), Fault> {
        if length_bits == self.length_bits() {
            return Ok(());
        }
        let lengths = Detail::Pair(self.length_bits() as u64, length_bits as u64);
        Err(fault!(
            Schema,
            "this dfdl:binaryCalendarRep needs a length of {} bits, not {}",
            lengths
        ))
    }
}

/// A count of time since `dfdl:binaryCalendarEpoch`.
#[derive(Debug, Clone, Copy)]
pub struct EpochFormat {
    /// What is counted.
    pub unit: EpochUnit,
    /// The epoch on its own clock, in nanoseconds from 1970-01-01T00:00:00.
    pub epoch_nanoseconds: i128,
    /// The zone of the epoch, which parsed values share.
    pub offset_minutes: Option<i16>,
    /// The years that parsing accepts.
    pub years: YearLimits,
}

fn local_nanoseconds(value: DateTime) -> i128 {
    i128::from(value.local_seconds()) * NANOSECONDS_PER_SECOND + i128::from(value.nanosecond())
}

impl EpochFormat {
    /// The format that counts from `epoch`.
    pub fn new(unit: EpochUnit, epoch: DateTime, years: YearLimits) -> Self {
        let offset_minutes = epoch.offset_minutes();
        Self { unit, epoch_nanoseconds: local_nanoseconds(epoch), offset_minutes, years }
    }

    /// Reads a field of `length_bits`.
    pub fn read(
        &self,
        length_bits: u64,
        order: ByteOrder,
        r: &mut Reader<'_>,
    ) -> Result<DateTime, Fault> {
        let length_bits = length_bits.try_into().unwrap_or(usize::MAX);
        self.unit.check_length(length_bits)?;
        self.parse(&r.number_bytes(length_bits, order)?, length_bits)
    }

    /// Writes a field of `length_bits`.
    pub fn write(
        &self,
        value: &DateTime,
        length_bits: u64,
        order: ByteOrder,
        w: &mut Writer<'_>,
    ) -> Result<(), Fault> {
        let length_bits = length_bits.try_into().unwrap_or(usize::MAX);
        let mut bytes = ByteBuf::new();
        self.unparse(*value, Some(length_bits), &mut bytes)?;
        w.number_bytes(&bytes, length_bits, order)
    }

    /// Reads a big-endian count.
    pub fn parse(&self, bytes: &[u8], length_bits: usize) -> Result<DateTime, Fault> {
        self.unit.check_length(length_bits)?;
        let unsigned = bytes.iter().fold(0_i64, |count, &byte| count << 8 | i64::from(byte));
        let count = unsigned << (64 - length_bits) >> (64 - length_bits);
        let local = self.epoch_nanoseconds + i128::from(count) * self.unit.nanoseconds();
        let seconds = local.div_euclid(NANOSECONDS_PER_SECOND) as i64;
        let nanosecond = (local - i128::from(seconds) * NANOSECONDS_PER_SECOND) as u32;
        let milliseconds = i128::from(seconds) * 1000 + i128::from(nanosecond / 1_000_000);
        let value = DateTime::from_local_seconds(seconds, nanosecond)
            .filter(|_| CALENDAR_MILLISECONDS.contains(&milliseconds))
            .and_then(|value| value.with_offset_minutes(self.offset_minutes))
            .ok_or_else(|| {
                fault!(Processing, "{} from dfdl:binaryCalendarEpoch is no date", count)
            })?;
        self.years.check(value)
    }

    /// Appends the big-endian count, rounded down. A value with no zone is in that of the epoch.
    pub fn unparse(
        &self,
        value: DateTime,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        let length_bits = length_bits.unwrap_or(self.unit.length_bits());
        self.unit.check_length(length_bits)?;
        let ahead_minutes =
            value.offset_minutes().map_or(0, |offset| offset - self.offset_minutes.unwrap_or(0));
        let local =
            local_nanoseconds(value) - i128::from(ahead_minutes) * 60 * NANOSECONDS_PER_SECOND;
        let count = (local - self.epoch_nanoseconds).div_euclid(self.unit.nanoseconds());
        if !matches!(count >> (length_bits - 1), -1 | 0) {
            let value = Detail::display(&value);
            return Err(fault!(Processing, "{} is too far from dfdl:binaryCalendarEpoch", value));
        }
        out.extend_from_slice(&count.to_be_bytes()[16 - length_bits / 8..]);
        Ok(())
    }
}
