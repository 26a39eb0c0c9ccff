//! What is wrong with a schema, where, and how that is shown.

mod code;
mod render;
mod report;
mod sources;
mod verdict;

pub use code::{Code, Warning};
pub use report::{Error, Report};
pub use sources::{FileId, Sources, Span};
pub use verdict::Verdict;

use crate::dialect::Switch;
use crate::front::Property;

/// The outcome of a step that stops at its first error.
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// An error or a warning about a schema. It is one pointer wide, so that results stay small.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Parts {
    kind: Kind,
    span: Span,
    message: String,
    property: Option<Property>,
    section: Option<&'static str>,
    help: Option<String>,
    notes: Vec<(Span, String)>,
    /// For a breach of the standard: the switch that accepts it, and its code where that is off.
    breach: Option<(Switch, Code)>,
    /// Whether it is shown only if it is an error.
    is_quiet: bool,
    /// Whether `escalateWarningsToErrors` passes it over in the default dialect.
    is_advice: bool,
    /// The other places that have the same message.
    repeats: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Error(Code),
    Warning(Warning),
    /// A warning under the tunable `escalateWarningsToErrors`.
    Escalated(Warning),
}

impl Diagnostic {
    fn new(kind: Kind, span: Span, message: String) -> Self {
        let notes = Vec::new();
        Self(Box::new(Parts {
            kind,
            span,
            message,
            property: None,
            section: None,
            help: None,
            notes,
            breach: None,
            is_quiet: false,
            is_advice: false,
            repeats: Vec::new(),
        }))
    }

    /// A Schema Definition Error.
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Kind::Error(code), span, message.into())
    }

    /// Something legal that is probably a mistake.
    pub fn warning(kind: Warning, span: Span, message: impl Into<String>) -> Self {
        Self::new(Kind::Warning(kind), span, message.into())
    }

    /// Names the property at fault. Its section is cited unless another is given.
    pub fn property(mut self, property: Property) -> Self {
        self.0.property = Some(property);
        self
    }

    /// Cites a section of the specification, such as `"12.3.4"`.
    pub fn section(mut self, section: &'static str) -> Self {
        self.0.section = Some(section);
        self
    }

    /// Says how to mend the schema.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(text.into());
        self
    }

    /// Points at another place that plays a part.
    pub fn note(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.notes.push((span, text.into()));
        self
    }

    /// Offers the candidate most like a misspelt name, if any is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(name, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    /// Makes an error a warning in the dialects that have `switch`. Report it as a warning.
    pub fn tolerated(mut self, switch: Switch) -> Self {
        let Kind::Error(code) = self.0.kind else { return self };
        self.0.kind = Kind::Warning(Warning::NonStandard);
        self.breaching(switch, code).into_advice()
    }

    /// Makes a warning an error with this code in the dialects that lack `switch`.
    pub fn breaching(mut self, switch: Switch, code: Code) -> Self {
        self.0.breach = Some((switch, code));
        self
    }

    /// Keeps a warning from being shown, unless the dialect makes it an error.
    pub fn quietly(mut self) -> Self {
        self.0.is_quiet = true;
        self
    }

    /// Keeps `escalateWarningsToErrors` from making a warning an error in the default dialect.
    pub fn into_advice(mut self) -> Self {
        self.0.is_advice = true;
        self
    }

    /// Turns a warning into an error.
    fn escalate(mut self) -> Self {
        if let Kind::Warning(kind) = self.0.kind {
            self.0.kind = Kind::Escalated(kind);
        }
        self
    }

    /// The class of an error; `None` for a warning, even an escalated one.
    #[cfg(test)]
    pub fn code(&self) -> Option<Code> {
        match self.0.kind {
            Kind::Error(code) => Some(code),
            Kind::Warning(_) | Kind::Escalated(_) => None,
        }
    }

    pub fn is_warning(&self) -> bool {
        matches!(self.0.kind, Kind::Warning(_))
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }
}

/// The candidate within a few edits of `name`, ignoring case. Ties go to the first in the alphabet.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    let allowed = (name.len() / 3).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && name.len() <= LONGEST_NAME)
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (edit_distance(name.as_bytes(), candidate.as_bytes()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < name.len())
        .min()
        .map(|(_, candidate)| candidate)
}

fn edit_distance(left: &[u8], right: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=right.len()).collect();
    for (i, a) in left.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in right.iter().enumerate() {
            let replaced = diagonal + usize::from(!a.eq_ignore_ascii_case(b));
            diagonal = row[j + 1];
            row[j + 1] = replaced.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row[right.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diagnostic_is_one_pointer_wide() {
        assert_eq!(size_of::<Result<()>>(), size_of::<usize>());
    }

    #[test]
    fn only_near_names_are_suggested() {
        let names = ["lengthKind", "lengthUnits", "b"];
        assert_eq!(closest("lenghtKind", names), Some("lengthKind"));
        assert_eq!(closest("LENGTHUNITS", names), Some("lengthUnits"));
        assert_eq!(closest("separator", names), None);
        assert_eq!(closest("a", names), None);
    }
}
