//! Property bindings in attribute, element and short form (section 7.1).

use std::sync::Arc;

use super::Reader;
use super::xsd::{SUPPRESS_WARNINGS, is_daffodil, misplaced, spelt};
use crate::diagnostic::{Code, Diagnostic, Span, Warning};
use crate::dialect::Switch;
use crate::front::load::{Attribute, Node};
use crate::front::property::{Binding, Bindings, Property, Subject};
use crate::front::schema::QName;
use crate::front::schema::declaration::Format;
use crate::front::schema::namespace::{DFDL, DFDLX};

/// What a format annotation describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    Element,
    SimpleType,
    Sequence,
    Choice,
    GroupReference,
    Format,
    EscapeScheme,
}

impl Host {
    /// The local name of the annotation.
    pub fn annotation(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::SimpleType => "simpleType",
            Self::Sequence => "sequence",
            Self::Choice => "choice",
            Self::GroupReference => "group",
            Self::Format => "format",
            Self::EscapeScheme => "escapeScheme",
        }
    }

    pub fn is_group(self) -> bool {
        matches!(self, Self::Sequence | Self::Choice | Self::GroupReference)
    }

    /// Whether the property may be written here.
    pub fn takes(self, property: Property) -> bool {
        use Property::*;
        match (self, property) {
            (
                Self::Format,
                HiddenGroupRef
                | ChoiceBranchKey
                | ChoiceBranchKeyRanges
                | ChoiceDispatchKey
                | InputValueCalc
                | OutputValueCalc,
            )
            | (Self::SimpleType, ChoiceBranchKey | ChoiceBranchKeyRanges)
            | (Self::GroupReference, HiddenGroupRef) => false,
            (Self::Format, _) => property.subject() != Subject::EscapeScheme,
            _ => match property.subject() {
                Subject::Common => self != Self::EscapeScheme,
                Subject::Value => matches!(self, Self::Element | Self::SimpleType),
                Subject::Element => self == Self::Element,
                Subject::Group => self.is_group(),
                Subject::Sequence => matches!(self, Self::Sequence | Self::GroupReference),
                Subject::Choice => matches!(self, Self::Choice | Self::GroupReference),
                Subject::EscapeScheme => self == Self::EscapeScheme,
            },
        }
    }

    /// The fault of a property that is written here and may not be. The property is then ignored,
    /// which is harmless if it describes another kind of component.
    pub fn refuse(self, property: Property, span: Span) -> Diagnostic {
        let message = format!("{property} is not allowed on dfdl:{}", self.annotation());
        let error = Diagnostic::error(Code::UnknownProperty, span, message).property(property);
        let is_for_others = match property.subject() {
            Subject::Value | Subject::Element => self.is_group(),
            Subject::Group => matches!(self, Self::Element | Self::SimpleType),
            Subject::Sequence | Subject::Choice => {
                !matches!(self, Self::Format | Self::GroupReference)
            }
            Subject::Common | Subject::EscapeScheme => false,
        };
        if is_for_others { error.tolerated(Switch::AcceptIdleProperties) } else { error }
    }
}

/// Properties of earlier drafts that mattered only under `dfdl:textBidi="yes"`.
const WITHDRAWN: &[&str] = &[
    "textBidiNumeralShapes",
    "textBidiOrientation",
    "textBidiSymmetric",
    "textBidiTextOrdering",
    "textBidiTextShaped",
];

/// The names that properties had in drafts of the standard.
const FORMER_NAMES: &[(&str, Property, Warning)] = &[
    (
        "separatorPolicy",
        Property::SeparatorSuppressionPolicy,
        Warning::DeprecatedPropertySeparatorPolicy,
    ),
    ("textStandardExponentCharacter", Property::TextStandardExponentRep, Warning::Other),
];

/// A property's name as written, a value that it once had, and what that is called now.
const FORMER_VALUES: &[(&str, &str, &str)] = &[
    ("separatorPolicy", "required", "never"),
    ("separatorPolicy", "suppressed", "anyEmpty"),
    ("separatorPolicy", "suppressedAtEndLax", "trailingEmpty"),
    ("separatorPolicy", "suppressedAtEndStrict", "trailingEmptyStrict"),
    ("emptyElementParsePolicy", "treatAsMissing", "treatAsAbsent"),
];

/// One binding, in whichever form.
struct Written<'n> {
    name: QName,
    name_span: Span,
    value: Arc<str>,
    value_span: Span,
    /// The element whose prefixes are in scope.
    node: &'n Node,
}

impl<'n> Written<'n> {
    fn attribute(node: &'n Node, attribute: &Attribute, name: QName) -> Self {
        let Attribute { name_span, value_span, .. } = *attribute;
        Self { name, name_span, value: attribute.value.clone(), value_span, node }
    }
}

impl Reader<'_> {
    /// Reads the short form on `component` and the other two forms on `annotation`.
    pub(super) fn properties(
        &mut self,
        component: Option<&Node>,
        annotation: Option<&Node>,
        host: Host,
        format: &mut Format,
    ) {
        let mut all = Vec::new();
        if let Some(node) = component {
            let ours = node.attributes.iter().filter(|found| is_property(&found.name));
            all.extend(ours.map(|found| Written::attribute(node, found, found.name.clone())));
        }
        if let Some(node) = annotation {
            self.attribute_form(node, &mut all);
            all.extend(node.children.iter().filter_map(|child| self.element_form(node, child)));
        }
        // A format that serves old and new processors has both spellings, and the new one counts.
        let mut outdated = Bindings::default();
        for written in all {
            if &*written.name.local == "ref" && written.name.is_in(DFDL) {
                self.base_format(&written, format);
            } else if let Some((property, old_spelling)) = self.identify(&written) {
                let binding = self.property_binding(property, &written);
                if !host.takes(property) {
                    let error = host.refuse(property, written.name_span);
                    match component {
                        Some(_) => format.faults.push(error),
                        None => self.errors.push(error),
                    }
                    continue;
                }
                // A component that needs the value finds the same fault, as an error. One that
                // has a calculation or a key always needs it.
                let malformed = binding.check_syntax().err();
                format.faults.extend(malformed.map(|error| match property {
                    Property::InputValueCalc
                    | Property::OutputValueCalc
                    | Property::ChoiceDispatchKey => error,
                    _ => error.tolerated(Switch::AcceptIdleProperties),
                }));
                let bindings = if old_spelling { &mut outdated } else { &mut format.bindings };
                if let Some(first) = bindings.insert(property, binding) {
                    format.faults.push(
                        twice(&property.to_string(), &written, first.span).property(property),
                    );
                }
            }
        }
        format.bindings.inherit(&outdated);
    }

    fn attribute_form<'n>(&mut self, node: &'n Node, all: &mut Vec<Written<'n>>) {
        self.suppress_warnings(node);
        self.forbid_text(node);
        for attribute in &node.attributes {
            let name = &attribute.name;
            if name.namespace.is_none() {
                let name =
                    QName { namespace: node.name.namespace.clone(), local: name.local.clone() };
                all.push(Written::attribute(node, attribute, name));
            } else if name.is_in(DFDL) {
                let message = format!("{} has no prefix on {}", spelt(name), spelt(&node.name));
                let error = Diagnostic::error(Code::Annotation, attribute.name_span, message);
                self.errors.push(error.section("7.1.1.1").help(format!("write `{name}`")));
            } else if is_property(name) {
                all.push(Written::attribute(node, attribute, name.clone()));
            }
        }
    }

    fn element_form<'n>(&mut self, annotation: &Node, node: &'n Node) -> Option<Written<'n>> {
        if &*node.name.local != "property" || !is_property(&node.name) {
            self.errors.push(misplaced(annotation, node, &["property"]));
            return None;
        }
        self.allow_attributes(node, &["name"]);
        self.forbid_children(node);
        let attribute = self.required(node, "name")?;
        let name_span = attribute.value_span;
        let name = match attribute.token() {
            text if text.contains(':') => self.reference(node, text, name_span)?.name,
            text => QName { namespace: node.name.namespace.clone(), local: text.into() },
        };
        if matches!(&*name.local, "ref" | "escapeSchemeRef" | "hiddenGroupRef" | "prefixLengthType")
        {
            let message = format!("{} cannot be in element form", spelt(&name));
            let error = Diagnostic::error(Code::Annotation, name_span, message);
            self.errors.push(error.section("7.1.1").help("write it as an attribute"));
            return None;
        }
        let (value, value_span) = node.text().unwrap_or(("", node.span));
        is_property(&name).then(|| Written {
            name,
            name_span,
            value: value.into(),
            value_span,
            node,
        })
    }

    fn base_format(&mut self, written: &Written, format: &mut Format) {
        let Some(base) = self.reference(written.node, &written.value, written.value_span) else {
            return;
        };
        format.base_namespaces = self.namespaces(written.node);
        format.base_fallback =
            self.document.namespace.clone().filter(|_| base.name.namespace.is_none());
        if let Some(first) = format.base.replace(base) {
            format.faults.push(twice("dfdl:ref", written, first.span));
        }
    }

    /// The property that is meant, and whether it is spelt as it no longer should be.
    fn identify(&mut self, written: &Written) -> Option<(Property, bool)> {
        let Written { name, name_span, .. } = written;
        let local = &*name.local;
        let known = Property::from_name(local);
        let (common, older) = (Switch::AcceptCommonBreaches, Switch::AcceptOlderDaffodil);
        let former = FORMER_NAMES.iter().find(|(former, ..)| *former == local);
        let (property, warning, switch) = match (known, name.namespace.as_deref()) {
            (Some(known), Some(DFDL)) if !known.is_extension() => return Some((known, false)),
            (Some(known), Some(DFDLX)) if known.is_extension() => return Some((known, false)),
            (Some(known @ Property::EmptyElementParsePolicy), Some(DFDLX)) => {
                (known, Warning::DeprecatedPropertyDfdlxError, common)
            }
            (Some(known @ Property::ParseUnparsePolicy), _) if is_daffodil(name) => {
                (known, Warning::DeprecatedPropertyDafError, common)
            }
            // Daffodil's extensions were in these namespaces before they had one of their own.
            (Some(known), Some(DFDL)) => (known, Warning::DeprecatedPropertyDfdlError, older),
            (Some(known), _)
                if is_daffodil(name)
                    && (known.is_extension() || known == Property::EmptyElementParsePolicy) =>
            {
                (known, Warning::DeprecatedPropertyDafError, older)
            }
            (None, Some(DFDL)) if let Some(&(_, property, warning)) = former => {
                (property, warning, common)
            }
            (None, Some(DFDL)) if WITHDRAWN.contains(&local) => return None,
            _ => {
                let message = format!("there is no property {}", spelt(name));
                let error = Diagnostic::error(Code::UnknownProperty, *name_span, message);
                self.errors.push(match known {
                    Some(known) => error.help(format!("did you mean `{known}`?")),
                    None => error.suggest(local, Property::ALL.iter().map(|known| known.name())),
                });
                return None;
            }
        };
        let message = format!("{} is the old name of {property}", spelt(name));
        let warning = Diagnostic::warning(warning, *name_span, message);
        self.warnings.push(warning.breaching(switch, Code::UnknownProperty));
        Some((property, true))
    }

    fn property_binding(&mut self, property: Property, written: &Written) -> Binding {
        let spelling = (&*written.name.local, written.value.trim_ascii());
        let renamed = FORMER_VALUES.iter().find(|&&(name, old, _)| (name, old) == spelling);
        // An old value under an old name has had its warning.
        if let Some((_, old, new)) = renamed.filter(|(name, ..)| *name == property.name()) {
            let message = format!("`{old}` is the old name of {property} `{new}`");
            let error = Diagnostic::error(Code::PropertyValue, written.value_span, message);
            self.warnings.push(error.tolerated(Switch::AcceptCommonBreaches));
        }
        Binding {
            is_shared: false,
            text: renamed.map_or_else(|| written.value.clone(), |&(.., new)| new.into()),
            span: written.value_span,
            namespaces: self.namespaces(written.node),
            property: Some(property),
        }
    }
}

/// Whether a name is in a namespace that properties are in.
fn is_property(name: &QName) -> bool {
    name.is_in(DFDL)
        || name.is_in(DFDLX)
        || (is_daffodil(name) && *name.local != *SUPPRESS_WARNINGS)
}

fn twice(name: &str, second: &Written, first: Span) -> Diagnostic {
    let message = format!("{name} is given twice on one component");
    Diagnostic::error(Code::PropertyConflict, second.value_span, message)
        .section("7.1.1")
        .note(first, "it is also given here")
}
