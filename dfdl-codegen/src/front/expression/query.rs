//! What an expression asks of its surroundings: elements, variables and the position.

use super::{Expr, OperandId, Value};
use crate::Options;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::front::property::Units;
use crate::front::schema::QName;
use crate::primitive::Primitive;

/// A path to an element.
///
/// A relative path inside a predicate begins with the steps up to and including the predicate's
/// own, less that predicate.
#[derive(Clone)]
pub struct Path {
    pub absolute: bool,
    pub steps: Vec<Step>,
    /// The path as written, for messages.
    pub text: String,
}

/// One step of a [`Path`].
#[derive(Clone)]
pub struct Step {
    pub axis: Axis,
    /// What the name may mean under `unqualifiedPathStepPolicy`, the preferred meaning first.
    /// Empty for `.` and `..`.
    pub names: Vec<QName>,
    /// The predicate, an `xs:long` that counts from 1. Only a child step has one.
    pub index: Option<Expr>,
}

/// The direction of a [`Step`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Child,
    Parent,
    This,
}

/// Something that only the surroundings of an expression know.
#[derive(Clone)]
pub enum Query {
    Value(Path),
    /// The number of occurrences, an `xs:unsignedLong`.
    Count(Path),
    Exists(Path),
    Nilled(Path),
    CheckConstraints(Path),
    LocalName(Path),
    NamespaceUri(Path),
    /// An `xs:unsignedLong`.
    ValueLength(Path, Units),
    /// An `xs:unsignedLong`.
    ContentLength(Path, Units),
    Variable(QName),
    /// An `xs:long` that counts from 1.
    OccursIndex,
    /// An `xs:unsignedLong` that counts from 0.
    PositionBits,
    /// The arguments are `xs:unsignedInt`s.
    LookAhead {
        offset_bits: Expr,
        length_bits: Expr,
        /// `xs:unsignedLong` if the length is at most 64, and otherwise `xs:nonNegativeInteger`.
        ty: Primitive,
    },
}

/// The reply to a [`Query`].
#[derive(Debug, Clone)]
pub enum Answer {
    Constant(Value, Primitive),
    Operand(OperandId, Primitive),
    /// The path of a [`Query::Value`] leads to a complex element.
    Complex,
}

impl Answer {
    /// The value, unless it is that of a complex element.
    pub fn into_expr(self) -> Option<Expr> {
        match self {
            Self::Constant(value, ty) => Some(Expr::literal(value, ty)),
            Self::Operand(id, ty) => Some(Expr::operand(id, ty)),
            Self::Complex => None,
        }
    }
}

/// The place in a schema where an expression stands.
pub trait Context {
    /// Answers a query of the expression at `span`.
    ///
    /// Branches that are never taken are checked too, so an operand may go unused:
    /// [`Expr::operands`] lists those that count.
    fn resolve(&mut self, query: Query, span: Span) -> Result<Answer>;
    fn options(&self) -> &Options;
    fn warn(&mut self, warning: Diagnostic);

    /// The position in its array of the element `levels` steps above the current one: an `xs:long`
    /// that counts from 1.
    ///
    /// It is asked only of an element that can be indexed, by a set such as `.. except ../../row[1]`.
    fn ancestor_index(&mut self, levels: usize, span: Span) -> Result<Answer>;
}
