//! The components of a resolved schema.

use std::rc::Rc;
use std::sync::Arc;

use super::{Primitive, QName};
use crate::diagnostic::Span;
use crate::front::property::{Assumptions, Binding, Properties, keywords::keywords};

/// A schema with every reference followed and every property scoped (section 8).
#[derive(Debug)]
pub struct Schema {
    /// The chosen roots, in the order asked for.
    pub roots: Vec<Rc<Element>>,
    /// Every `dfdl:defineVariable`, the four predefined ones included.
    pub variables: Vec<Variable>,
    /// What is taken for granted as later stages ask for properties.
    pub assumptions: Rc<Assumptions>,
}

/// A local declaration, a global one, or a reference merged with what it refers to.
#[derive(Clone, Debug)]
pub struct Element {
    pub name: QName,
    pub span: Span,
    pub documentation: Option<String>,
    /// The prefix the schema binds to the name's namespace, for XML output.
    pub prefix: Option<Arc<str>>,
    pub min_occurs: u64,
    /// `None` is unbounded.
    pub max_occurs: Option<u64>,
    pub nillable: bool,
    pub default: Option<String>,
    pub fixed: Option<String>,
    pub ty: Type,
    /// Merged over reference, declaration and the simple type chain, with each one's defaults.
    pub properties: Properties,
    /// Innermost component first (section 9.5).
    pub statements: Vec<Statement>,
    /// Set when `dfdlx:repType` applies: that type as a synthetic element.
    pub rep_type: Option<Rc<Element>>,
    /// Set when `dfdl:lengthKind` is `prefixed` and `dfdl:prefixLengthType` is in scope: that type
    /// as a synthetic element.
    pub prefix_type: Option<Rc<Element>>,
}

/// There is one `Rc` for each definition, so its address is the type's identity.
#[derive(Clone, Debug)]
pub enum Type {
    Simple(Rc<SimpleType>),
    Complex(Rc<ComplexType>),
}

#[derive(Debug)]
pub struct SimpleType {
    /// `None` for an anonymous or built-in type.
    pub name: Option<QName>,
    pub span: Span,
    pub documentation: Option<String>,
    pub primitive: Primitive,
    /// One entry for each restriction step, the most derived first.
    pub restrictions: Vec<Facets>,
    /// The members if this is, or restricts, a union.
    pub union: Vec<Rc<SimpleType>>,
}

impl SimpleType {
    /// The nearest `xs:minLength` or `xs:length`.
    pub fn min_length(&self) -> Option<u64> {
        self.restrictions.iter().find_map(|facets| facets.length.or(facets.min_length))
    }

    /// The nearest `xs:maxLength` or `xs:length`.
    pub fn max_length(&self) -> Option<u64> {
        self.restrictions.iter().find_map(|facets| facets.length.or(facets.max_length))
    }

    /// The enumeration facets of the nearest step that has any.
    pub fn enumerations(&self) -> &[Enumeration] {
        let mut steps = self.restrictions.iter().map(|facets| facets.enumerations.as_slice());
        steps.find(|enumerations| !enumerations.is_empty()).unwrap_or_default()
    }
}

/// The facets of one `xs:restriction`.
#[derive(Clone, Debug, Default)]
pub struct Facets {
    pub patterns: Vec<Facet>,
    pub enumerations: Vec<Enumeration>,
    pub length: Option<u64>,
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    pub total_digits: Option<u64>,
    pub fraction_digits: Option<u64>,
    pub min_inclusive: Option<Facet>,
    pub max_inclusive: Option<Facet>,
    pub min_exclusive: Option<Facet>,
    pub max_exclusive: Option<Facet>,
    pub span: Span,
}

/// A facet's value as written.
#[derive(Clone, Debug)]
pub struct Facet {
    pub value: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Enumeration {
    pub value: String,
    pub span: Span,
    pub documentation: Option<String>,
    /// `dfdlx:repValues` as one-value ranges, then `dfdlx:repValueRanges`; all are inclusive.
    /// Unparsing writes the start of the first.
    pub rep_ranges: Vec<(i128, i128)>,
}

#[derive(Debug)]
pub struct ComplexType {
    pub name: Option<QName>,
    pub span: Span,
    pub documentation: Option<String>,
    pub group: Rc<Group>,
}

/// A sequence or choice; a group reference is merged with its definition.
///
/// A sequence with `dfdl:hiddenGroupRef` becomes the referenced group with `hidden` set.
#[derive(Clone, Debug)]
pub struct Group {
    pub kind: GroupKind,
    /// The global group's name, when reached through a reference.
    pub name: Option<QName>,
    pub hidden: bool,
    pub span: Span,
    pub documentation: Option<String>,
    pub properties: Properties,
    pub statements: Vec<Statement>,
    /// Shared by all references to one definition.
    pub terms: Rc<[Term]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GroupKind {
    Sequence,
    Choice,
}

/// A child of a group.
#[derive(Clone, Debug)]
pub enum Term {
    Element(Rc<Element>),
    Group(Rc<Group>),
}

impl Term {
    pub fn properties(&self) -> &Properties {
        match self {
            Self::Element(element) => &element.properties,
            Self::Group(group) => &group.properties,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Element(element) => element.span,
            Self::Group(group) => group.span,
        }
    }
}

/// An annotation that does something when its component is processed (sections 7.5 to 7.7).
#[derive(Clone, Debug)]
pub enum Statement {
    Assert(Test),
    Discriminator(Test),
    SetVariable { variable: QName, value: Binding, span: Span },
    NewVariableInstance { variable: QName, default: Option<Binding>, span: Span },
}

/// The condition of an assert or a discriminator.
#[derive(Clone, Debug)]
pub struct Test {
    pub kind: TestKind,
    pub test: Binding,
    pub message: Option<Binding>,
    /// Whether `failureType` is `recoverableError`.
    pub recoverable: bool,
    pub span: Span,
}

/// A `dfdl:defineVariable`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: QName,
    pub primitive: Primitive,
    pub external: bool,
    pub direction: Direction,
    pub default: Option<Binding>,
    pub span: Span,
}

keywords! {
    /// Whether a test is an expression or a regular expression.
    TestKind { Expression "expression", Pattern "pattern" }
    /// When a variable exists: `dfdlx:direction`.
    Direction { Both "both", ParseOnly "parseOnly", UnparseOnly "unparseOnly" }
}

#[cfg(test)]
impl Element {
    /// A required element of a built-in type, with just these properties.
    pub fn simple(
        primitive: Primitive,
        pairs: &[(crate::front::property::Property, &str)],
    ) -> Self {
        let ty = SimpleType {
            name: None,
            span: Span::NONE,
            documentation: None,
            primitive,
            restrictions: Vec::new(),
            union: Vec::new(),
        };
        Self {
            name: QName::new(None, "n"),
            span: Span::NONE,
            documentation: None,
            prefix: None,
            min_occurs: 1,
            max_occurs: Some(1),
            nillable: false,
            default: None,
            fixed: None,
            ty: Type::Simple(Rc::new(ty)),
            properties: Properties::from_pairs(pairs),
            statements: Vec::new(),
            rep_type: None,
            prefix_type: None,
        }
    }
}
