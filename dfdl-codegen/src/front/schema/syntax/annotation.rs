//! Finds the DFDL annotations of a component, and its documentation (sections 6.1 and 6.2).

use super::Reader;
use super::format::Host;
use super::xsd::{misplaced, spelt};
use crate::diagnostic::{Code, Diagnostic, Span, Warning};
use crate::dialect::Switch;
use crate::front::load::Node;
use crate::front::property::Property;
use crate::front::schema::declaration::{AnnotationPoint, Format};
use crate::front::schema::namespace::{APPINFO_SOURCE, DFDL, DFDLX, XSD};

const ANNOTATIONS: &[&str] = &[
    "format",
    "element",
    "simpleType",
    "sequence",
    "choice",
    "group",
    "escapeScheme",
    "property",
    "assert",
    "discriminator",
    "setVariable",
    "newVariableInstance",
    "defineFormat",
    "defineEscapeScheme",
    "defineVariable",
];

impl Reader<'_> {
    /// The format, statements and documentation of a component.
    pub(super) fn annotation_point(&mut self, node: &Node, host: Host) -> AnnotationPoint {
        let (annotations, documentation) = self.annotations(node);
        let mut format = Format { span: node.span, ..Format::default() };
        let mut statements = Vec::new();
        let mut long_form = None;
        for annotation in annotations {
            let fault = match &*annotation.name.local {
                "assert" | "discriminator" | "setVariable" | "newVariableInstance" => {
                    self.statement(annotation, host).map(|read| statements.extend(read)).err()
                }
                name if name != host.annotation() => Some(wrong_place(annotation, node, host)),
                _ => long_form.replace(annotation).map(|first| repeated(annotation, first.span)),
            };
            format.faults.extend(fault);
        }
        self.properties(Some(node), long_form, host, &mut format);
        AnnotationPoint { span: node.span, document: self.index, documentation, format, statements }
    }

    /// The default format and the defining annotations.
    pub(super) fn schema_annotations(&mut self, schema: &Node) {
        for attribute in schema.attributes.iter().filter(|found| found.name.is_in(DFDL)) {
            let message =
                format!("{} cannot be in short form on xs:schema", spelt(&attribute.name));
            let error = Diagnostic::error(Code::Annotation, attribute.name_span, message);
            self.errors.push(error.section("7.1.1").help("put it on the schema's dfdl:format"));
        }
        for annotation in self.annotations(schema).0 {
            match &*annotation.name.local {
                "format" => {
                    let format = self.format(annotation, Host::Format);
                    if let Some(first) = self.default_format.replace(format) {
                        self.errors.push(repeated(annotation, first.span));
                    }
                }
                "defineFormat" => self.define(annotation, Host::Format),
                "defineEscapeScheme" => self.define(annotation, Host::EscapeScheme),
                "defineVariable" => self.define_variable(annotation),
                _ => self.errors.push(wrong_place(annotation, schema, Host::Format)),
            }
        }
    }

    /// The documentation of a component that is no annotation point.
    pub(super) fn documentation(&mut self, node: &Node) -> Option<String> {
        let (annotations, documentation) = self.annotations(node);
        let mut ignored: Vec<_> =
            annotations.iter().map(|found| (&found.name, found.span)).collect();
        for attribute in &node.attributes {
            let name = &attribute.name;
            let is_rep_value = || {
                matches!(
                    Property::from_name(&name.local),
                    Some(Property::RepValues | Property::RepValueRanges)
                ) && node.is(XSD, "enumeration")
            };
            if name.is_in(DFDL) || (name.is_in(DFDLX) && !is_rep_value()) {
                ignored.push((name, attribute.name_span));
            }
        }
        for (name, span) in ignored {
            let message = format!("{} has no effect on {}", spelt(name), spelt(&node.name));
            let warning = Diagnostic::warning(Warning::InvalidAnnotationPoint, span, message);
            self.warnings.push(
                warning.section("6.2").breaching(Switch::AcceptCommonBreaches, Code::Annotation),
            );
        }
        documentation
    }

    fn define(&mut self, node: &Node, host: Host) {
        self.allow_attributes(node, &["name"]);
        let name = self.defined_name(node);
        let child = self.only_child(node, &[host.annotation()]);
        let format = child.map(|child| self.format(child, host)).unwrap_or_default();
        let table = match host {
            Host::EscapeScheme => &mut self.declarations.escape_schemes,
            _ if self.document.has_former_formats => &mut self.declarations.former_formats,
            _ => &mut self.declarations.formats,
        };
        self.errors.extend(name.and_then(|name| table.define(name, format).err()));
    }

    fn format(&mut self, annotation: &Node, host: Host) -> Format {
        let mut format = Format { span: annotation.span, ..Format::default() };
        self.properties(None, Some(annotation), host, &mut format);
        format
    }

    fn annotations<'n>(&mut self, node: &'n Node) -> (Vec<&'n Node>, Option<String>) {
        let mut annotations = Vec::new();
        let mut paragraphs = Vec::new();
        for container in node.children.iter().filter(|child| child.is(XSD, "annotation")) {
            self.allow_attributes(container, &[]);
            for child in self.children(container, &["appinfo", "documentation"]) {
                self.allow_attributes(child, &["source"]);
                if child.is(XSD, "documentation") {
                    paragraphs.push(dedent(&child.text_of_descendants()));
                } else if self.is_for_dfdl(child) {
                    self.appinfo(child, &mut annotations);
                }
            }
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        (annotations, (!paragraphs.is_empty()).then(|| paragraphs.join("\n\n")))
    }

    fn appinfo<'n>(&mut self, appinfo: &'n Node, annotations: &mut Vec<&'n Node>) {
        for child in &appinfo.children {
            let is_known = ANNOTATIONS.contains(&&*child.name.local);
            match child.name.namespace.as_deref() {
                Some(DFDL) if is_known => annotations.push(child),
                Some(namespace) if !is_known && namespace != DFDL && namespace != XSD => {}
                _ => self.errors.push(misplaced(appinfo, child, ANNOTATIONS)),
            }
        }
    }

    /// Whether an `xs:appinfo` is to be read. A near miss of the source is, with a warning.
    fn is_for_dfdl(&mut self, appinfo: &Node) -> bool {
        let source = appinfo.attribute("source").map(|source| source.token());
        if source == Some(APPINFO_SOURCE) {
            return true;
        }
        let is_near = source.is_some_and(|source| source.contains("ogf.org/dfdl"));
        if is_near || appinfo.children.iter().any(|child| child.name.is_in(DFDL)) {
            let kind = source.map_or(Warning::AppinfoNoSource, |_| Warning::AppinfoDfdlSourceWrong);
            let effect = if is_near { "" } else { "these DFDL annotations are ignored: " };
            let message =
                format!("{effect}the `source` of xs:appinfo should be `{APPINFO_SOURCE}`");
            let warning = Diagnostic::warning(kind, appinfo.span, message).section("6.1");
            self.warnings.push(match is_near {
                true => warning.breaching(Switch::AcceptCommonBreaches, Code::Annotation),
                false => warning,
            });
        }
        is_near
    }
}

fn wrong_place(annotation: &Node, component: &Node, host: Host) -> Diagnostic {
    let message = format!("{} cannot annotate {}", spelt(&annotation.name), spelt(&component.name));
    let help = match &*annotation.name.local {
        "property" => format!("put it inside dfdl:{}", host.annotation()),
        "escapeScheme" => "put it inside a dfdl:defineEscapeScheme".to_owned(),
        "assert" | "discriminator" | "setVariable" | "newVariableInstance" => {
            "put it on an element, a simple type or a group".to_owned()
        }
        name if name.starts_with("define") => "put it in an annotation of xs:schema".to_owned(),
        _ => format!("the format annotation here is dfdl:{}", host.annotation()),
    };
    Diagnostic::error(Code::Annotation, annotation.span, message).section("6.2").help(help)
}

fn repeated(annotation: &Node, first: Span) -> Diagnostic {
    let message = format!("there can be only one {} here", spelt(&annotation.name));
    Diagnostic::error(Code::Annotation, annotation.span, message)
        .section("6.2")
        .note(first, "the other is here")
}

/// The text without the indentation that it has from its place in the file.
fn dedent(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_ascii_start().len();
    // The first line follows the tag, so it says nothing about the others.
    let later = text.lines().skip(1).filter(|line| !line.trim_ascii().is_empty());
    let common = later.map(indent).min().unwrap_or(0);
    let lines = text.lines().map(|line| line[indent(line).min(common)..].trim_ascii_end());
    lines.collect::<Vec<_>>().join("\n").trim_ascii().to_owned()
}
