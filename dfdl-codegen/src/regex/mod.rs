//! Compiles regular expressions to programs for the runtime's engine.

mod class;
mod follow;
mod parse;
mod program;
mod sets;
#[cfg(test)]
mod tests;
mod xml_names;

use dfdl_runtime::__internal::regex::{Anchor, Greed};
use regex_syntax::hir::ClassUnicode;

pub(crate) use program::{Members, Program};

/// The syntax and meaning of a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// What Java and ICU have in common (section 19).
    Dfdl,
    /// The pattern facet of XML Schema.
    Xsd,
}

/// A parsed pattern, with its flags applied.
#[derive(Debug, Clone, PartialEq)]
enum Node {
    /// One character.
    Set(ClassUnicode),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: u32,
        greed: Greed,
    },
    Capture {
        group: usize,
        body: Box<Node>,
    },
    Atomic(Box<Node>),
    Look {
        body: Box<Node>,
        behind: bool,
        negated: bool,
    },
    Reference {
        group: usize,
        ignore_case: bool,
    },
    Anchor(Anchor),
    WordBoundary {
        wanted: bool,
    },
}

/// Compiles `pattern`, or says what is wrong with it.
pub(crate) fn compile(pattern: &str, dialect: Dialect) -> Result<Program, String> {
    program::compile(&parse::parse(pattern, dialect)?)
}
