//! How one occurrence is laid out in the data (sections 11 to 13).

use std::rc::Rc;

use dfdl_runtime::__internal::{
    self as rt, Atom, BitOrder, ByteOrder, Padding, TextLayout, Truncation,
};

use super::{
    BinaryCalendar, BinaryNumber, Computed, Constraints, Delimiters, Empty, EmptyReading,
    EscapeScheme, FrameId, Nil, TextBoolean, TextCalendar, TextNumber,
};
use crate::expr::Expr;
use crate::primitive::Primitive;
use crate::regex::Program;

pub struct Representation {
    pub framing: Framing,
    pub length: Length,
    pub content: Content,
    pub nil: Option<Nil>,
    /// `None` if the content cannot be empty.
    pub empty: Option<Empty>,
    /// What parsing makes of `empty`, given which occurrences are required.
    pub empty_reading: EmptyReading,
}

/// What surrounds content, and the properties that it shares with content.
#[derive(Default)]
pub struct Framing {
    pub leading_skip_bits: u64,
    pub alignment: Alignment,
    pub initiator: Option<Delimiter>,
    pub terminator: Option<Delimiter>,
    pub trailing_skip_bits: u64,
    /// Whether its group has `dfdl:initiatedContent`.
    pub is_initiated: bool,
    /// Whether finding the initiator resolves its group's point of uncertainty.
    pub initiator_discriminates: bool,
    pub terminator_can_be_missing: bool,
    /// Set if anything is text.
    pub charset: Option<Charset>,
    /// Set if the component has bits of its own.
    pub bit_order: Option<BitOrder>,
    pub fill: Fill,
    /// Set if a literal that is unparsed may have `%NL;`.
    pub new_line: Option<Computed<&'static str>>,
}

pub struct Alignment {
    pub bits: u64,
}

#[derive(Clone)]
pub enum Charset {
    Constant(rt::Charset),
    Computed { name: Expr, utf16_variable: bool, replace_errors: bool },
}

/// `dfdl:fillByte`.
#[derive(Clone, Copy)]
pub enum Fill {
    Byte(u8),
    /// A character, in an encoding that is computed.
    Character(char),
}

pub struct Delimiter {
    pub value: DelimiterValue,
    pub ignore_case: bool,
}

pub enum DelimiterValue {
    Constant(Literals),
    /// An `if` whose results are constant, so that nothing is parsed at run time.
    If(Expr, Box<[DelimiterValue; 2]>),
    Computed(Expr),
}

/// A list of string literals.
#[derive(Clone)]
pub struct Literals {
    pub source: String,
    pub alternatives: Vec<Vec<Atom>>,
}

/// `dfdl:lengthKind`.
pub enum Length {
    /// Explicit, or the implicit length of a simple type. The amount is an `xs:unsignedLong`, or an
    /// `xs:long` if it may be negative.
    Specified {
        amount: Expr,
        unit: Unit,
    },
    Prefixed(Box<Prefix>),
    Delimited,
    /// The pattern is needed only when parsing.
    Pattern(Option<Rc<Program>>),
    EndOfParent,
    /// That of the children.
    Implicit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// A unit of this many bits: a bit, a byte or a character of fixed width.
    Bits(u64),
    /// A character whose width is not known in advance.
    Character,
}

pub struct Prefix {
    pub primitive: Primitive,
    pub representation: Representation,
    pub constraints: Option<Rc<Constraints>>,
    pub includes_itself: bool,
    pub unit: Unit,
}

pub enum Content {
    Complex(FrameId),
    Text(Box<Text>),
    /// `xs:hexBinary`, or a large binary object.
    Bytes {
        min_length_bytes: u64,
        max_length_bytes: Option<u64>,
    },
    Binary(Box<Binary>),
}

pub struct Text {
    pub conversion: Conversion,
    /// That of the encoding, after the initiator and the prefix.
    pub alignment: Alignment,
    /// Whether that alignment is only checked (`dfdlx:alignmentKind`).
    pub is_manually_aligned: bool,
    pub trim: Padding,
    /// Takes the place of `trim` if the pad is a byte that may not be a character.
    pub trim_bytes: Option<rt::BytePadding>,
    pub layout: TextLayout,
    pub truncation: Truncation,
    /// Whether it is an error for the text to be shorter than a constant length.
    pub must_fill_length: bool,
    /// Whether part of a character at the end is decoded, rather than skipped (section 11.2.1).
    pub decodes_fragment: bool,
    /// What text of no specified length is padded to.
    pub min_length: (u64, Unit),
    pub escape: Option<EscapeScheme>,
}

pub enum Conversion {
    String,
    /// A large object of characters, whose value is their UTF-8.
    Object,
    Number(TextNumber),
    Boolean(TextBoolean),
    Calendar(TextCalendar),
}

pub struct Binary {
    pub kind: BinaryKind,
    pub byte_order: Computed<ByteOrder>,
}

pub enum BinaryKind {
    /// A base-2 integer of a type that has a size.
    Integer {
        primitive: Primitive,
        min_bits: u64,
        max_bits: u64,
    },
    Boolean {
        true_rep: Option<u64>,
        false_rep: u64,
    },
    Number(BinaryNumber),
    Calendar(BinaryCalendar),
}

impl Text {
    /// Whether trimming may have to leave one zero (section 13.6).
    pub fn keeps_zero(&self) -> bool {
        matches!(self.conversion, Conversion::Number(_))
            && self.trim != Padding::NONE
            && self.trim.character == '0'
    }
}

impl Prefix {
    /// Its own length in the unit that it counts in, if that is constant.
    pub fn own_length(&self) -> Option<u64> {
        let length = &self.representation.length;
        match self.unit {
            Unit::Bits(unit_bits) => {
                length.fixed_bits().map(|bits| bits / unit_bits).or(length.fixed_amount())
            }
            Unit::Character => length.fixed_amount(),
        }
    }
}

impl Unit {
    /// What a length is multiplied by to give bits. Characters of varying width stay characters.
    pub fn factor(self) -> u64 {
        if let Self::Bits(bits) = self { bits } else { 1 }
    }
}

impl Default for Fill {
    fn default() -> Self {
        Self::Byte(0)
    }
}

impl Alignment {
    pub fn new(bits: u64) -> Self {
        Self { bits }
    }
}

impl Default for Alignment {
    fn default() -> Self {
        Self::new(1)
    }
}

impl Charset {
    pub fn encoding(&self) -> Option<rt::Encoding> {
        match self {
            Self::Constant(charset) => Some(charset.encoding),
            Self::Computed { .. } => None,
        }
    }

    /// A computed encoding must be aligned to bytes.
    pub fn alignment_bits(&self) -> u64 {
        self.encoding().map_or(8, |encoding| encoding.alignment_bits() as u64)
    }

    pub fn unit(&self) -> Unit {
        let width_bits = self.encoding().and_then(rt::Encoding::width_bits);
        width_bits.map_or(Unit::Character, |bits| Unit::Bits(bits as u64))
    }
}

impl Framing {
    /// The delimiters of the normal representation.
    pub fn delimiters(&self) -> Delimiters {
        Delimiters { initiator: self.initiator.is_some(), terminator: self.terminator.is_some() }
    }

    /// Whether it always has bits, or a delimiter.
    pub fn takes_bits(&self) -> bool {
        self.initiator.is_some()
            || self.terminator.is_some()
            || self.leading_skip_bits > 0
            || self.trailing_skip_bits > 0
    }
}

impl Literals {
    /// Whether one of them can match nothing.
    pub fn can_be_empty(&self) -> bool {
        let is_optional = |atom: &Atom| matches!(atom, Atom::Es | Atom::WspStar);
        self.alternatives.iter().any(|atoms| atoms.iter().all(is_optional))
    }

    pub fn has(&self, wanted: impl Fn(Atom) -> bool) -> bool {
        self.alternatives.iter().flatten().any(|&atom| wanted(atom))
    }
}

impl DelimiterValue {
    /// The constant values that it can have.
    pub fn constants(&self) -> Vec<&Literals> {
        match self {
            Self::Constant(literals) => vec![literals],
            Self::If(_, arms) => arms.iter().flat_map(Self::constants).collect(),
            Self::Computed(_) => Vec::new(),
        }
    }

    pub fn is_computed(&self) -> bool {
        matches!(self, Self::Computed(_))
    }
}

impl Length {
    /// The length in bits, if it is constant. One that may not fit a `usize` counts as computed.
    pub fn fixed_bits(&self) -> Option<u64> {
        let Self::Specified { amount, unit: Unit::Bits(unit_bits) } = self else { return None };
        let length_bits = amount.constant()?.as_i128()? * i128::from(*unit_bits);
        u32::try_from(length_bits).ok().map(u64::from)
    }

    /// The length in its own unit, if it is constant.
    pub fn fixed_amount(&self) -> Option<u64> {
        let Self::Specified { amount, .. } = self else { return None };
        amount.constant()?.as_i128()?.try_into().ok()
    }

    /// Whether the content is confined before it is parsed.
    pub fn is_box(&self) -> bool {
        !matches!(self, Self::Delimited | Self::Implicit)
    }
}

impl BinaryKind {
    pub fn is_packed(&self) -> bool {
        match self {
            Self::Number(number) => number.is_packed(),
            Self::Calendar(calendar) => calendar.is_packed(),
            Self::Integer { .. } | Self::Boolean { .. } => false,
        }
    }

    /// Table 19.
    pub fn implicit_length_bits(&self) -> Option<u64> {
        match self {
            Self::Integer { max_bits, .. } => Some(*max_bits),
            Self::Boolean { .. } => Some(32),
            Self::Number(number) => number.implicit_length_bits(),
            Self::Calendar(calendar) => calendar.implicit_length_bits(),
        }
    }
}
