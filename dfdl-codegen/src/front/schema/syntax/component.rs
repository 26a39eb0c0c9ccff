//! The schema element, elements, complex types and groups (section 5.2).

use std::sync::Arc;

use super::Reader;
use super::format::Host;
use super::xsd::{outside_subset, spelt};
use crate::diagnostic::{Code, Diagnostic, Warning};
use crate::dialect::Switch;
use crate::front::load::Node;
use crate::front::schema::declaration::{
    AnnotationPoint, ElementDeclaration, ElementUse, GroupDefinition, GroupUse, ModelGroup, Occurs,
    Particle, TypeContent, TypeDefinition, TypeUse,
};
use crate::front::schema::{GroupKind, QName};

const FORMS: &[&str] = &["qualified", "unqualified"];

impl Reader<'_> {
    pub(super) fn schema(&mut self, node: &Node) {
        self.allow_attributes(
            node,
            &[
                "targetNamespace",
                "elementFormDefault",
                "attributeFormDefault",
                "blockDefault",
                "finalDefault",
                "version",
            ],
        );
        self.qualifies_elements =
            self.word(node, node.attribute("elementFormDefault"), FORMS) == Some("qualified");
        self.schema_annotations(node);
        let allowed = ["include", "import", "element", "simpleType", "complexType", "group"];
        for child in self.children(node, &allowed) {
            match &*child.name.local {
                "include" => self.inclusion(child, &["schemaLocation"]),
                "import" => self.inclusion(child, &["schemaLocation", "namespace"]),
                "element" => self.global_element(child),
                "group" => self.group_definition(child),
                _ => self.global_type(child),
            }
        }
    }

    fn inclusion(&mut self, node: &Node, attributes: &[&str]) {
        self.allow_attributes(node, attributes);
        self.children(node, &[]);
        self.documentation(node);
    }

    fn global_element(&mut self, node: &Node) {
        // Existing schemas have these, and nothing can refer to one.
        if node
            .attribute("name")
            .map_or(node.attribute("ref").is_some(), |name| name.value.contains(':'))
        {
            let message = "this global element is ignored: it needs a `name` without a prefix";
            let warning = Diagnostic::warning(Warning::Other, node.span, message);
            return self
                .warnings
                .push(warning.breaching(Switch::AcceptCommonBreaches, Code::XsdSubset));
        }
        let allowed =
            ["name", "type", "nillable", "default", "fixed", "abstract", "block", "final"];
        self.allow_attributes(node, &allowed);
        self.forbid_flag(node, "abstract");
        if let Some(name) = self.defined_name(node) {
            let element = self.element_declaration(node, name.name.clone());
            self.errors.keep(self.declarations.elements.define(name, element));
        }
    }

    fn local_element(&mut self, node: &Node) -> Option<ElementUse> {
        if let Some(reference) = node.attribute("ref") {
            self.allow_attributes(node, &["ref", "minOccurs", "maxOccurs"]);
            self.children(node, &[]);
            let point = self.annotation_point(node, Host::Element);
            let name = self.reference(node, &reference.value, reference.value_span)?;
            let prefix = daffodil_prefix(node, &name.name);
            return Some(ElementUse::Reference(name, point, prefix));
        }
        self.allow_attributes(
            node,
            &[
                "name",
                "type",
                "minOccurs",
                "maxOccurs",
                "nillable",
                "default",
                "fixed",
                "form",
                "block",
            ],
        );
        let form = self.word(node, node.attribute("form"), FORMS);
        let mut name = self.defined_name(node)?.name;
        if !form.map_or(self.qualifies_elements, |form| form == "qualified") {
            name.namespace = None;
        }
        Some(ElementUse::Local(self.element_declaration(node, name)))
    }

    fn element_declaration(&mut self, node: &Node, name: QName) -> ElementDeclaration {
        let point = self.annotation_point(node, Host::Element);
        let anonymous = self.child(node, &["simpleType", "complexType"]);
        let ty = self.type_use(node, "type", anonymous);
        if let (Some(_), Some(fixed)) = (node.attribute("default"), node.attribute("fixed")) {
            let message = "an element cannot have both `default` and `fixed`";
            let error = Diagnostic::error(Code::XsdSubset, fixed.name_span, message);
            self.errors.push(error.section("5.3.6"));
        }
        let value = |name| node.attribute(name).map(|attribute| attribute.value.to_string());
        ElementDeclaration {
            prefix: name.namespace.as_ref().and_then(|uri| node.namespaces.prefix_of(uri)),
            daffodil_prefix: daffodil_prefix(node, &name),
            name,
            point,
            nillable: self.flag(node, "nillable"),
            default: value("default"),
            fixed: value("fixed"),
            ty,
        }
    }

    /// The type that `node` names in an attribute, or holds as `anonymous`.
    pub(super) fn type_use(
        &mut self,
        node: &Node,
        attribute: &str,
        anonymous: Option<&Node>,
    ) -> TypeUse {
        match (node.attribute(attribute), anonymous) {
            (Some(named), None) => self.named_type(node, &named.value, named.value_span),
            (None, Some(child)) => self.anonymous_type(child),
            (None, None) => TypeUse::Missing,
            (Some(_), Some(child)) => {
                let message = format!(
                    "{} cannot have both the attribute `{attribute}` and an anonymous type",
                    spelt(&node.name)
                );
                self.errors.push(Diagnostic::error(Code::XsdSubset, child.span, message));
                TypeUse::Missing
            }
        }
    }

    pub(super) fn anonymous_type(&mut self, node: &Node) -> TypeUse {
        TypeUse::Anonymous(Box::new(self.type_definition(node, None)))
    }

    fn global_type(&mut self, node: &Node) {
        if let Some(name) = self.defined_name(node) {
            let definition = self.type_definition(node, Some(name.name.clone()));
            self.errors.keep(self.declarations.types.define(name, definition));
        }
    }

    fn type_definition(&mut self, node: &Node, name: Option<QName>) -> TypeDefinition {
        if &*node.name.local == "simpleType" {
            self.allow_attributes(node, if name.is_some() { &["name", "final"] } else { &[] });
            let point = self.annotation_point(node, Host::SimpleType);
            return TypeDefinition { name, point, content: self.simple_content(node) };
        }
        let allowed = ["mixed", "name", "abstract", "block", "final"];
        self.allow_attributes(node, if name.is_some() { &allowed } else { &allowed[..1] });
        self.forbid_flag(node, "mixed");
        self.forbid_flag(node, "abstract");
        let documentation = self.documentation(node);
        let point = AnnotationPoint { span: node.span, documentation, ..Default::default() };
        let group = self.child(node, &["sequence", "choice", "group"]);
        let content =
            TypeContent::Complex(group.and_then(|group| self.group_use(group)).map(Box::new));
        TypeDefinition { name, point, content }
    }

    fn group_definition(&mut self, node: &Node) {
        self.allow_attributes(node, &["name"]);
        let name = self.defined_name(node);
        let documentation = self.documentation(node);
        let group =
            self.only_child(node, &["sequence", "choice"]).map(|child| self.model_group(child));
        if let (Some(name), Some(group)) = (name, group) {
            let definition = GroupDefinition { documentation, group };
            self.errors.keep(self.declarations.groups.define(name, definition));
        }
    }

    fn group_use(&mut self, node: &Node) -> Option<GroupUse> {
        if &*node.name.local != "group" {
            return Some(GroupUse::Local(self.model_group(node)));
        }
        self.allow_attributes(node, &["ref", "minOccurs", "maxOccurs"]);
        self.require_once(node);
        self.children(node, &[]);
        let point = self.annotation_point(node, Host::GroupReference);
        let reference = self.required(node, "ref")?;
        let name = self.reference(node, &reference.value, reference.value_span)?;
        Some(GroupUse::Reference(name, point))
    }

    fn model_group(&mut self, node: &Node) -> ModelGroup {
        self.allow_attributes(node, &["minOccurs", "maxOccurs"]);
        self.require_once(node);
        let (kind, host) = match &*node.name.local {
            "choice" => (GroupKind::Choice, Host::Choice),
            _ => (GroupKind::Sequence, Host::Sequence),
        };
        let point = self.annotation_point(node, host);
        let mut particles = Vec::new();
        for child in self.children(node, &["element", "sequence", "choice", "group"]) {
            self.particle(child, &mut particles);
        }
        ModelGroup { kind, point, particles }
    }

    fn particle(&mut self, node: &Node, particles: &mut Vec<Particle>) {
        if &*node.name.local == "element" {
            let occurs = self.occurs(node);
            particles.extend(self.local_element(node).map(|used| Particle::Element(used, occurs)));
        } else {
            particles.extend(self.group_use(node).map(Particle::Group));
        }
    }

    fn occurs(&mut self, node: &Node) -> Occurs {
        let min = node.attribute("minOccurs").and_then(|min| self.count(node, min)).unwrap_or(1);
        let max = match node.attribute("maxOccurs") {
            Some(max) if max.token() == "unbounded" => None,
            Some(max) => self.count(node, max),
            None => Some(1),
        };
        if let Some(max) = max.filter(|&max| max < min) {
            let message = format!("minOccurs is {min}, which is more than maxOccurs, {max}");
            self.errors.push(Diagnostic::error(Code::XsdSubset, node.span, message));
        }
        Occurs { min, max }
    }

    fn require_once(&mut self, node: &Node) {
        if self.occurs(node) != Occurs::ONCE {
            let what = format!("minOccurs or maxOccurs other than 1 on {}", spelt(&node.name));
            let error = outside_subset(node.span, &what);
            self.errors.push(error.help("put the group in an element, and repeat that"));
        }
    }

    fn forbid_flag(&mut self, node: &Node, name: &str) {
        if self.flag(node, name) {
            self.errors.push(outside_subset(node.span, &format!("{name}=\"true\"")));
        }
    }
}

fn daffodil_prefix(node: &Node, name: &QName) -> Option<Arc<str>> {
    node.namespaces.last_prefix_of(name.namespace.as_ref()?)
}
