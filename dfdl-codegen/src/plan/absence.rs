//! The nil and empty representations, and what stands for a missing value (sections 9.2 and 9.4).

use super::Literals;
use crate::expr::Value;
use crate::front::shape::Initial;

pub enum Nil {
    /// The flag is set if they are strings whose case is ignored.
    Logical(Vec<Value>, bool),
    Literal {
        literals: Literals,
        form: NilForm,
        ignore_case: bool,
        delimiters: Delimiters,
        /// Whether the literal is a value, and not nil, if the element's terminator follows it.
        yields_to_terminator: bool,
    },
}

/// What a literal nil is compared with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NilForm {
    /// The text, once trimmed.
    Text,
    /// The data, as the literals have bytes or the element is not text.
    Data,
    /// The data, which repeats one character or byte.
    Repeated,
}

/// Which of its delimiters a nil or empty representation has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Delimiters {
    pub initiator: bool,
    pub terminator: bool,
}

/// The empty representation (sections 9.2.2 and 9.4.2).
pub struct Empty {
    pub delimiters: Delimiters,
    pub if_required: Outcome,
    pub if_optional: Outcome,
}

/// What an empty occurrence adds to the infoset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// Whatever its content converts to.
    Content,
    Default,
    Nil,
    Nothing,
}

/// The value of an occurrence that the data or the infoset does not give.
#[derive(Debug, Clone)]
pub enum Substitute {
    Nil,
    Default(Initial),
}

/// How the parser treats the empty representation of one element.
#[derive(Default)]
pub struct EmptyReading {
    /// Its delimiters, if it is tried separately once the normal representation has failed.
    pub retry: Option<Delimiters>,
    /// Unless this is set, empty content is converted like any other.
    pub rule: Option<EmptyRule>,
}

/// What becomes of empty content.
pub struct EmptyRule {
    /// If set, the rule is only for the occurrences that are required, or only for the others.
    pub only_if_required: Option<bool>,
    pub result: EmptyResult,
}

pub enum EmptyResult {
    Substitute(Substitute),
    /// A required occurrence takes the substitute, and an optional one is omitted.
    SubstituteIfRequired(Substitute),
    /// It adds nothing to the infoset, which is an error if it is required.
    Omitted,
    /// Likewise, under `dfdl:emptyElementParsePolicy="treatAsAbsent"`.
    Absent,
}
