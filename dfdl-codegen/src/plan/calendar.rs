//! The representations of dates and times (sections 13.11 to 13.13).

use dfdl_runtime::__internal::{
    CalendarNames, CalendarSymbol as Symbol, EpochFormat, PackedKind, WeekRule, YearLimits,
};

use super::Computed;
use crate::primitive::Primitive;

/// A calendar with `dfdl:representation="text"`.
#[derive(Debug, Clone)]
pub struct TextCalendar {
    pub ty: Primitive,
    pub format: CalendarFormat,
    /// `None` if the pattern has no words.
    pub names: Option<Computed<CalendarNames>>,
}

/// A calendar with `dfdl:representation="binary"`.
#[derive(Debug, Clone)]
pub enum BinaryCalendar {
    Packed { ty: Primitive, kind: PackedKind, format: CalendarFormat },
    Epoch(EpochFormat),
}

/// A pattern, and the properties that qualify it. Those without effect are `None`.
#[derive(Debug, Clone)]
pub struct CalendarFormat {
    pub items: Vec<CalendarItem>,
    pub lax: bool,
    pub refuses_final_space: bool,
    pub zone: Option<Zone>,
    pub century_start: Option<u8>,
    pub weeks: Option<WeekRule>,
    pub years: YearLimits,
}

/// `dfdl:calendarTimeZone`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zone {
    OffsetMinutes(i16),
    Named { id: &'static str, observe_dst: bool },
}

/// A piece of a pattern.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CalendarItem {
    /// Text with its quoting removed.
    Literal(String),
    /// A letter, and how many times it is repeated.
    Field(Symbol, u8),
}

impl CalendarItem {
    /// Whether it always stands for digits.
    pub fn is_digits(&self) -> bool {
        match self {
            Self::Literal(text) => text.bytes().all(|byte| byte.is_ascii_digit()),
            Self::Field(symbol, count) => symbol.is_numeric(*count),
        }
    }
}

impl BinaryCalendar {
    pub fn is_packed(&self) -> bool {
        matches!(self, Self::Packed { .. })
    }

    /// The length under `dfdl:lengthKind="implicit"`, which a packed calendar lacks.
    pub fn implicit_length_bits(&self) -> Option<u64> {
        match self {
            Self::Packed { .. } => None,
            Self::Epoch(format) => Some(format.unit.length_bits() as u64),
        }
    }
}

/// Each symbol of a pattern, with the number of its letters.
pub fn calendar_fields(items: &[CalendarItem]) -> impl Iterator<Item = (Symbol, u8)> {
    items.iter().filter_map(|item| match *item {
        CalendarItem::Field(symbol, count) => Some((symbol, count)),
        CalendarItem::Literal(_) => None,
    })
}
