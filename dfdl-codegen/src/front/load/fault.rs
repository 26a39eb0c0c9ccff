//! Why a text is not XML, in the words for a schema and in those for a test.

use quick_xml::events::BytesRef;
use quick_xml::events::attributes::AttrError;

use crate::diagnostic::{Code, Diagnostic, Span};

pub(super) enum Fault<'a> {
    Syntax(Span, quick_xml::Error),
    Attribute(Span, AttrError),
    /// A reference with this name stands for nothing.
    Reference(Span, &'a str),
    /// Elements nest beyond this depth.
    TooDeep(Span, usize),
    /// The text ends inside the element with this name.
    Unclosed(Span, &'a str),
    NoElement(Span),
    /// A rule is broken that only schemas are held to.
    Strict(Diagnostic),
}

impl From<Diagnostic> for Fault<'_> {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Strict(diagnostic)
    }
}

impl Fault<'_> {
    pub fn into_diagnostic(self) -> Diagnostic {
        let error = |span, message: &str| Diagnostic::error(Code::Xml, span, message);
        match self {
            Self::Syntax(span, cause) => error(span, &format!("malformed XML: {cause}")),
            Self::Attribute(span, cause) => error(span, describe_attribute_error(&cause)),
            Self::Reference(span, name) => {
                error(span, &format!("`&{name};` stands for no XML character"))
                    .help("write an ampersand as `&amp;`, and a control character as in `%#x00;`")
            }
            Self::TooDeep(span, depth) => {
                let message = format!("XML elements nest more than {depth} deep");
                Diagnostic::error(Code::Limit, span, message)
            }
            Self::Unclosed(span, name) => {
                error(span, &format!("the file ends before `<{name}>` is closed"))
            }
            Self::NoElement(span) => error(span, "the file holds no XML element"),
            Self::Strict(diagnostic) => diagnostic,
        }
    }

    /// A message that makes sense without the source line beside it.
    pub fn into_message(self) -> String {
        match self {
            Self::Syntax(_, cause) => cause.to_string(),
            Self::Attribute(_, cause) => cause.to_string(),
            Self::Reference(_, name) => match BytesRef::new(name).resolve_char_ref() {
                Err(cause) => cause.to_string(),
                Ok(_) => format!("there is no entity named {name}"),
            },
            Self::TooDeep(_, depth) => format!("elements are nested more than {depth} deep"),
            Self::Unclosed(..) | Self::NoElement(_) => "the document ends too soon".to_owned(),
            Self::Strict(diagnostic) => diagnostic.message().to_owned(),
        }
    }
}

fn describe_attribute_error(error: &AttrError) -> &'static str {
    match error {
        AttrError::ExpectedEq(_) => "expected `=` after an attribute's name",
        AttrError::ExpectedValue(_) | AttrError::UnquotedValue(_) => {
            "expected an attribute value in straight quotes"
        }
        AttrError::ExpectedQuote(..) => "an attribute value is not closed",
        AttrError::Duplicated(..) => "an attribute is given twice",
    }
}
