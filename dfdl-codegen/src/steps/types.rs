//! The types of locals. They have no lifetimes: the printer supplies those.

use crate::front::shape::{
    Cardinality, ChoiceId, Member, RepEnumId, ShapeId, Shapes, Slot, ValueType,
};
use crate::primitive::Primitive;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// It is never spelt, so a local of this type cannot become a parameter.
    Inferred,
    Usize,
    I128,
    Str,
    /// The argument for a const parameter.
    Count(u64),
    Simple(Primitive),
    Enumeration(RepEnumId),
    Shape(ShapeId),
    Choice(ShapeId, ChoiceId),
    Shadow(ShapeId),
    /// An instance of a variable.
    Variable(Primitive),
    Runtime(RuntimeType),
    Ref(Box<Type>),
    RefMut(Box<Type>),
    Option(Box<Type>),
    Vec(Box<Type>),
    Slice(Box<Type>),
    Nillable(Box<Type>),
    Boxed(Box<Type>),
}

/// A type of dfdl-runtime, named as it is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RuntimeType {
    ByteOrder,
    CalendarNames,
    Charset,
    ComputedBoolean,
    Delimiter,
    EscapeScheme,
    FloatRep,
    Scope,
    SeparatorWriter,
    Separators,
    ZonedFormat,
}

impl Type {
    pub const BOOL: Self = Self::Simple(Primitive::Boolean);
    pub const U8: Self = Self::Simple(Primitive::UnsignedByte);
    pub const U32: Self = Self::Simple(Primitive::UnsignedInt);
    pub const U64: Self = Self::Simple(Primitive::UnsignedLong);
    pub const I64: Self = Self::Simple(Primitive::Long);

    /// The type of a shape's value. A document and a flattened shape have that of their element.
    pub fn of_shape(shapes: &Shapes, id: ShapeId) -> Self {
        let shape = &shapes[id];
        match shape.members[..] {
            [only] if shape.is_flattened || shape.is_document() => {
                Self::of_member(shapes, id, only)
            }
            _ => Self::Shape(id),
        }
    }

    /// The type of a value that is not nil.
    pub fn of_value(shapes: &Shapes, value: ValueType) -> Self {
        match value {
            ValueType::Simple(primitive) => Self::Simple(primitive),
            ValueType::Enumeration(id) => Self::Enumeration(id),
            ValueType::Complex(id) => Self::of_shape(shapes, id),
        }
    }

    /// The type of one occurrence.
    pub fn of_occurrence(shapes: &Shapes, slot: &Slot) -> Self {
        match Self::of_value(shapes, slot.value) {
            value if slot.is_nillable => Self::Nillable(value.into()),
            value if slot.is_boxed => Self::Boxed(value.into()),
            value => value,
        }
    }

    /// The type of all the occurrences.
    pub fn of_field(shapes: &Shapes, slot: &Slot) -> Self {
        let occurrence = Self::of_occurrence(shapes, slot);
        match slot.cardinality {
            Cardinality::Scalar => occurrence,
            Cardinality::Optional => Self::Option(occurrence.into()),
            Cardinality::Array => Self::Vec(occurrence.into()),
        }
    }

    pub fn of_member(shapes: &Shapes, shape: ShapeId, member: Member) -> Self {
        match member {
            Member::Element(id) => Self::of_field(shapes, &shapes[shape][id]),
            Member::Choice(id) => Self::Choice(shape, id),
        }
    }

    /// A shared reference to this, or to its items if it is a `Vec`.
    pub fn borrowed(self) -> Self {
        match self {
            Self::Vec(item) => Self::Ref(Self::Slice(item).into()),
            other => Self::Ref(other.into()),
        }
    }

    pub fn borrowed_mut(self) -> Self {
        Self::RefMut(self.into())
    }

    /// Whether a value can borrow from the input.
    pub fn borrows(&self, shapes: &Shapes) -> bool {
        match self {
            Self::Simple(primitive) => primitive.borrows(),
            Self::Shape(id) => shapes[*id].borrows,
            Self::Choice(shape, id) => shapes[*shape][*id].borrows,
            Self::Option(inner)
            | Self::Vec(inner)
            | Self::Slice(inner)
            | Self::Nillable(inner)
            | Self::Boxed(inner) => inner.borrows(shapes),
            _ => false,
        }
    }

    /// Whether it is `Copy`, and small enough to be passed by value.
    pub fn is_scalar(&self) -> bool {
        match self {
            Self::Usize | Self::I128 | Self::Enumeration(_) | Self::Ref(_) => true,
            Self::Simple(primitive) => primitive.is_copy(),
            Self::Runtime(runtime) => {
                matches!(runtime, RuntimeType::ByteOrder | RuntimeType::Charset)
            }
            _ => false,
        }
    }
}

impl From<RuntimeType> for Type {
    fn from(runtime: RuntimeType) -> Self {
        Self::Runtime(runtime)
    }
}
