//! Elements and groups, their occurrences and their statements.

use std::rc::Rc;

use dfdl_runtime::__internal::{DaffodilRules, Position, Suppression};

use super::{Charset, Delimiter, Framing, Layer, Representation, Substitute, VariableId};
use crate::diagnostic::Span;
use crate::expr::{Expr, Value};
use crate::front::shape::{ChoiceId, SlotId};
use crate::primitive::Primitive;
use crate::regex::Program;

pub enum Term {
    Element(Box<Element>),
    Group(Box<Group>),
}

pub struct Element {
    pub slot: SlotId,
    /// Whether it is unparsed with no value, inside a hidden group.
    pub is_hidden: bool,
    /// Whether each occurrence can come anywhere in its sequence, as in an unordered one.
    pub is_floating: bool,
    pub search: Search,
    /// Whether it fails with no occurrence, so that its choice goes on to the next branch.
    pub needs_occurrence: bool,
    /// Whether a count that is out of bounds is a recoverable error, in an unordered sequence.
    pub checks_count: bool,
    /// The index of the first occurrence that loses its separator if it is unparsed with no length.
    pub suppressed_from: Option<u64>,
    /// Whether an optional occurrence of no length is left out even though it has been counted.
    pub drops_counted_empty: bool,
    /// Whether a counted occurrence is left out if it is optional and empty (section 16.2).
    pub omits_empty: bool,
    /// Which of its occurrences are required.
    pub required: When,
    /// Which are points of uncertainty of their own. `Sometimes` means those that are not required.
    pub uncertain: When,
    /// The tunable `maxOccursBounds`.
    pub count_limit: u64,
    /// What is unparsed for a required occurrence that the infoset lacks (section 9.4.3).
    pub substitute: Option<Substitute>,
    pub occurs: Occurs,
    pub body: Body,
    /// `dfdl:outputValueCalc`, when unparsing.
    pub output: Option<Expr>,
    pub statements: Statements,
}

/// How often something holds of the occurrences of an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum When {
    Always,
    Never,
    /// It depends on whether the occurrence is among the first `minOccurs`.
    Sometimes,
}

/// The rules by which optional occurrences are sought and separated.
#[derive(Debug, Clone, Copy)]
pub enum Search {
    Standard {
        /// Whether it is in a positional sequence, where something with a separator always follows.
        is_positional: bool,
    },
    Daffodil(DaffodilRules),
}

pub enum Body {
    /// `dfdl:inputValueCalc`, which has an expression only when parsing.
    Calculated(Option<Expr>),
    Represented(Box<Representation>),
    /// `dfdlx:repType`: the representation of an integer that stands for the value.
    Mapped(Box<Mapped>),
}

pub struct Mapped {
    pub primitive: Primitive,
    pub representation: Representation,
    pub statements: Statements,
}

/// `dfdl:occursCountKind`.
pub enum Occurs {
    Once,
    Fixed(u64),
    /// The count is evaluated only when parsing.
    Expression(Option<Expr>),
    Implicit {
        min: u64,
        max: Option<u64>,
    },
    Parsed {
        min: u64,
    },
    StopValue(Vec<Value>),
}

pub struct Group {
    pub span: Span,
    pub framing: Framing,
    pub content: GroupContent,
    pub statements: Statements,
    pub separation: Separation,
}

/// Whether a group has a separator of the sequence around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separation {
    Never,
    Always,
    /// It may have zero length, and then go without (section 14.2.2.3).
    UnlessEmpty,
}

pub enum GroupContent {
    Sequence(Sequence),
    Choice(Choice),
}

pub struct Sequence {
    pub members: Vec<Term>,
    pub order: Order,
    pub separator: Option<Separator>,
    pub layer: Option<Layer>,
    /// The discriminators of the sequence, and of the element whose content it is.
    pub early_tests: Vec<Early>,
}

/// A discriminator that is tried before its component has been parsed (section 9.5.2).
pub struct Early {
    pub test: Expr,
    /// How many members of the sequence it needs. There are more.
    pub after_members: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Ordered,
    Floating,
    Unordered,
}

pub struct Separator {
    pub delimiter: Delimiter,
    pub position: Position,
    pub suppression: Suppression,
    pub spare: Spare,
    /// Whether Daffodil's rules hold, where they differ from the standard's.
    pub is_daffodil: bool,
}

/// What parsing does with the final separators of a sequence, which have no occurrence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spare {
    Consumed,
    /// They are left for the term that follows.
    Left,
    /// They are left only if a delimiter around the sequence matches there.
    LeftToDelimiter,
}

pub struct Choice {
    pub id: ChoiceId,
    /// All of them, except that a hidden choice is unparsed as its one branch here.
    pub branches: Vec<Term>,
    pub is_hidden: bool,
    pub dispatch: Option<Dispatch>,
    pub length_bits: Option<u64>,
}

pub struct Dispatch {
    pub key: Expr,
    /// Parallel to the branches.
    pub branch_keys: Vec<BranchKeys>,
}

#[derive(Default)]
pub struct BranchKeys {
    pub strings: Vec<String>,
    /// Inclusive.
    pub ranges: Vec<(i128, i128)>,
}

/// The statements of a component, in the order of section 9.5.
#[derive(Default)]
pub struct Statements {
    pub tests_before: Vec<Test>,
    pub instances: Vec<Instance>,
    pub assignments: Vec<Assignment>,
    /// The tests of a group that the dialect makes before its content.
    pub tests_at_start: Vec<Test>,
    pub tests_after: Vec<Test>,
    /// Discriminators that read nothing of the component, and so are tried before it (section 9.5.2).
    pub opening_tests: Vec<Expr>,
    /// The others, which are tried if all but its terminator or its trailing skip is there.
    pub closing_tests: Vec<Expr>,
    /// Whether the first of `tests_after` reads nothing of the component (section 9.5.1).
    pub can_test_first: bool,
}

pub struct Test {
    pub condition: Condition,
    pub message: Expr,
    pub effect: Effect,
}

pub enum Condition {
    Expression(Expr),
    Pattern { program: Rc<Program>, charset: Charset, accepts_empty_match: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Assert,
    /// An assert with `failureType="recoverableError"`.
    Recover,
    Discriminate,
}

/// `dfdl:newVariableInstance`.
pub struct Instance {
    pub variable: VariableId,
    pub default: Option<Expr>,
    /// Tells the instances in one type apart.
    pub number: usize,
}

/// `dfdl:setVariable`.
pub struct Assignment {
    pub variable: VariableId,
    pub value: Expr,
}

impl Statements {
    pub fn is_empty(&self) -> bool {
        self.tests_before.is_empty()
            && self.instances.is_empty()
            && self.assignments.is_empty()
            && self.tests_at_start.is_empty()
            && self.tests_after.is_empty()
    }
}

impl Element {
    pub fn representation(&self) -> Option<&Representation> {
        match &self.body {
            Body::Calculated(_) => None,
            Body::Represented(representation) => Some(representation),
            Body::Mapped(mapped) => Some(&mapped.representation),
        }
    }
}

impl Sequence {
    /// An ordered sequence with no separator.
    pub fn of(members: Vec<Term>) -> Self {
        Self {
            members,
            order: Order::Ordered,
            separator: None,
            layer: None,
            early_tests: Vec::new(),
        }
    }
}

impl Group {
    /// A sequence with no framing and no statements.
    pub fn bare(span: Span, sequence: Sequence) -> Self {
        let content = GroupContent::Sequence(sequence);
        Self {
            span,
            framing: Framing::default(),
            content,
            statements: Statements::default(),
            separation: Separation::Never,
        }
    }

    pub fn is_represented(&self) -> bool {
        self.framing.takes_bits() || self.terms().iter().any(Term::is_represented)
    }

    pub fn terms(&self) -> &[Term] {
        match &self.content {
            GroupContent::Sequence(sequence) => &sequence.members,
            GroupContent::Choice(choice) => &choice.branches,
        }
    }
}

impl Term {
    /// The elements that it is made of, through all its groups.
    pub fn elements(&self) -> Vec<&Element> {
        match self {
            Self::Element(element) => vec![element],
            Self::Group(group) => group.terms().iter().flat_map(Self::elements).collect(),
        }
    }

    /// Whether it has a place in the data, and so a separator.
    pub fn is_represented(&self) -> bool {
        match self {
            Self::Element(element) => element.representation().is_some(),
            Self::Group(group) => group.is_represented(),
        }
    }
}

/// The integer that `xs:string` would spell as `key`.
pub fn canonical_integer(key: &str) -> Option<i128> {
    key.parse().ok().filter(|value: &i128| value.to_string() == key)
}
