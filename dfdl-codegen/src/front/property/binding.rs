//! A value as it is written in a schema.

use std::sync::Arc;

use super::table::Syntax;
use super::{Keyword, Property};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::front::schema::Namespaces;

/// Text as written in the schema, with what is needed to interpret it. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Binding {
    pub text: Arc<str>,
    pub span: Span,
    pub namespaces: Namespaces,
    /// `None` for the test, message or value of a statement.
    pub property: Option<Property>,
    /// Whether it is written in a named format, away from the components that use it.
    pub is_shared: bool,
}

impl Binding {
    /// A value that is written in no schema.
    pub fn synthetic(property: Option<Property>, text: &str) -> Self {
        Self {
            text: text.into(),
            span: Span::NONE,
            namespaces: Namespaces::standard(),
            property,
            is_shared: false,
        }
    }

    /// What is between the braces, if this is `{ ... }` (section 6.3.2).
    pub fn expression(&self) -> Option<&str> {
        let inner = self.text.trim_ascii().strip_prefix('{')?.strip_suffix('}')?;
        (!inner.starts_with('{')).then_some(inner)
    }

    /// The text, with a leading `{{` read as `{`.
    pub fn literal(&self) -> &str {
        if self.text.starts_with("{{") { &self.text[1..] } else { &self.text }
    }

    /// An error at the value, which names the property and its section.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        let error = Diagnostic::error(Code::PropertyValue, self.span, message);
        match self.property {
            Some(property) => error.property(property),
            None => error,
        }
    }

    /// The value of an enumerated property.
    pub fn keyword<E: Keyword>(&self) -> Result<E> {
        E::from_keyword(self.text.trim_ascii()).ok_or_else(|| self.not_one_of(E::WORDS))
    }

    /// The value of a property that is a non-negative integer.
    pub fn number(&self) -> Result<u64> {
        self.text.trim_ascii().parse().map_err(|_| self.expected("a non-negative integer"))
    }

    /// Checks what must hold of a property's value even if nothing uses it.
    pub fn check_syntax(&self) -> Result<()> {
        let Some(property) = self.property else { return Ok(()) };
        let text = self.text.trim_ascii();
        let computed = self.expression().is_some();
        let expect = |holds, what: &str| if holds { Ok(()) } else { Err(self.expected(what)) };
        let count = text.parse::<u64>();
        match property.syntax() {
            Syntax::Text => Ok(()),
            Syntax::ComputedWords(_) | Syntax::ComputedCount | Syntax::Expression if computed => {
                Ok(())
            }
            Syntax::Words(words) | Syntax::ComputedWords(words) if words.contains(&text) => Ok(()),
            Syntax::Words(words) | Syntax::ComputedWords(words) => Err(self.not_one_of(words)),
            Syntax::Count => self.number().map(drop),
            Syntax::ComputedCount => {
                expect(count.is_ok(), "a non-negative integer or an expression")
            }
            Syntax::Range(low, high) => expect(
                count.is_ok_and(|count| (low..=high).contains(&count)),
                &format!("an integer from {low} to {high}"),
            ),
            Syntax::Integer => expect(text.parse::<i32>().is_ok(), "an integer"),
            Syntax::Alignment => {
                expect(count.is_ok() || text == "implicit", "a positive integer or `implicit`")
            }
            Syntax::Expression => Err(self.expected("an expression in braces")),
            Syntax::Pairs => {
                let is_pair = |pair: &str| pair.split('=').map(str::is_empty).eq([false, false]);
                expect(text.split_ascii_whitespace().all(is_pair), "a list of `key=value` pairs")
            }
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let subject = self.property.map_or_else(|| "the value".to_owned(), |p| p.to_string());
        self.error(format!("{subject} must be {what}, not `{}`", self.text))
    }

    fn not_one_of(&self, words: &[&str]) -> Diagnostic {
        self.expected(&format!("one of `{}`", words.join("`, `")))
            .suggest(&self.text, words.iter().copied())
    }
}
