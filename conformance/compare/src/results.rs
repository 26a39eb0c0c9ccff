//! What each processor did, in the same terms.

use std::fmt;

use dfdl_driver::{Direction, ProblemKind};
use dfdl_tdml::__private::Reply;

use crate::oracle::{Answer, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ok,
    Invalid,
    SchemaError,
    DataError,
    /// Our side crashed, or made code that rustc does not like.
    Fault,
    /// Daffodil says that it lacks a feature.
    Lacking,
    /// Daffodil failed inside, hung, or ran out of memory.
    Aborted,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ok => "ok",
            Self::Invalid => "invalid",
            Self::SchemaError => "schema error",
            Self::DataError => "data error",
            Self::Fault => "fault",
            Self::Lacking => "lacking",
            Self::Aborted => "aborted",
        })
    }
}

/// The result of one parse or unparse.
pub struct Conversion {
    pub class: Class,
    /// The infoset or the data.
    pub output: Vec<u8>,
    /// The main error, on one line.
    pub message: String,
    /// Every error in full.
    pub story: String,
}

impl Conversion {
    pub fn from_ours(reply: Reply, direction: Direction) -> Self {
        let stopped = |class, message: &str, story| Self {
            class,
            output: Vec::new(),
            message: flatten(message),
            story,
        };
        match reply {
            Reply::Done(mut output) => {
                // Daffodil validates only when it parses.
                output.violations.retain(|_| direction == Direction::Parse);
                let first = output.violations.first();
                Self {
                    class: if first.is_some() { Class::Invalid } else { Class::Ok },
                    message: first.map(|it| flatten(&it.message)).unwrap_or_default(),
                    story: output.violations.iter().map(|it| format!("{}\n", it.story)).collect(),
                    output: output.bytes,
                }
            }
            Reply::Refused(refusal) => {
                stopped(Class::SchemaError, &refusal.message, refusal.rendered)
            }
            Reply::Stopped(problem) => {
                let is_schema_error = problem.kind == ProblemKind::Schema;
                let class = if is_schema_error { Class::SchemaError } else { Class::DataError };
                stopped(class, &problem.message, problem.story)
            }
            Reply::Failed(failure) => {
                let story = failure.details().map(|(_, text)| format!("{text}\n")).collect();
                stopped(Class::Fault, &failure.to_string(), story)
            }
        }
    }

    pub fn from_daffodil(answer: &Answer) -> Self {
        let mut message = answer.errors.first();
        let class = match answer.verdict {
            Verdict::Ok => Class::Ok,
            Verdict::Invalid => Class::Invalid,
            Verdict::Aborted | Verdict::Exhausted => Class::Aborted,
            _ if message.is_some() && answer.errors.iter().all(|it| admits_lack(it)) => {
                Class::Lacking
            }
            Verdict::SchemaError => Class::SchemaError,
            Verdict::DataError => Class::DataError,
        };
        if class == Class::SchemaError {
            message = answer.errors.iter().find(|error| !admits_lack(error));
        }
        Self {
            class,
            output: answer.output.clone(),
            message: message.map(|it| flatten(strip_context(it))).unwrap_or_default(),
            story: answer.errors.join("\n"),
        }
    }

    pub fn is_accepted(&self) -> bool {
        matches!(self.class, Class::Ok | Class::Invalid)
    }
}

impl fmt::Display for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.message.is_empty() { "" } else { ": " };
        write!(f, "{}{colon}{}", self.class, self.message)
    }
}

/// The words in which Daffodil says that it lacks a feature, rather than that a schema or its data
/// is wrong. An error must hold all the words of one row. docs/compare.md lists them too.
const ADMISSIONS: &[&[&str]] = &[
    &["Error: Subset"],
    &["not yet implemented"],
    // The schema needs a plug-in, which the oracle does not have.
    &["The dfdlx:layer '", "' was not found"],
    &["Attribute '", "escapeCharacterPolicy' is not allowed"],
    &["Query-style", "not supported"],
    // Its XML parser has only the name characters of the older editions of XML.
    &["'NCName'", "valid"],
    &["Unsupported encoding"],
    &["xs:hexBinary with dfdl:lengthKind", "must have dfdl:encoding"],
    &["lengthUnits cannot be Bits"],
    &["textTrimKind not supported for complexType"],
    &["Binary data elements cannot have lengthKind='pattern'"],
    &["union type 'CalendarTimeZoneType'"],
];

/// This is about DFDL's subset of XPath, so it is a verdict on the schema.
const OUTSIDE_DFDL: &str = "Subset: Unsupported operation";

fn admits_lack(error: &str) -> bool {
    let says = |words: &&str| strip_context(error).contains(words);
    !says(&OUTSIDE_DFDL) && ADMISSIONS.iter().any(|row| row.iter().all(says))
}

/// An error of Daffodil's, without the places in the schema and the data that follow it.
fn strip_context(error: &str) -> &str {
    let ends = ["Schema context:", "Data location"].map(|heading| error.find(heading));
    &error[..ends.into_iter().flatten().min().unwrap_or(error.len())]
}

/// The start of a message, on one line without tabs.
pub fn flatten(message: &str) -> String {
    const MAX_CHARACTERS: usize = 300;
    let words: Vec<&str> = message.split_whitespace().collect();
    words.join(" ").chars().filter(|c| !c.is_control()).take(MAX_CHARACTERS).collect()
}

/// A message without its quotations, names and numbers.
pub fn generalize(message: &str) -> String {
    const MAX_WORDS: usize = 16;
    let (mut plain, mut closer, mut previous) = (String::new(), None, ' ');
    for c in message.chars() {
        match (closer, c) {
            (Some(wanted), _) => closer = closer.filter(|_| c != wanted),
            // After a letter it is an apostrophe.
            (None, '\'') if previous.is_alphabetic() => plain.push(c),
            (None, '\'' | '"' | '`') => closer = Some(c),
            (None, '(') => closer = Some(')'),
            (None, '{') => closer = Some('}'),
            (None, '<') if previous == ' ' => closer = Some('>'),
            (None, _) => plain.push(c),
        }
        previous = c;
    }
    let is_general = |word: &&str| {
        let prefix = word.trim_end_matches(':').split_once(':').map(|(prefix, _)| prefix);
        word.contains(char::is_alphabetic)
            && !word.contains(|c: char| c.is_ascii_digit() || c == '/')
            && prefix.is_none_or(|prefix| matches!(prefix, "dfdl" | "dfdlx" | "xs" | "fn"))
    };
    plain.split_whitespace().filter(is_general).take(MAX_WORDS).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn daffodil_lacks_a_feature_only_if_every_error_says_so() {
        let classify = |errors: &[&str]| {
            let errors = errors.iter().map(|it| format!("Schema Definition Error: {it}")).collect();
            let (output, warnings) = Default::default();
            let answer = Answer { verdict: Verdict::SchemaError, output, errors, warnings };
            Conversion::from_daffodil(&answer).class
        };
        let (lack, wrong) = ("Subset: no bidi", "Subset: Unsupported operation '>'");
        assert_eq!(classify(&[lack]), Class::Lacking);
        for errors in
            [&[wrong][..], &[lack, wrong], &["x\nSchema context: not yet implemented"], &[]]
        {
            assert_eq!(classify(errors), Class::SchemaError, "{errors:?}");
        }
    }

    #[test]
    fn messages_lose_their_particulars() {
        let message =
            "Parse Error: it's 'a b' in ex:row (at 3) of {urn:x} /r/a, not 12 dfdl:length";
        assert_eq!(generalize(message), "Parse Error: it's in of not dfdl:length");
    }
}
