//! The Rust types of the infoset. They depend on definitions alone, never on the place of use.

mod build;
mod custom;
mod naming;
mod size;
mod tokens;

use std::ops::Index;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};

pub use self::build::build;
pub use self::size::check_size;
pub use self::tokens::primitive_type;
use crate::front::schema::{ComplexType, Element, Group, SimpleType};
use crate::primitive::Primitive;

/// Every type of a generated module.
pub struct Shapes {
    /// Children come before their parents.
    pub shapes: Vec<Shape>,
    pub enumerations: Vec<RepEnum>,
    pub roots: Vec<Root>,
}

macro_rules! index {
    ($id:ident, $owner:ident.$field:ident, $item:ident) => {
        #[doc = concat!("A position in [`", stringify!($owner), "::", stringify!($field), "`].")]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub usize);

        impl Index<$id> for $owner {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }
    };
}

index!(ShapeId, Shapes.shapes, Shape);
index!(RepEnumId, Shapes.enumerations, RepEnum);
index!(SlotId, Shape.slots, Slot);
index!(ChoiceId, Shape.choices, Choice);

/// The type of one complex type definition.
pub struct Shape {
    pub type_name: Ident,
    /// `None` for a root's document shape.
    pub source: Option<Rc<ComplexType>>,
    /// Whether the type has the lifetime `'a`. Hidden members do not count.
    pub borrows: bool,
    /// Whether only hidden elements have this type.
    pub private: bool,
    /// Every element of the content, through all groups, choices and hidden groups, in schema
    /// order: one per visit of a walk of `source.group`.
    pub slots: Vec<Slot>,
    /// Every choice, hidden ones too, in the order the same walk enters them.
    pub choices: Vec<Choice>,
    /// The visible members, with sequences flattened.
    pub members: Vec<Member>,
    /// Whether the only visible member is a choice, whose enum is then the type.
    pub is_enum: bool,
    /// The user's extra attributes for the type.
    pub attributes: TokenStream,
}

/// A field of a struct or a variant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Member {
    Element(SlotId),
    Choice(ChoiceId),
}

/// An element in the content of a shape.
pub struct Slot {
    pub element: Rc<Element>,
    /// Unique in its struct or variant. Hidden slots have one too.
    pub field: Ident,
    /// Whether a hidden group of this shape holds it.
    pub hidden: bool,
    pub cardinality: Cardinality,
    /// Wrapped in `Nillable` if the element is nillable.
    pub value: ValueType,
    /// The innermost choice around it, and the index of the branch.
    pub within: Option<(ChoiceId, usize)>,
    /// The user's extra attributes for the field, or the variant if the element is a branch.
    pub attributes: TokenStream,
}

/// How many occurrences a field can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cardinality {
    /// Exactly one.
    Scalar,
    /// An `Option`: none or one, and the data cannot hold more.
    Optional,
    /// A `Vec`.
    Array,
}

/// The type of an occurrence that is not nil.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueType {
    Simple(Primitive),
    Enumeration(RepEnumId),
    Complex(ShapeId),
}

/// A choice in the content of a shape.
pub struct Choice {
    pub source: Rc<Group>,
    pub field: Ident,
    pub type_name: Ident,
    /// A hidden choice has no type and is no member.
    pub hidden: bool,
    pub borrows: bool,
    /// The innermost choice around it, and the index of the branch.
    pub within: Option<(ChoiceId, usize)>,
    /// Parallel to `source.terms`, and never empty.
    pub branches: Vec<Branch>,
    /// Whether the variants are so many and so large that one function must not hold them all.
    pub is_wide: bool,
    /// The user's extra attributes for the enum, unless it is the shape's own type.
    pub attributes: TokenStream,
}

/// A branch of a choice.
pub struct Branch {
    pub variant: Ident,
    pub members: Vec<Member>,
    pub form: VariantForm,
}

/// How a variant holds its members.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariantForm {
    /// The branch has no visible member.
    Unit,
    /// The branch is an element or a visible choice.
    Tuple,
    /// The branch is a sequence.
    Struct,
}

/// A `dfdlx:repType` enumeration: `Copy`, with `as_str`, `Display` and `FromStr`.
pub struct RepEnum {
    pub type_name: Ident,
    pub source: Rc<SimpleType>,
    /// Parallel to `source.enumerations()`, and never empty.
    pub variants: Vec<Ident>,
    /// Whether only hidden elements have this type.
    pub private: bool,
    /// The user's extra attributes for the type.
    pub attributes: TokenStream,
}

/// A type that can be parsed and unparsed.
pub struct Root {
    /// A shape with no Rust type and the root element as its one slot.
    pub document: ShapeId,
    pub type_name: Ident,
    pub borrows: bool,
    /// Whether the type is `pub struct Name(pub T)`: a simple or nillable root, or a type that
    /// several roots share. Otherwise it is the shape's type, or an alias of it.
    pub wrapped: bool,
}

impl Shapes {
    /// The slot of the root element.
    pub fn root_slot(&self, root: &Root) -> &Slot {
        &self[root.document].slots[0]
    }

    /// The shapes that have a Rust type, children first.
    pub fn types(&self) -> impl DoubleEndedIterator<Item = (ShapeId, &Shape)> {
        let shapes = self.shapes.iter().enumerate();
        shapes.filter(|(_, shape)| shape.source.is_some()).map(|(id, shape)| (ShapeId(id), shape))
    }

    /// Whether the slot's type has a lifetime.
    pub fn slot_borrows(&self, slot: &Slot) -> bool {
        match slot.value {
            ValueType::Simple(primitive) => {
                matches!(primitive, Primitive::String | Primitive::HexBinary | Primitive::AnyUri)
            }
            ValueType::Enumeration(_) => false,
            ValueType::Complex(id) => self[id].borrows,
        }
    }

    /// Whether the member's type has a lifetime.
    pub fn member_borrows(&self, shape: &Shape, member: Member) -> bool {
        match member {
            Member::Element(id) => self.slot_borrows(&shape[id]),
            Member::Choice(id) => shape[id].borrows,
        }
    }
}

impl Shape {
    /// The name of the member's field.
    pub fn field(&self, member: Member) -> &Ident {
        match member {
            Member::Element(id) => &self[id].field,
            Member::Choice(id) => &self[id].field,
        }
    }

    /// The choice that is the whole type, if the type is an enum.
    pub fn whole_choice(&self) -> Option<ChoiceId> {
        match self.members[..] {
            [Member::Choice(id)] => Some(id),
            _ => None,
        }
    }

    /// The choices that have a Rust type, outer ones first.
    pub fn visible_choices(&self) -> impl DoubleEndedIterator<Item = (ChoiceId, &Choice)> {
        let choices = self.choices.iter().enumerate();
        choices.filter(|(_, choice)| !choice.hidden).map(|(id, choice)| (ChoiceId(id), choice))
    }
}
