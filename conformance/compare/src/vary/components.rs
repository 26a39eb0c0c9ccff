//! The components that a root reaches, and the properties that each has.

use std::collections::HashSet;

use dfdl_tdml::__private::{Attribute, Node, XSD, flag, split};

use crate::documents::{Documents, list_parts};

pub const DFDL: &str = "http://www.ogf.org/dfdl/dfdl-1.0/";

/// Longer chains of references are taken to be circular.
const MAX_CHAIN: usize = 20;

/// A property, as it is written somewhere.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub name: &'a str,
    pub value: &'a str,
    /// The element and the attribute that hold it. `None` if it comes by `ref`, or is an element.
    pub attribute: Option<(&'a Node, &'a str)>,
}

/// A declaration, a reference, a simple type, a model group, a format or an escape scheme.
pub struct Holder<'a> {
    pub element: &'a Node,
    /// The index of its document.
    pub document: usize,
    /// Its own come before those that they override.
    pub settings: Vec<Setting<'a>>,
}

impl<'a> Holder<'a> {
    fn new(documents: &'a Documents, (document, element): (usize, &'a Node)) -> Self {
        let mut settings = read_settings(element);
        let mut latest = 0;
        for _ in 0..MAX_CHAIN {
            let reference = settings[latest..].iter().find(|setting| setting.name == "ref");
            let named = reference.and_then(|it| documents.find("defineFormat", it.value));
            let Some(format) = named.and_then(|(_, named)| named.child("format")) else { break };
            latest = settings.len();
            settings
                .extend(read_settings(format).iter().map(|&it| Setting { attribute: None, ..it }));
        }
        Self { element, document, settings }
    }

    pub fn find(&self, name: &str) -> Option<&Setting<'a>> {
        self.settings.iter().find(|setting| setting.name == name)
    }

    /// The DFDL annotation that holds its properties in the long form, if it has one.
    pub fn long_form(&self) -> Option<&'a Node> {
        find_long_form(self.element)
    }
}

fn find_long_form(element: &Node) -> Option<&Node> {
    if element.namespace() == Some(DFDL) {
        return Some(element);
    }
    let infos = element.children_named("annotation").flat_map(|it| it.children_named("appinfo"));
    infos.flat_map(|info| &info.children).find(|it| it.local_name() == element.local_name())
}

fn read_settings(element: &Node) -> Vec<Setting<'_>> {
    fn read_attributes<'a>(
        element: &'a Node,
        is_property: impl Fn(&Attribute) -> bool,
    ) -> impl Iterator<Item = Setting<'a>> {
        let attributes = element.attributes.iter().filter(move |attribute| is_property(attribute));
        attributes.map(move |attribute| Setting {
            name: &attribute.name.local,
            value: &attribute.value,
            attribute: Some((element, &attribute.written_name)),
        })
    }
    let is_short_form = |attribute: &Attribute| {
        attribute.name.namespace.as_ref().is_some_and(|uri| uri.starts_with(DFDL))
    };
    let mut settings = Vec::new();
    if element.namespace() != Some(DFDL) {
        settings.extend(read_attributes(element, is_short_form));
    }
    if let Some(annotation) = find_long_form(element) {
        settings.extend(read_attributes(annotation, |_| true));
        settings.extend(annotation.children_named("property").filter_map(|property| {
            let name = split(property.token("name")?).1;
            Some(Setting { name, value: property.characters(), attribute: None })
        }));
    }
    settings
}

/// An element, a model group or an escape scheme.
pub struct Component<'a> {
    /// The use comes first, and then what it refers to.
    pub holders: Vec<Holder<'a>>,
    /// What it is, in the words that the table of properties uses.
    pub tags: Vec<&'static str>,
}

/// What a root reaches.
pub struct Reach<'a> {
    pub documents: &'a Documents,
    pub components: Vec<Component<'a>>,
    /// The default format of each document.
    pub defaults: Vec<Option<Holder<'a>>>,
}

impl<'a> Reach<'a> {
    pub fn new(documents: &'a Documents, root: Option<&str>) -> Self {
        let default = |(index, root)| {
            let format = list_parts(root).find(|part| part.local_name() == "format")?;
            Some(Holder::new(documents, (index, format)))
        };
        let defaults = documents.roots.iter().enumerate().map(default).collect();
        let mut reach = Self { documents, components: Vec::new(), defaults };
        let mut pending: Vec<_> = documents.find_root(root).into_iter().collect();
        let mut seen = HashSet::new();
        while let Some(start) = pending.pop() {
            if seen.insert((start.0, start.1.range().start)) {
                let component = reach.read_component(start, &mut pending);
                pending.extend(reach.list_referred(&component));
                reach.components.push(component);
            }
        }
        reach
    }

    /// The value that a component has for a property, by its own settings or by default.
    pub fn value(&self, component: &Component<'a>, name: &str) -> Option<&'a str> {
        let defaults = component.holders.iter().rev().flat_map(|it| &self.defaults[it.document]);
        let mut holders = component.holders.iter().chain(defaults);
        holders.find_map(|holder| holder.find(name)).map(|setting| setting.value)
    }

    /// Follows a term to its definition, and adds the terms inside that to `pending`.
    fn read_component(
        &self,
        start: (usize, &'a Node),
        pending: &mut Vec<(usize, &'a Node)>,
    ) -> Component<'a> {
        let mut component = Component { holders: Vec::new(), tags: tag_term(start.1) };
        let mut next = Some(start);
        while let Some((document, element)) = next.filter(|_| component.holders.len() < MAX_CHAIN) {
            let inside = |kind| Some((document, element.child(kind)?));
            let find = |kind, name: Option<&str>| self.documents.find(kind, name?);
            let terms = |parent: &'a Node| {
                let is_term = |child: &&Node| {
                    matches!(child.local_name(), "element" | "sequence" | "choice" | "group")
                };
                parent.children.iter().filter(is_term)
            };
            component.holders.push(Holder::new(self.documents, (document, element)));
            let restriction = element.child("restriction");
            let base = element.token("type").or_else(|| restriction?.token("base"));
            let built_in =
                base.filter(|name| element.namespaces.uri(split(name).0).as_deref() == Some(XSD));
            let base = base.filter(|_| built_in.is_none());
            component.tags.extend(built_in.map_or(&[][..], |name| tag_type(split(name).1)));
            if flag(element, "nillable") == Ok(Some(true)) {
                component.tags.push("nillable");
            }
            next = match element.local_name() {
                kind @ ("sequence" | "choice") => {
                    component.tags.push(if kind == "choice" { "choice" } else { "sequence" });
                    pending.extend(terms(element).map(|term| (document, term)));
                    None
                }
                "group" => find("group", element.token("ref"))
                    .and_then(|(index, group)| Some((index, terms(group).next()?))),
                _ => {
                    let complex = inside("complexType").or_else(|| find("complexType", base));
                    if let Some((index, complex)) = complex {
                        pending.extend(terms(complex).map(|term| (index, term)));
                    }
                    find("element", element.token("ref"))
                        .or_else(|| inside("simpleType"))
                        .or_else(|| find("simpleType", base))
                }
            };
        }
        component
    }

    /// The hidden group, the escape scheme and the types that a component's properties name.
    fn list_referred(&self, component: &Component<'a>) -> Vec<(usize, &'a Node)> {
        let find = |kind, property| self.documents.find(kind, self.value(component, property)?);
        let inside = |kind, property, inner: &[&str]| {
            let (index, definition) = find(kind, property)?;
            Some((index, inner.iter().find_map(|kind| definition.child(kind))?))
        };
        let length_kind = self.value(component, "lengthKind");
        let is_simple = component.tags.contains(&"simple");
        [
            inside("group", "hiddenGroupRef", &["sequence", "choice"]),
            inside("defineEscapeScheme", "escapeSchemeRef", &["escapeScheme"])
                .filter(|_| is_simple),
            find("simpleType", "prefixLengthType").filter(|_| length_kind == Some("prefixed")),
            find("simpleType", "repType"),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

fn tag_term(element: &Node) -> Vec<&'static str> {
    let is_once = |bound| element.token(bound).is_none_or(|count| count == "1");
    match element.local_name() {
        "element" if is_once("minOccurs") && is_once("maxOccurs") => vec!["term", "element"],
        "element" => vec!["term", "element", "recurring"],
        "escapeScheme" => vec!["escape"],
        "simpleType" => Vec::new(),
        _ => vec!["term"],
    }
}

fn tag_type(name: &str) -> &'static [&'static str] {
    match name {
        "string" => &["simple", "string"],
        "hexBinary" | "anyURI" => &["simple", "bytes"],
        "boolean" => &["simple", "boolean"],
        "date" | "time" | "dateTime" => &["simple", "calendar"],
        "float" | "double" => &["simple", "number", "float"],
        "decimal" => &["simple", "number", "exact", "decimal"],
        _ => &["simple", "number", "exact"],
    }
}
