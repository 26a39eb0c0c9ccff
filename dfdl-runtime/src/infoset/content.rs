//! What an element holds.

use alloc::boxed::Box;

use super::{Element, Sink, Source};
use crate::{Bytes, Date, DateTime, Decimal, Integer, Nillable, Text, Time};

/// The type of one occurrence of an element.
pub trait Content: Sized {
    /// The elements that a complex type can hold, in schema order. The methods of [`Sink`] and
    /// [`Source`] name them by their index here.
    const ELEMENTS: &'static [Element] = &[];

    /// Whether an occurrence can be nil.
    const NILLABLE: bool = false;

    /// Writes the value or the children of the open element.
    fn write(&self, w: &mut Sink<'_>);

    /// Reads the value or the children of the open element. After an error it gives any value.
    fn read(r: &mut Source<'_>) -> Self;
}

macro_rules! lexical_content {
    ($($type:ty),*) => {$(
        impl Content for $type {
            fn write(&self, w: &mut Sink<'_>) {
                w.lexical(self);
            }

            fn read(r: &mut Source<'_>) -> Self {
                r.lexical()
            }
        }
    )*};
}

lexical_content!(bool, i8, i16, i32, i64, u8, u16, u32, u64, f32, f64);
lexical_content!(Decimal, Date, Time, DateTime);

impl Content for Integer {
    fn write(&self, w: &mut Sink<'_>) {
        w.lexical(self);
    }

    fn read(r: &mut Source<'_>) -> Self {
        r.integer()
    }
}

impl Content for Text<'_> {
    fn write(&self, w: &mut Sink<'_>) {
        w.text(self);
    }

    fn read(r: &mut Source<'_>) -> Self {
        r.lexical()
    }
}

impl Content for Bytes<'_> {
    fn write(&self, w: &mut Sink<'_>) {
        w.bytes(self);
    }

    fn read(r: &mut Source<'_>) -> Self {
        r.bytes()
    }
}

impl<T: Content> Content for Nillable<T> {
    const ELEMENTS: &'static [Element] = T::ELEMENTS;
    const NILLABLE: bool = true;

    fn write(&self, w: &mut Sink<'_>) {
        match self {
            Self::Nil => w.nil(),
            Self::Value(value) => value.write(w),
        }
    }

    fn read(r: &mut Source<'_>) -> Self {
        if r.is_nil() { Self::Nil } else { Self::Value(T::read(r)) }
    }
}

impl<T: Content> Content for Box<T> {
    const ELEMENTS: &'static [Element] = T::ELEMENTS;

    fn write(&self, w: &mut Sink<'_>) {
        T::write(self, w);
    }

    fn read(r: &mut Source<'_>) -> Self {
        Self::new(T::read(r))
    }
}
