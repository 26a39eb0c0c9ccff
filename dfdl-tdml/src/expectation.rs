//! What must happen for a case to pass.

use std::str::FromStr;

use crate::xml::Node;

/// The class of outcome that a case expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The infoset or the data is as given, and the round trip holds.
    Ok,
    /// A validation error or a failed recoverable assert is reported.
    Invalid,
    /// There is a Schema Definition Error, from the generator or at run time.
    SchemaError,
    /// The schema is accepted, and then there is a processing error or left-over data.
    DataError,
    /// There is a schema error or a data error.
    Error,
}

impl FromStr for Verdict {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "ok" => Ok(Self::Ok),
            "invalid" => Ok(Self::Invalid),
            "schema-error" => Ok(Self::SchemaError),
            "data-error" => Ok(Self::DataError),
            "error" => Ok(Self::Error),
            _ => Err(format!("there is no verdict named `{name}`")),
        }
    }
}

/// A [`Verdict`], and what the messages must say.
#[derive(Clone, Debug)]
pub struct Expectation {
    pub(crate) verdict: Verdict,
    /// A schema error must hold at least one of these, if there are any.
    pub(crate) mentions: Vec<String>,
    pub(crate) errors: Phrases,
    pub(crate) violations: Phrases,
    pub(crate) warnings: Phrases,
}

impl Expectation {
    /// Judges errors by their class. A schema error must also hold one of `mentions`, if any.
    pub fn new(verdict: Verdict, mentions: Vec<String>) -> Self {
        let (errors, violations, warnings) = Default::default();
        Self { verdict, mentions, errors, violations, warnings }
    }

    /// The same class of outcome, with any wording: for cases written for another implementation.
    pub fn without_wording(&self) -> Self {
        Self::new(self.verdict, Vec::new())
    }

    /// What a test case element itself says.
    pub(crate) fn read(case: &Node) -> Self {
        let [errors, violations, warnings] =
            ["errors", "validationErrors", "warnings"].map(|name| Phrases::read(case, name));
        let names = |class: &str| errors.wanted.iter().any(|text| contains(text, class));
        let verdict = match case.child("errors") {
            Some(_) if names("Schema Definition Error") => Verdict::SchemaError,
            // This finds `Unparse Error` too.
            Some(_) if names("Parse Error") || names("Left over data") => Verdict::DataError,
            Some(_) => Verdict::Error,
            None if violations.wanted.is_empty() => Verdict::Ok,
            None => Verdict::Invalid,
        };
        Self { verdict, mentions: Vec::new(), errors, violations, warnings }
    }
}

/// What messages must hold and must not, in any letter case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Phrases {
    wanted: Vec<String>,
    unwanted: Vec<String>,
}

impl Phrases {
    fn read(case: &Node, name: &str) -> Self {
        let mut phrases = Self::default();
        for list in case.children_named(name) {
            let texts = list.children.iter().map(|phrase| phrase.characters().trim().to_owned());
            match list.token("match") {
                Some("none") => phrases.unwanted.extend(texts),
                _ => phrases.wanted.extend(texts),
            }
        }
        phrases
    }

    /// Says which phrase is wrongly absent or present.
    pub fn check(&self, messages: &str) -> Result<(), String> {
        if let Some(phrase) = self.wanted.iter().find(|phrase| !contains(messages, phrase)) {
            return Err(format!("should say {phrase:?}"));
        }
        match self.unwanted.iter().find(|phrase| contains(messages, phrase)) {
            Some(phrase) => Err(format!("should not say {phrase:?}")),
            None => Ok(()),
        }
    }
}

fn contains(text: &str, phrase: &str) -> bool {
    text.to_lowercase().contains(&phrase.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(content: &str) -> Expectation {
        Expectation::read(&crate::xml::parse(&format!("<case>{content}</case>")).unwrap())
    }

    #[test]
    fn the_verdict_follows_from_the_phrases() {
        for (content, verdict) in [
            ("", Verdict::Ok),
            ("<validationErrors/>", Verdict::Ok),
            ("<validationErrors><error>max</error></validationErrors>", Verdict::Invalid),
            (
                "<errors><error>Runtime schema definition error</error></errors>",
                Verdict::SchemaError,
            ),
            ("<errors><error>x</error><error>Unparse Error</error></errors>", Verdict::DataError),
            ("<errors match='none'><error>Parse Error</error></errors>", Verdict::Error),
        ] {
            assert_eq!(read(content).verdict, verdict, "{content}");
        }
    }

    #[test]
    fn phrases_must_all_be_present_or_all_absent() {
        let lists = "<errors><error>One</error><error>two</error></errors>\
                     <errors match='none'><error>three</error></errors>";
        let errors = read(lists).errors;
        assert_eq!(errors.check("TWO, one"), Ok(()));
        assert_eq!(errors.check("one").unwrap_err(), r#"should say "two""#);
        assert_eq!(errors.check("one two three").unwrap_err(), r#"should not say "three""#);
    }
}
