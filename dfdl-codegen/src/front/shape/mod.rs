//! The Rust types of the infoset. They depend on definitions alone, never on the place of use.

mod build;
mod custom;
mod describe;
mod idiomatic;
mod modules;
mod naming;
mod rows;
mod size;

use std::ops::Index;
use std::rc::Rc;
use std::sync::Arc;

use proc_macro2::{Ident, TokenStream};

pub(super) use self::build::build;
pub(super) use self::rows::find_rows;
pub(super) use self::size::check_size;
use crate::diagnostic::Span;
use crate::expr::Value;
use crate::front::schema::{ComplexType, Element, Group, SimpleType};
use crate::primitive::Primitive;

/// Every type of a generated module.
pub struct Shapes {
    /// Children come before their parents.
    pub shapes: Vec<Shape>,
    pub enumerations: Vec<RepEnum>,
    pub roots: Vec<Root>,
    /// Whether the public types derive serde's traits.
    pub derives_serde: bool,
    /// Whether they derive `Copy`, `Eq` and `Hash` where they can.
    pub derives_all: bool,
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
    /// The modules around the type, the outermost first.
    pub module: Vec<Ident>,
    /// `None` for a root's document shape.
    pub(in crate::front) source: Option<Rc<ComplexType>>,
    pub definition: Definition,
    pub documentation: Option<String>,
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
    /// Whether the only visible member is an element, whose field's type stands for the shape.
    pub is_flattened: bool,
    pub layout: Layout,
    /// The user's extra attributes for the type.
    pub attributes: TokenStream,
}

/// What a shape stands for in the schema.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Definition {
    /// The document around a root element. It has no Rust type.
    Document,
    /// The global complex type of this name.
    Named(Arc<str>),
    /// The anonymous type of the element of this name.
    Local(Arc<str>),
}

/// What follows from the fields of a type.
#[derive(Debug, Clone, Copy, Default)]
pub struct Layout {
    /// An estimate, which is the same for every target.
    pub size_bytes: u64,
    /// Whether something in it owns memory, so that it cannot be `Copy`.
    pub owns_memory: bool,
    /// Whether it holds a float, so that it cannot be `Eq`.
    pub has_float: bool,
}

/// The `default` or `fixed` value of an element.
#[derive(Debug, Clone)]
pub enum Initial {
    Simple(Value),
    Variant(RepEnumId, usize),
}

/// A field of a struct or a variant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Element(SlotId),
    Choice(ChoiceId),
}

/// An element in the content of a shape.
pub struct Slot {
    pub(in crate::front) element: Rc<Element>,
    pub name: Arc<str>,
    pub namespace: Option<Arc<str>>,
    /// The prefix that the schema binds to the namespace.
    pub prefix: Option<Arc<str>>,
    pub span: Span,
    pub documentation: Option<String>,
    pub min_occurs: u64,
    /// `None` is unbounded.
    pub max_occurs: Option<u64>,
    pub is_nillable: bool,
    pub default: Option<Initial>,
    /// Whether its occurrence is in a `Box`.
    pub is_boxed: bool,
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ValueType {
    Simple(Primitive),
    Enumeration(RepEnumId),
    Complex(ShapeId),
}

/// A choice in the content of a shape.
pub struct Choice {
    pub(in crate::front) source: Rc<Group>,
    pub documentation: Option<String>,
    pub module: Vec<Ident>,
    pub layout: Layout,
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
    /// That of the group, if the branch is one.
    pub documentation: Option<String>,
    pub size_bytes: u64,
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
    pub module: Vec<Ident>,
    pub(in crate::front) source: Rc<SimpleType>,
    /// The name of the simple type, if it is global.
    pub schema_name: Option<Arc<str>>,
    pub documentation: Option<String>,
    /// Never empty.
    pub values: Vec<RepValue>,
    /// Parallel to `values`.
    pub variants: Vec<Ident>,
    /// Whether only hidden elements have this type.
    pub private: bool,
    /// The user's extra attributes for the type.
    pub attributes: TokenStream,
}

/// One value of a [`RepEnum`].
pub struct RepValue {
    pub text: String,
    pub documentation: Option<String>,
    /// The integers that stand for it, as inclusive ranges. The first is the one that is written.
    pub ranges: Vec<(i128, i128)>,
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

    /// Every shape, children first.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = (ShapeId, &Shape)> {
        self.shapes.iter().enumerate().map(|(id, shape)| (ShapeId(id), shape))
    }

    /// The shapes that have a struct or an enum of their own, children first.
    pub fn types(&self) -> impl DoubleEndedIterator<Item = (ShapeId, &Shape)> {
        self.all().filter(|(_, shape)| !shape.is_document() && !shape.is_flattened)
    }

    /// Whether the slot's type has a lifetime.
    pub fn slot_borrows(&self, slot: &Slot) -> bool {
        match slot.value {
            ValueType::Simple(primitive) => primitive.borrows(),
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
    pub fn is_document(&self) -> bool {
        self.definition == Definition::Document
    }

    /// Whether a value of the shape is just that of its one member, with no struct around it.
    pub fn is_its_member(&self) -> bool {
        self.is_enum || self.is_flattened || self.is_document()
    }

    /// The innermost choice around a member, and the index of the branch.
    pub fn within(&self, member: Member) -> Option<(ChoiceId, usize)> {
        match member {
            Member::Element(id) => self[id].within,
            Member::Choice(id) => self[id].within,
        }
    }

    /// Whether a member is an element, or a choice with one in some branch.
    pub fn has_elements(&self, member: Member) -> bool {
        let Member::Choice(id) = member else { return true };
        let mut members = self[id].branches.iter().flat_map(|branch| &branch.members);
        members.any(|&member| self.has_elements(member))
    }

    /// For each slot, how many visible ones come before it.
    pub fn visible_indexes(&self) -> Vec<usize> {
        let counts = self.slots.iter().scan(0, |count, slot| {
            Some(std::mem::replace(count, *count + usize::from(!slot.hidden)))
        });
        counts.collect()
    }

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
