//! Checks on the attributes and children that an XML element may have.

use super::Reader;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::front::load::{Attribute, Node};
use crate::front::property::Property;
use crate::front::schema::QName;
use crate::front::schema::namespace::{DAF, DAF_NCSA, DFDL, DFDLX, XSD};

/// The XSD elements that DFDL leaves out (section 5.2).
const RESERVED_ELEMENTS: &[&str] = &[
    "all",
    "any",
    "anyAttribute",
    "attribute",
    "attributeGroup",
    "complexContent",
    "extension",
    "key",
    "keyref",
    "list",
    "notation",
    "redefine",
    "simpleContent",
    "unique",
    "whiteSpace",
];

/// The XSD attributes that DFDL leaves out.
const RESERVED_ATTRIBUTES: &[&str] = &["substitutionGroup"];

pub const SUPPRESS_WARNINGS: &str = "suppressSchemaDefinitionWarnings";

/// A name with its customary prefix, for a message.
pub fn spelt(name: &QName) -> String {
    match name.namespace.as_deref() {
        Some(XSD) => format!("xs:{name}"),
        Some(DFDL) => format!("dfdl:{name}"),
        Some(DFDLX) => format!("dfdlx:{name}"),
        Some(DAF | DAF_NCSA) => format!("daf:{name}"),
        Some(_) => format!("`{}`", name.expanded()),
        None => format!("`{name}`"),
    }
}

pub fn is_daffodil(name: &QName) -> bool {
    matches!(name.namespace.as_deref(), Some(DAF | DAF_NCSA))
}

/// Something that is XSD but not DFDL.
pub fn outside_subset(span: Span, what: &str) -> Diagnostic {
    let message = format!("{what} is not in DFDL's subset of XML Schema");
    Diagnostic::error(Code::XsdSubset, span, message).section("5.2")
}

fn code_for(node: &Node) -> Code {
    if node.name.is_in(XSD) && !node.is(XSD, "appinfo") {
        Code::XsdSubset
    } else {
        Code::Annotation
    }
}

impl Reader<'_> {
    /// Refuses any attribute but `allowed` that is in no namespace or in that of the element.
    pub(super) fn allow_attributes(&mut self, node: &Node, allowed: &[&str]) {
        self.suppress_warnings(node);
        let is_xsd = node.name.is_in(XSD);
        for Attribute { name, name_span, .. } in &node.attributes {
            let local = &*name.local;
            let known = match name.namespace {
                None => allowed.contains(&local) || (is_xsd && local == "id"),
                Some(_) => name.namespace != node.name.namespace,
            };
            if known {
                continue;
            }
            let message =
                format!("{} cannot have the attribute {} here", spelt(&node.name), spelt(name));
            let error = Diagnostic::error(code_for(node), *name_span, message);
            self.errors.push(match Property::from_name(local) {
                Some(property) if is_xsd => error.help(format!("did you mean `{property}`?")),
                _ if allowed.contains(&local) => error.help("leave out the prefix"),
                _ if RESERVED_ATTRIBUTES.contains(&local) => {
                    outside_subset(*name_span, &spelt(name))
                }
                _ => error.suggest(local, allowed.iter().copied()),
            });
        }
    }

    pub(super) fn suppress_warnings(&mut self, node: &Node) {
        for attribute in &node.attributes {
            if *attribute.name.local == *SUPPRESS_WARNINGS && is_daffodil(&attribute.name) {
                self.sources.suppress(node.extent, &attribute.value);
            }
        }
    }

    /// The children that are in the element's own namespace and among `allowed`. Any other is an
    /// error, as is text. An `xs:annotation` is left to the caller.
    pub(super) fn children<'n>(&mut self, node: &'n Node, allowed: &[&str]) -> Vec<&'n Node> {
        self.forbid_text(node);
        let mut children = Vec::new();
        for (index, child) in node.children.iter().enumerate() {
            if child.is(XSD, "annotation") && node.name.is_in(XSD) {
                if index > 0 && !node.is(XSD, "schema") {
                    let parent = spelt(&node.name);
                    let message = format!("xs:annotation must be the first child of {parent}");
                    self.errors.push(Diagnostic::error(Code::XsdSubset, child.span, message));
                }
            } else if child.name.namespace == node.name.namespace
                && allowed.contains(&&*child.name.local)
            {
                children.push(child);
            } else {
                self.errors.push(misplaced(node, child, allowed));
            }
        }
        children
    }

    /// As [`Self::children`], where there may be one at most.
    pub(super) fn child<'n>(&mut self, node: &'n Node, allowed: &[&str]) -> Option<&'n Node> {
        let children = self.children(node, allowed);
        if let [first, second, ..] = children[..] {
            let (parent, first) = (spelt(&node.name), spelt(&first.name));
            let message = format!("{parent} can hold nothing after its {first}");
            self.errors.push(Diagnostic::error(code_for(node), second.span, message));
        }
        children.first().copied()
    }

    /// As [`Self::children`], where there must be exactly one.
    pub(super) fn only_child<'n>(&mut self, node: &'n Node, allowed: &[&str]) -> Option<&'n Node> {
        if node.children.iter().all(|child| child.is(XSD, "annotation")) {
            let name = |local: &&str| spelt(&QName { local: (*local).into(), ..node.name.clone() });
            let wanted: Vec<_> = allowed.iter().map(name).collect();
            let message = format!("{} must hold {}", spelt(&node.name), wanted.join(" or "));
            self.errors.push(Diagnostic::error(code_for(node), node.span, message));
        }
        self.child(node, allowed)
    }

    pub(super) fn forbid_text(&mut self, node: &Node) {
        if let Some((_, span)) = node.text().filter(|(text, _)| !text.trim_ascii().is_empty()) {
            let message = format!("{} cannot hold text", spelt(&node.name));
            self.errors.push(Diagnostic::error(code_for(node), span, message));
        }
    }

    pub(super) fn forbid_children(&mut self, node: &Node) {
        self.errors.extend(node.children.iter().map(|child| misplaced(node, child, &[])));
    }

    pub(super) fn required<'n>(&mut self, node: &'n Node, name: &str) -> Option<&'n Attribute> {
        let attribute = node.attribute(name);
        if attribute.is_none() {
            let message = format!("{} needs the attribute `{name}`", spelt(&node.name));
            self.errors.push(Diagnostic::error(code_for(node), node.span, message));
        }
        attribute
    }

    /// The value of an attribute that is one of some words.
    pub(super) fn word(
        &mut self,
        node: &Node,
        attribute: Option<&Attribute>,
        words: &[&'static str],
    ) -> Option<&'static str> {
        let attribute = attribute?;
        let word = words.iter().copied().find(|word| *word == attribute.token());
        if word.is_none() {
            let error = invalid(node, attribute, &format!("one of `{}`", words.join("`, `")));
            self.errors.push(error.suggest(attribute.token(), words.iter().copied()));
        }
        word
    }

    /// The value of an `xs:boolean` attribute that is false by default.
    pub(super) fn flag(&mut self, node: &Node, name: &str) -> bool {
        let word = self.word(node, node.attribute(name), &["true", "false", "1", "0"]);
        matches!(word, Some("true" | "1"))
    }

    /// The value of an `xs:nonNegativeInteger` attribute. No data can reach one beyond 64 bits.
    pub(super) fn count(&mut self, node: &Node, attribute: &Attribute) -> Option<u64> {
        match attribute.token().parse::<u64>() {
            Ok(count) => Some(count),
            Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Some(u64::MAX),
            Err(_) => {
                self.errors.push(invalid(node, attribute, "a non-negative integer"));
                None
            }
        }
    }
}

pub fn invalid(node: &Node, attribute: &Attribute, expected: &str) -> Diagnostic {
    let (name, owner, value) = (spelt(&attribute.name), spelt(&node.name), &attribute.value);
    let message = format!("the {name} of {owner} must be {expected}, not `{value}`");
    Diagnostic::error(code_for(node), attribute.value_span, message)
}

pub fn misplaced(parent: &Node, child: &Node, allowed: &[&str]) -> Diagnostic {
    let local = &*child.name.local;
    if child.name.is_in(XSD) && RESERVED_ELEMENTS.contains(&local) {
        return outside_subset(child.span, &spelt(&child.name));
    }
    let message = format!("{} cannot hold {}", spelt(&parent.name), spelt(&child.name));
    let error = Diagnostic::error(code_for(parent), child.span, message);
    if child.name.is_in(DFDL) && parent.name.is_in(XSD) && !parent.is(XSD, "appinfo") {
        error.help("a DFDL annotation goes in xs:annotation and xs:appinfo")
    } else if allowed.contains(&local) {
        error.help("it is in the wrong namespace: check its prefix")
    } else {
        error.suggest(local, allowed.iter().copied())
    }
}
