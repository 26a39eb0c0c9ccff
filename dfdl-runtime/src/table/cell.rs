//! How each type goes into a column.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use super::column::{Column, Misfit};
use super::field::{Kind, NARROW_DIGITS, TimeUnit};
use super::rows::Place;
use crate::{Bytes, Date, DateTime, Decimal, Integer, Nillable, Text, Time};

const DAY_SECONDS: i64 = 86_400;
const SECOND_NANOSECONDS: i64 = 1_000_000_000;

/// What goes through the children of a value.
pub trait Fields {
    /// Takes the child at `index` among the fields of the type. Those in other branches are left out.
    fn field(&mut self, index: usize, value: &impl Cell);
}

/// The type of an element, or of all its occurrences.
pub trait Cell: Sized {
    /// Gives `visit` the children.
    #[inline]
    fn fields(&self, _visit: &mut impl Fields) {}

    /// Makes this the value at `index` of `column`.
    #[inline]
    fn append(&self, column: &mut Column, index: usize, misfit: &mut Misfit) {
        column.start(index);
        self.fields(&mut Appender { columns: &mut column.children, index, misfit });
    }

    /// Looks for rows, and for what is kept with them.
    #[inline]
    fn search(&self, place: &mut Place<'_>) {
        place.enter(core::slice::from_ref(self));
    }
}

struct Appender<'a> {
    columns: &'a mut [Column],
    index: usize,
    misfit: &'a mut Misfit,
}

impl Fields for Appender<'_> {
    #[inline(always)]
    fn field(&mut self, index: usize, value: &impl Cell) {
        if let Some(column) = self.columns.get_mut(index).filter(|it| it.is_wanted) {
            value.append(column, self.index, self.misfit);
        }
    }
}

/// A complex element whose Rust type is that of its one child.
#[derive(Debug)]
pub struct Only<T>(pub T);

impl<T: Cell> Cell for Only<T> {
    #[inline]
    fn fields(&self, visit: &mut impl Fields) {
        visit.field(0, &self.0);
    }
}

/// Implements [`Cell`] for what has one `T` or none.
macro_rules! delegate {
    ($($type:ty => |$it:ident| $inner:expr;)*) => {$(
        impl<T: Cell> Cell for $type {
            #[inline]
            fn fields(&self, visit: &mut impl Fields) {
                let $it = self;
                if let Some(inner) = $inner { T::fields(inner, visit) }
            }

            #[inline(always)]
            fn append(&self, column: &mut Column, index: usize, misfit: &mut Misfit) {
                let $it = self;
                if let Some(inner) = $inner { T::append(inner, column, index, misfit) }
            }

            #[inline]
            fn search(&self, place: &mut Place<'_>) {
                let $it = self;
                if let Some(inner) = $inner { T::search(inner, place) }
            }
        }
    )*};
}

delegate! {
    &T => |it| Some(*it);
    Box<T> => |it| Some(&**it);
    Option<T> => |it| it;
    Nillable<T> => |it| if let Nillable::Value(value) = it { Some(value) } else { None };
}

impl<T: Cell> Cell for Vec<T> {
    #[inline]
    fn append(&self, column: &mut Column, index: usize, misfit: &mut Misfit) {
        column.start(index);
        let first = column.offsets.last().map_or(0, |&end| end as usize);
        let [items] = &mut column.children[..] else { return };
        for (offset, item) in self.iter().enumerate() {
            item.append(items, first + offset, misfit);
        }
        column.end_at(first + self.len(), misfit);
    }

    #[inline]
    fn search(&self, place: &mut Place<'_>) {
        place.enter(self);
    }
}

macro_rules! simple {
    ($($($type:ty),* => |$it:ident, $column:ident, $index:ident, $misfit:pat_param| $append:expr;)*) => {$($(
        impl Cell for $type {
            #[inline(always)]
            fn append(&self, $column: &mut Column, $index: usize, $misfit: &mut Misfit) {
                let $it = self;
                $append
            }
        }
    )*)*};
}

simple! {
    u8, u16, u32, u64, i8, i16, i32, i64, f32, f64 =>
        |it, column, index, _| column.push(index, it.to_ne_bytes());
    bool => |it, column, index, _| column.push(index, [u8::from(*it)]);
    Text<'_> => |it, column, index, misfit| column.push_bytes(index, it.as_bytes(), misfit);
    Bytes<'_> => |it, column, index, misfit| column.push_bytes(index, it, misfit);
    Integer => |it, column, index, misfit| push_number(column, index, it, 0, misfit);
    Decimal => |it, column, index, misfit| push_number(column, index, it.unscaled(), it.scale(), misfit);
    Date => |it, column, index, misfit| match i32::try_from(it.days()) {
        Ok(days) => column.push(index, days.to_ne_bytes()),
        Err(_) => column.refuse(format!("{it} is too far from 1970"), misfit),
    };
    Time => |it, column, index, misfit| {
        let minutes = i64::from(it.hour()) * 60 + i64::from(it.minute());
        let minutes = minutes - i64::from(it.offset_minutes().unwrap_or(0));
        let seconds = (minutes * 60 + i64::from(it.second())).rem_euclid(DAY_SECONDS);
        push_instant(column, index, (seconds, it.nanosecond()), it, misfit);
    };
    DateTime => |it, column, index, misfit| {
        push_instant(column, index, (it.unix_seconds(), it.nanosecond()), it, misfit);
    };
}

#[inline(always)]
fn push_instant(
    column: &mut Column,
    index: usize,
    (seconds, nanosecond): (i64, u32),
    shown: &dyn core::fmt::Display,
    misfit: &mut Misfit,
) {
    let (Kind::Time(unit) | Kind::Timestamp(unit, _)) = column.kind else { return };
    let (each, nanosecond) = (unit.nanoseconds(), i64::from(nanosecond));
    let whole = seconds.checked_mul(SECOND_NANOSECONDS / each).filter(|_| nanosecond % each == 0);
    match whole.and_then(|whole| whole.checked_add(nanosecond / each)) {
        Some(count) => column.push(index, count.to_ne_bytes()),
        None => {
            let unit = if unit == TimeUnit::Microsecond { "microseconds" } else { "nanoseconds" };
            column.refuse(format!("{shown} is no 64-bit count of {unit}"), misfit);
        }
    }
}

/// Ten to the power of each index.
static POWERS: [u128; NARROW_DIGITS as usize + 1] = {
    let (mut powers, mut index) = ([1; NARROW_DIGITS as usize + 1], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

#[inline(always)]
fn push_number(
    column: &mut Column,
    index: usize,
    unscaled: &Integer,
    scale: i16,
    misfit: &mut Misfit,
) {
    if let (Kind::Decimal(digits, own), Some(value)) = (column.kind, unscaled.to_i128())
        && scale == own.into()
        && POWERS.get(usize::from(digits)).is_some_and(|&end| value.unsigned_abs() < end)
    {
        return column.push(index, value.to_ne_bytes());
    }
    push_rescaled(column, index, &Decimal::from_parts(unscaled.clone(), scale), misfit);
}

#[inline(never)]
fn push_rescaled(column: &mut Column, index: usize, value: &Decimal, misfit: &mut Misfit) {
    let Kind::Decimal(digits, scale) = column.kind else {
        return column.push_bytes(index, value.to_string().as_bytes(), misfit);
    };
    let unscaled = value.unscaled_at(scale.into());
    let Some(unscaled) = unscaled.filter(|it| it.total_digits() <= digits.into()) else {
        let reason =
            format!("{value} is no decimal of {digits} digits, with {scale} after the point");
        return column.refuse(reason, misfit);
    };
    match unscaled.to_i128().filter(|_| digits <= NARROW_DIGITS) {
        Some(narrow) => column.push(index, narrow.to_ne_bytes()),
        None => {
            let mut wide = [if unscaled.is_negative() { 0xFF } else { 0 }; 32];
            let bytes = unscaled.to_big().to_signed_bytes_le();
            wide.iter_mut().zip(bytes).for_each(|(to, byte)| *to = byte);
            if cfg!(target_endian = "big") {
                wide.reverse();
            }
            column.push(index, wide);
        }
    }
}
