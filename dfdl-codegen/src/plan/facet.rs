//! What a valid value must satisfy (section 5.3).

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use dfdl_runtime::__internal::{self as rt, Decimal};

use crate::diagnostic::Span;
use crate::expr::Value;
use crate::regex::Program;

/// Rules that must all hold. A facet that a restriction tightens is there once.
#[derive(Debug, Clone, Default)]
pub struct Constraints {
    pub rules: Vec<Rule>,
}

/// A check, and where the schema asks for it.
#[derive(Debug, Clone)]
pub struct Rule {
    pub check: Check,
    pub span: Span,
}

/// One condition on a value. `Display` says how a value fails it, as the end of a sentence.
#[derive(Debug, Clone)]
pub enum Check {
    Bound(Bound, Value),
    /// In characters for a string and in bytes for binary, as are the next two.
    Length(u64),
    MinLength(u64),
    MaxLength(u64),
    TotalDigits(u64),
    FractionDigits(u64),
    Enumeration(Vec<Value>),
    Fixed(Value),
    /// The patterns of one restriction, of which one must match.
    Patterns(Vec<Pattern>),
    /// The members of a union, of which one must hold.
    Union(Vec<Constraints>),
}

/// The facets that bound a number or a calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
}

/// A pattern facet.
#[derive(Debug, Clone)]
pub struct Pattern {
    pub text: String,
    pub program: Rc<Program>,
}

impl Bound {
    pub fn name(self) -> &'static str {
        match self {
            Self::MinInclusive => "minInclusive",
            Self::MinExclusive => "minExclusive",
            Self::MaxInclusive => "maxInclusive",
            Self::MaxExclusive => "maxExclusive",
        }
    }

    pub fn is_lower(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MinExclusive)
    }

    pub fn is_inclusive(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MaxInclusive)
    }

    /// Whether a value that compares so with the limit is within the bound.
    pub fn admits(self, ordering: Ordering) -> bool {
        match ordering {
            Ordering::Less => !self.is_lower(),
            Ordering::Equal => self.is_inclusive(),
            Ordering::Greater => self.is_lower(),
        }
    }
}

impl Pattern {
    /// A schema cannot hold most control characters, so a pattern names their stand-ins. Such a
    /// pattern is matched with the value as an XML infoset has it.
    pub fn names_stand_ins(&self) -> bool {
        self.text.contains(|c| rt::xml_char::from_xml(c) != c)
    }

    fn is_match(&self, text: &str) -> bool {
        let mapped = self.names_stand_ins().then(|| rt::xml_char::text_to_xml(text));
        self.program.is_match(mapped.as_deref().unwrap_or(text)).unwrap_or(false)
    }
}

impl Constraints {
    /// Whether checking runs a pattern, which may exceed the limit on work.
    pub fn has_pattern(&self) -> bool {
        self.rules.iter().any(|rule| match &rule.check {
            Check::Patterns(_) => true,
            Check::Union(members) => members.iter().any(Self::has_pattern),
            _ => false,
        })
    }

    /// The first rule that a constant breaks.
    pub fn broken_by(&self, value: &Value) -> Option<&Rule> {
        self.rules.iter().find(|rule| !rule.check.admits(value))
    }
}

impl Check {
    /// Whether a constant of the constrained type passes.
    pub fn admits(&self, value: &Value) -> bool {
        let length = || match value {
            Value::String(text) => text.chars().count() as u64,
            _ => value.as_bytes().unwrap_or_default().len() as u64,
        };
        let decimal = || match value {
            Value::Decimal(decimal) => decimal.clone(),
            Value::Integer(integer, _) => integer.clone().into(),
            _ => Decimal::default(),
        };
        let is = |other: &Value| other == value || (is_nan(other) && is_nan(value));
        match self {
            Self::Bound(bound, limit) => value.compare(limit).is_some_and(|it| bound.admits(it)),
            Self::Length(limit) => length() == *limit,
            Self::MinLength(limit) => length() >= *limit,
            Self::MaxLength(limit) => length() <= *limit,
            Self::TotalDigits(limit) => decimal().total_digits() <= *limit,
            Self::FractionDigits(limit) => decimal().fraction_digits() <= *limit,
            Self::Enumeration(values) => values.iter().any(is),
            Self::Fixed(fixed) => is(fixed),
            Self::Patterns(patterns) => patterns.iter().any(|it| it.is_match(&value.to_string())),
            Self::Union(members) => members.iter().any(|it| it.broken_by(value).is_none()),
        }
    }

    /// The name and the value of a facet that is a count.
    pub fn count(&self) -> Option<(&'static str, u64)> {
        match *self {
            Self::Length(count) => Some(("length", count)),
            Self::MinLength(count) => Some(("minLength", count)),
            Self::MaxLength(count) => Some(("maxLength", count)),
            Self::TotalDigits(count) => Some(("totalDigits", count)),
            Self::FractionDigits(count) => Some(("fractionDigits", count)),
            _ => None,
        }
    }
}

/// NaN is in no range, but XML Schema has it equal to itself.
fn is_nan(value: &Value) -> bool {
    value.compare(value).is_none()
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_LISTED: usize = 8;
        let list = |items: Vec<String>| {
            let rest = if items.len() > MAX_LISTED { ", ..." } else { "" };
            format!("'{}'{rest}", items[..items.len().min(MAX_LISTED)].join("', '"))
        };
        match self {
            Self::Bound(bound, limit) => write!(f, "breaks the facet {} {limit}", bound.name()),
            Self::Enumeration(values) => {
                let values = list(values.iter().map(Value::to_string).collect());
                write!(f, "is not in the enumeration {values}")
            }
            Self::Fixed(value) => write!(f, "is not the fixed value '{value}'"),
            Self::Patterns(patterns) => {
                let patterns = list(patterns.iter().map(|it| it.text.clone()).collect());
                write!(f, "does not match the pattern {patterns}")
            }
            Self::Union(_) => f.write_str("is valid for no member of the union"),
            _ => {
                let (name, count) = self.count().unwrap_or_default();
                write!(f, "breaks the facet {name} {count}")
            }
        }
    }
}
