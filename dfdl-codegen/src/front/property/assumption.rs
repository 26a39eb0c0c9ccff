//! What is taken for granted about properties, and noted so that the dialect can judge it.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Binding, Property};
use crate::Dialect;
use crate::diagnostic::{Code, Diagnostic, Span, Warning};
use crate::dialect::Switch;

/// A property that the standard requires and a peer does without.
struct Assumed {
    property: Property,
    value: &'static str,
    switch: Switch,
    /// `None` if the property came too late to the standard for its absence to deserve one.
    warning: Option<Warning>,
}

const fn common(property: Property, value: &'static str, warning: Warning) -> Assumed {
    Assumed { property, value, switch: Switch::AcceptCommonBreaches, warning: Some(warning) }
}

const fn older(property: Property, value: &'static str) -> Assumed {
    Assumed { switch: Switch::AcceptOlderDaffodil, ..common(property, value, Warning::NonStandard) }
}

const ASSUMED: &[Assumed] = &[
    common(Property::EscapeSchemeRef, "", Warning::EscapeSchemeRefUndefined),
    common(Property::Floating, "no", Warning::FloatingError),
    common(Property::TextBidi, "no", Warning::TextBidiError),
    Assumed { warning: None, ..common(Property::EncodingErrorPolicy, "replace", Warning::Other) },
    older(Property::ChoiceLengthKind, "implicit"),
];

/// Shared by the properties of all components of a schema.
#[derive(Debug, Default)]
pub struct Assumptions {
    dialect: Dialect,
    values: HashMap<Property, Binding>,
    noted: RefCell<HashSet<(Property, Span)>>,
    findings: RefCell<Vec<Diagnostic>>,
}

impl Assumptions {
    pub fn new(dialect: Dialect) -> Rc<Self> {
        let binding = |&Assumed { property, value, .. }: &Assumed| {
            let is_error = property == Property::EncodingErrorPolicy
                && dialect.has(Switch::EncodingErrorsByDefault);
            (property, Binding::synthetic(Some(property), if is_error { "error" } else { value }))
        };
        let values = ASSUMED.iter().map(binding).collect();
        Rc::new(Self { dialect, values, ..Self::default() })
    }

    /// The value for a property that the component at `span` needs and lacks, if a peer has one.
    pub(super) fn assume(&self, property: Property, span: Span) -> Option<&Binding> {
        let binding = self.values.get(&property)?;
        let assumed = ASSUMED.iter().find(|it| it.property == property)?;
        if !self.dialect.has(assumed.switch) {
            return None;
        }
        if let Some(kind) = assumed.warning {
            self.note(property, span, || {
                let message =
                    format!("{property} is not defined, and is taken as `{}`", binding.text);
                Diagnostic::warning(kind, span, message)
                    .property(property)
                    .help("set it in the schema's dfdl:format")
                    .breaching(assumed.switch, Code::MissingProperty)
                    .into_advice()
            });
        }
        Some(binding)
    }

    /// Notes that the component at `span` takes a default of an inner file over that of an outer one.
    pub(super) fn prefer_inner(
        &self,
        property: Property,
        span: Span,
        [inner, outer]: [&Binding; 2],
    ) {
        if !self.dialect.has(Switch::WarnOfDifferingDefaults) {
            return;
        }
        self.note(property, span, || {
            let (used, other) = (&inner.text, &outer.text);
            let message = format!(
                "the default {property} is `{used}` in the file referred to, and `{other}` in the \
                 file that refers to it; `{used}` is used"
            );
            Diagnostic::warning(Warning::DifferingDefaults, span, message)
                .section("8.1.4")
                .help(format!("the dialect `daffodil3` uses `{other}`, as Daffodil did up to 4.0"))
                .note(inner.span, "this default is used")
                .note(outer.span, "this one is not")
                .into_advice()
        });
    }

    fn note(&self, property: Property, span: Span, finding: impl FnOnce() -> Diagnostic) {
        if self.noted.borrow_mut().insert((property, span)) {
            self.findings.borrow_mut().push(finding());
        }
    }

    /// The warnings for what has been assumed so far.
    pub fn take_findings(&self) -> Vec<Diagnostic> {
        self.findings.take()
    }
}
