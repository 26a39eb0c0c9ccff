//! Escape schemes (section 13.2.1).

use dfdl_runtime::__internal as rt;

use super::Computed;
use crate::diagnostic::Span;

/// A checked `dfdl:escapeScheme`.
#[derive(Debug, Clone)]
pub struct EscapeScheme {
    pub kind: EscapeKind,
    pub escape_escape: Computed<Option<char>>,
    /// `dfdl:extraEscapedCharacters`, side by side. Empty if no unparser is compiled.
    pub extra: Computed<String>,
    /// Where the escape character and the escape-escape character are defined.
    pub mark_spans: [Span; 2],
}

/// `dfdl:escapeKind`, with the properties that go with it.
#[derive(Debug, Clone)]
pub enum EscapeKind {
    Character { escape: Computed<char>, policy: rt::EscapeCharacterPolicy },
    Block { start: String, end: String, generate: rt::GenerateEscapeBlock },
}
