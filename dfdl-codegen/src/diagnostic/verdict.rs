//! Which findings are errors under a dialect, which are shown, and how repeats are folded.

use std::collections::{HashMap, HashSet};

use super::{Diagnostic, Kind, Sources, Warning};
use crate::{Dialect, Tunables};

/// More than this many would not be read.
const MAX_DIAGNOSTICS: usize = 50;

/// The errors and the warnings that a user is shown.
pub struct Verdict {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Verdict {
    /// Judges what the stages found. A breach that the dialect does not accept joins `errors`.
    pub fn new(
        mut errors: Vec<Diagnostic>,
        findings: Vec<Diagnostic>,
        tunables: &Tunables,
        sources: &Sources,
    ) -> Self {
        let mut warnings = Vec::new();
        for mut finding in findings {
            match finding.0.breach {
                Some((switch, code)) if !tunables.dialect.has(switch) => {
                    finding.0.kind = Kind::Error(code);
                    errors.push(finding);
                }
                _ if finding.0.is_quiet || is_suppressed(&finding, tunables, sources) => {}
                _ => warnings.push(finding),
            }
        }
        if errors.is_empty() && tunables.escalate_warnings_to_errors {
            // The default dialect must go on accepting what it accepted before it gave advice.
            let is_lenient = tunables.dialect == Dialect::Lenient;
            let escalated = warnings.extract_if(.., |it| !(is_lenient && it.0.is_advice));
            errors.extend(escalated.map(Diagnostic::escalate));
        }
        Self { errors: fold_repeats(errors), warnings: fold_repeats(warnings) }
    }
}

/// Whether the tunable, or a `daf:` attribute on the component, silences this warning.
fn is_suppressed(diagnostic: &Diagnostic, tunables: &Tunables, sources: &Sources) -> bool {
    let Kind::Warning(kind) = diagnostic.0.kind else { return false };
    let is_named = |id: &String| Warning::is_named_by(kind, id);
    tunables.suppress_schema_definition_warnings.iter().any(is_named)
        || sources.suppresses(kind, diagnostic.span())
}

/// Keeps the first diagnostic with each message, and gives it the places of the others.
fn fold_repeats(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut folded: Vec<Diagnostic> = Vec::new();
    let mut positions = HashMap::new();
    // Both directions, and each use of a type, find the same fault at the same place.
    let mut seen = HashSet::new();
    for diagnostic in diagnostics {
        let key = (diagnostic.0.kind, diagnostic.0.message.clone());
        let position = *positions.entry(key).or_insert(folded.len());
        if !seen.insert((position, diagnostic.span())) {
            continue;
        }
        match folded.get_mut(position) {
            Some(first) => first.0.repeats.push(diagnostic.span()),
            None => folded.push(diagnostic),
        }
    }
    folded.truncate(MAX_DIAGNOSTICS);
    folded
}
