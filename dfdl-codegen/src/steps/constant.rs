//! The values that are known when the code is generated.

use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use dfdl_runtime::__internal::number::{FloatRep, RadixFormat, SignStyle, ZonedFormat};
use dfdl_runtime::__internal::{self as rt, Atom};

use crate::front::shape::{RepEnumId, ShapeId};
use crate::plan::{CalendarFormat, Literals, Standard};
use crate::{expr, regex};

/// A part of the plan that steps hold whole. Two are equal if they have the same content.
pub struct Leaf<T>(Rc<(T, String)>);

impl<T: Debug> Leaf<T> {
    pub fn new(content: T) -> Self {
        // Floats and the runtime's formats have no `Eq`, but all have a complete `Debug`.
        let key = format!("{content:?}");
        Self(Rc::new((content, key)))
    }
}

impl<T> Deref for Leaf<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

impl<T> Clone for Leaf<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Leaf<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.0.1 == other.0.1
    }
}

impl<T> Eq for Leaf<T> {}

impl<T> Hash for Leaf<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.1.hash(state);
    }
}

impl<T> Debug for Leaf<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

/// Each variant is of the runtime's type of that name, unless it says otherwise.
#[derive(Debug, Clone)]
pub enum Constant {
    /// A value of a simple type.
    Simple(expr::Value),
    /// A variant of an enumeration.
    Enumerated(RepEnumId, usize),
    /// The number by which callers say that they enter a type that several share.
    SharedType(ShapeId),
    /// An integer of whatever type its place needs.
    Integer(i128),
    Str(String),
    Char(char),
    /// Rust that the user gave: the path of a type, or the name of a method.
    Path(String),
    /// A slice of the lengths of the fields in a run.
    Lengths(Vec<u64>),
    /// A slice of the members of a sequence whose order varies.
    RowEnd(rt::RowEnd),
    Members(Vec<rt::Member>),
    /// The `rt::Definition` of a variable, by reference.
    Definition {
        name: String,
        read_bit: u64,
    },
    /// A fault's constant part, by reference.
    SchemaError(String),
    BitOrder(rt::BitOrder),
    ByteOrder(rt::ByteOrder),
    Charset(rt::Charset),
    /// By reference.
    Delimiter(DelimiterConstant),
    /// The delimiters in scope, the outermost first. By reference.
    Scope(Vec<Leaf<Constant>>),
    /// The alternatives, and whether case is ignored. By reference.
    Literals(Vec<Vec<Atom>>, bool),
    /// By reference.
    Regex(Rc<regex::Program>),
    /// A slice of them.
    Starts(Vec<rt::Start>),
    /// By reference.
    OccursRules(rt::OccursRules),
    Position(rt::Position),
    Suppression(rt::Suppression),
    Padding(rt::Padding),
    BytePadding(rt::BytePadding),
    TextLayout(rt::TextLayout),
    Truncation(rt::Truncation),
    EscapePolicy(rt::EscapeCharacterPolicy),
    /// An `rt::EscapeKind`.
    EscapeBlock {
        start: String,
        end: String,
        generate: rt::GenerateEscapeBlock,
    },
    /// By reference: the arguments of `rt::EscapeScheme::new`, which are all constant.
    EscapeScheme(Vec<super::Value>),
    BooleanFormat {
        true_reps: Vec<String>,
        false_reps: Vec<String>,
        ignore_case: bool,
    },
    /// Its symbols are all constant.
    StandardFormat(Box<Standard>),
    ZonedFormat(ZonedFormat),
    RadixFormat(RadixFormat),
    SignStyle(SignStyle),
    FloatRep(FloatRep),
    BinaryFormat(rt::BinaryFormat),
    PackedFormat(rt::PackedFormat),
    PackedKind(rt::PackedKind),
    CalendarFormat(CalendarFormat),
    CalendarNames(rt::CalendarNames),
    EpochFormat(rt::EpochFormat),
}

/// A delimiter whose text and encoding are constant.
#[derive(Clone)]
pub struct DelimiterConstant {
    pub literals: Literals,
    pub charset: rt::Charset,
    pub ignore_case: bool,
}

impl Debug for DelimiterConstant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { literals, charset, ignore_case } = self;
        write!(f, "{:?} in {charset:?}", literals.source)?;
        if *ignore_case { f.write_str(" in any case") } else { Ok(()) }
    }
}
