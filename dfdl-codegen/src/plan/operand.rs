//! What expressions read at run time.

use std::rc::Rc;

use super::{Constraints, Region, VariableId};
use crate::expr::{Expr, Value};
use crate::front::shape::{ChoiceId, ShapeId, SlotId};
use crate::primitive::Primitive;

pub enum Operand {
    /// Siblings can have one name, so a path can have several routes.
    Path {
        question: Question,
        routes: Vec<Route>,
        text: String,
    },
    Variable(VariableId),
    OccursIndex,
    /// The position of the current occurrence of an enclosing array.
    AncestorIndex(ShapeId, SlotId),
    PositionBits,
    LookAhead {
        offset_bits: Expr,
        length_bits: Expr,
        ty: Primitive,
    },
    /// The integer of a `dfdlx:repType`, in that type's own statements.
    RepValue(Primitive),
    /// Whether that integer meets the facets of its type.
    RepConstraints(Primitive, Constraints),
    /// A Schema Definition Error, if evaluation gets this far.
    Failure {
        ty: Primitive,
        message: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Value,
    Count,
    Exists,
    Nilled,
    Constraints,
    Length(Region, LengthUnit),
    /// The value length of an `xs:hexBinary`, which its value tells.
    BinaryLength(LengthUnit),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LengthUnit {
    Bits,
    Bytes,
    Characters,
}

/// Where the answer comes from, once a route has reached its element.
#[derive(Clone)]
pub enum Reply {
    /// The element's value, or a length in the shadow.
    Read,
    /// The result of its `dfdl:outputValueCalc`, which the shadow keeps.
    Calculated,
    /// The schema settles it, provided that the element is there.
    Constant(Value),
    /// The schema settles it, whether or not the element is there.
    Unconditional(Value),
    /// The element has no value here, so an expression of this type fails.
    NoValue(Primitive),
}

/// A way from an enclosing type down to an element.
#[derive(Clone)]
pub struct Route {
    /// The route holds only if each of these does.
    pub guards: Vec<Guard>,
    pub origin: Origin,
    /// Never empty. The first is in a type that is being parsed or unparsed.
    pub hops: Vec<Hop>,
    /// The facets of the element, for [`Question::Constraints`].
    pub constraints: Option<Rc<Constraints>>,
    pub reply: Reply,
}

/// A predicate that must select the occurrence being parsed.
#[derive(Clone)]
pub struct Guard {
    pub shape: ShapeId,
    pub slot: SlotId,
    pub position: Expr,
}

/// A step from a type to one of its elements.
#[derive(Clone)]
pub struct Hop {
    pub shape: ShapeId,
    pub slot: SlotId,
    pub selection: Selection,
    /// Whether it selects the occurrence before the one being parsed or unparsed.
    pub is_previous: bool,
}

#[derive(Clone)]
pub enum Selection {
    /// The one occurrence there can be, or all of an array.
    Whole,
    /// The occurrence at this position, from 1.
    At(Expr),
    /// The occurrence being parsed or unparsed.
    Current,
}

/// Where the first hop finds its element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// In a variable. An array has the occurrences before the current one.
    Local,
    /// Likewise, while an occurrence of that array is being parsed.
    Growing,
    /// In a variable of a sequence whose members come in any order, which holds even a required
    /// element as an `Option`.
    Gathering,
    /// In the value of a choice that has been parsed.
    Choice(ChoiceId),
    /// In the shadow, as it is hidden in a choice that has been parsed.
    Shadow,
    /// It has just been parsed, and its statements are running.
    Parsed,
    /// It is being parsed.
    Unfinished,
    /// In the value being unparsed.
    Value,
    /// Nowhere: it is being unparsed inside a hidden group.
    Hidden,
}
