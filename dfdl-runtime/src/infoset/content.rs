//! What an element holds.

use alloc::boxed::Box;

use super::format::{Leaf, Plain};
use super::{Element, Sink, Source, daffodil_forms};
use crate::value::lexical::Lexical;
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

    /// The value, if it is of a kind that is quicker written with its element.
    #[inline]
    fn as_leaf(&self) -> Option<Leaf<'_>> {
        None
    }

    /// Reads the value or the children of the open element. After an error it gives any value.
    fn read(r: &mut Source<'_>) -> Self;
}

macro_rules! lexical_content {
    ($($type:ty),* => $leaf:expr, $write:expr) => {$(
        impl Content for $type {
            #[inline]
            fn as_leaf(&self) -> Option<Leaf<'_>> {
                let leaf: fn(&Self) -> Option<Leaf<'_>> = $leaf;
                leaf(self)
            }

            fn write(&self, w: &mut Sink<'_>) {
                let write: fn(&Self, &mut Sink<'_>) = $write;
                write(self, w);
            }

            fn read(r: &mut Source<'_>) -> Self {
                r.lexical()
            }
        }
    )*};
}

lexical_content!(u8, u16, u32 => |it| Some(Leaf::Integer(false, (*it).into())), literal);
lexical_content!(u64 => |it| Some(Leaf::Integer(false, *it)), literal);
lexical_content!(i8, i16, i32 => |it| Some(Leaf::Integer(*it < 0, it.unsigned_abs().into())), literal);
lexical_content!(i64 => |it| Some(Leaf::Integer(*it < 0, it.unsigned_abs())), literal);
lexical_content!(bool => |it| Some(Leaf::Boolean(*it)), literal);
lexical_content!(f32, f64 => |_| None, |it, w| {
    // JSON has no literal for an infinity or a NaN.
    w.lexical(if it.is_finite() { Plain::Literal } else { Plain::String }, it);
});
lexical_content!(Decimal => |_| None, literal);
lexical_content!(Date, Time, DateTime => |_| None, |it, w| match w.options().daffodil_forms {
    true => w.plain(Plain::String, &|out| daffodil_forms::write_calendar(it, out)),
    false => w.lexical(Plain::String, it),
});

fn literal(value: &impl Lexical, w: &mut Sink<'_>) {
    w.lexical(Plain::Literal, value);
}

impl Content for Integer {
    fn write(&self, w: &mut Sink<'_>) {
        literal(self, w);
    }

    fn read(r: &mut Source<'_>) -> Self {
        r.integer()
    }
}

impl Content for Text<'_> {
    #[inline]
    fn as_leaf(&self) -> Option<Leaf<'_>> {
        Some(Leaf::Text(self))
    }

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
