//! From words to data description entries.

mod clauses;
mod division;
mod usage;

pub use clauses::is_clause_word;
pub use division::parse_division;
pub use usage::Usage;

use crate::diagnostic::Span;
use crate::picture::Picture;

/// The entries that describe a file.
pub struct Division {
    pub entries: Vec<Entry>,
    /// Whether a comma is the decimal point.
    pub has_decimal_comma: bool,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A name, and then those of the groups that `OF` or `IN` put it in.
#[derive(Clone, Debug)]
pub struct Reference {
    pub names: Vec<String>,
    pub span: Span,
}

/// An entry that takes storage. Those of levels 66 and 88 are parts of the one before.
#[derive(Debug)]
pub struct Entry {
    /// Level 77 is given as 1.
    pub level: u8,
    /// A filler has none.
    pub name: Option<String>,
    /// That of the name, or of the level number if there is no name.
    pub span: Span,
    pub clauses: Clauses,
    pub conditions: Vec<Condition>,
    pub renamings: Vec<Renaming>,
}

#[derive(Debug, Default)]
pub struct Clauses {
    pub redefines: Option<Name>,
    pub picture: Option<Picture>,
    pub usage: Option<Usage>,
    pub sign: Option<Sign>,
    pub occurs: Option<Occurs>,
    /// The `BYTE-LENGTH` of a UTF-8 item.
    pub length_bytes: Option<u64>,
    pub is_synchronized: bool,
    pub is_justified: bool,
    pub is_blank_when_zero: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sign {
    pub is_leading: bool,
    pub is_separate: bool,
}

#[derive(Debug)]
pub struct Occurs {
    pub min: u64,
    pub max: u64,
    pub depending_on: Option<Reference>,
}

/// A level-88 entry.
#[derive(Debug)]
pub struct Condition {
    pub name: String,
    pub values: Vec<Values>,
}

/// A literal, or a range of them.
#[derive(Clone, Debug)]
pub struct Values {
    pub first: Literal,
    pub last: Option<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    /// Characters, or a number as it was written.
    Text(String),
    Bytes(Vec<u8>),
    /// Characters that are repeated to fill the field, as for `SPACES` and `ALL '*'`.
    AllText(String),
    /// The same for `LOW-VALUES` and `HIGH-VALUES`.
    AllBytes(Vec<u8>),
}

impl Literal {
    pub fn from_hex(digits: &str) -> Option<Self> {
        let digits: Option<Vec<u8>> = digits.chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
        let digits = digits.filter(|digits| digits.len() % 2 == 0)?;
        Some(Self::Bytes(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()))
    }
}

impl std::fmt::Display for Literal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if matches!(self, Self::AllText(_) | Self::AllBytes(_)) {
            f.write_str("ALL ")?;
        }
        match self {
            Self::Text(text) | Self::AllText(text) => write!(f, "'{text}'"),
            Self::Bytes(bytes) | Self::AllBytes(bytes) => {
                f.write_str("X'")?;
                bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}"))?;
                f.write_str("'")
            }
        }
    }
}

/// A level-66 entry.
#[derive(Debug)]
pub struct Renaming {
    pub name: String,
    pub first: Reference,
    pub last: Option<Reference>,
}

impl std::fmt::Display for Values {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.first)?;
        self.last.iter().try_for_each(|last| write!(f, " THRU {last}"))
    }
}
