//! The values that a parser starts from, and then fills in place.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::{Bytes, Date, DateTime, Decimal, Integer, Nillable, Text, Time};

/// A type's cheapest value. Unlike `Default`, it ignores the schema's defaults and `minOccurs`.
pub trait Blank {
    /// That value.
    fn blank() -> Self;
}

macro_rules! blank_is_default {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Blank for $type {
            #[inline(always)]
            fn blank() -> Self {
                Self::default()
            }
        }
    )*};
}

blank_is_default!([] bool, [] i8, [] i16, [] i32, [] i64, [] u8, [] u16, [] u32, [] u64);
blank_is_default!([] f32, [] f64, [] Decimal, [] Integer, [] Date, [] Time, [] DateTime);
blank_is_default!([] Text<'_>, [] Bytes<'_>, [T] Option<T>, [T] Vec<T>, [T] Nillable<T>);

impl<T: Blank> Blank for Box<T> {
    #[inline]
    fn blank() -> Self {
        Self::new(T::blank())
    }
}

/// [`Blank::blank`].
#[inline(always)]
pub fn blank<T: Blank>() -> T {
    T::blank()
}

/// Adds a blank item.
#[inline]
pub fn append<T: Blank>(items: &mut Vec<T>) -> &mut T {
    // Making room first lets the item be built where it will live.
    items.extend(core::iter::once_with(T::blank));
    let last = items.len() - 1;
    &mut items[last]
}

/// Gives an optional element, which has no value yet, a blank one.
#[inline]
pub fn fill_some<T: Blank>(place: &mut Option<T>) -> &mut T {
    place.get_or_insert_with(T::blank)
}

/// Gives a nillable element a blank value.
#[inline]
pub fn fill_value<T: Blank>(place: &mut Nillable<T>) -> &mut T {
    *place = Nillable::Value(T::blank());
    let Nillable::Value(value) = place else { unreachable!() };
    value
}

/// A nil whose type can be given without naming `Nillable`.
#[inline]
pub fn nil<T>() -> Nillable<T> {
    Nillable::Nil
}
