//! From XML to declarations. Every document is checked for what XML elements and attributes it
//! has, whatever the roots reach; references and property values count only where they are used.

mod annotation;
mod component;
mod format;
mod simple_type;
mod statement;
mod xsd;

pub use format::Host;

use super::declaration::{Declarations, Format, Reference, Table};
use super::errors::Errors;
use super::namespace::DFDL;
use super::{Direction, Namespaces, Primitive, QName, Variable, is_ncname};
use crate::diagnostic::{Code, Diagnostic, Sources, Span};
use crate::front::load::{Document, Node};
use crate::front::property::Binding;

/// Reads the definitions of the documents.
pub fn read(
    documents: &[Document],
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Declarations, Vec<Diagnostic>> {
    let mut declarations = Declarations {
        elements: Table::new("global element"),
        types: Table::new("type"),
        groups: Table::new("group"),
        formats: Table::new("dfdl:defineFormat"),
        escape_schemes: Table::new("dfdl:defineEscapeScheme"),
        variables: Table::new("variable"),
        variable_types: Default::default(),
        former_formats: Table::new("dfdl:defineFormat"),
        default_formats: Vec::new(),
    };
    let mut errors = Errors::default();
    for variable in predefined_variables() {
        let name = Reference { name: variable.name.clone(), span: Span::NONE };
        errors.keep(declarations.variables.define(name, variable));
    }

    for (index, document) in documents.iter().enumerate() {
        let mut reader = Reader {
            document,
            index,
            qualifies_elements: false,
            default_format: None,
            declarations: &mut declarations,

            sources,
            errors: &mut errors,
            warnings,
        };
        if document.is_supplied_by_ibm() {
            reader.sources.suppress(document.root.extent, "all");
        }
        reader.schema(&document.root);
        let format = reader.default_format.unwrap_or_default();
        declarations.default_formats.push(format);
    }
    for document in documents {
        if let (namespace, Some(former)) = (&document.namespace, &document.former_namespace) {
            declarations.elements.alias(namespace, former);
            declarations.types.alias(namespace, former);
            declarations.groups.alias(namespace, former);
            declarations.formats.alias(namespace, former);
            declarations.escape_schemes.alias(namespace, former);
        }
    }
    errors.finish(declarations)
}

/// Section 7.7.1.2.
fn predefined_variables() -> [Variable; 4] {
    let defaults = [
        ("encoding", "UTF-8"),
        ("byteOrder", "bigEndian"),
        ("binaryFloatRep", "ieee"),
        ("outputNewLine", "%LF;"),
    ];
    defaults.map(|(name, default)| Variable {
        name: QName::new(Some(DFDL), name),
        primitive: Primitive::String,
        external: true,
        direction: Direction::Both,
        default: Some(Binding::synthetic(None, default)),
        span: Span::NONE,
    })
}

/// Reads one document. After an error it goes on with a stand-in, to find the others.
struct Reader<'a> {
    document: &'a Document,
    index: usize,
    /// Whether `elementFormDefault` is `qualified`.
    qualifies_elements: bool,
    default_format: Option<Format>,
    declarations: &'a mut Declarations,
    sources: &'a mut Sources,
    errors: &'a mut Errors,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    /// The prefixes by which names in the values of `node` are resolved.
    fn namespaces(&self, node: &Node) -> Namespaces {
        let joined = self.document.namespace.clone().filter(|_| self.document.is_chameleon);
        node.namespaces.in_chameleon(joined)
    }

    fn reference(&mut self, node: &Node, text: &str, span: Span) -> Option<Reference> {
        let name = self.errors.keep(self.namespaces(node).resolve(text, span))?;
        Some(Reference { name, span })
    }

    /// The `name` of a definition, in the document's namespace.
    fn defined_name(&mut self, node: &Node) -> Option<Reference> {
        let attribute = self.required(node, "name")?;
        let (local, span) = (attribute.token(), attribute.value_span);
        if !is_ncname(local) {
            let message = format!("`{local}` is not an XML name without a prefix");
            self.errors.push(Diagnostic::error(Code::XsdSubset, span, message));
            return None;
        }
        let name = QName { namespace: self.document.namespace.clone(), local: local.into() };
        Some(Reference { name, span })
    }

    /// Text that is not a property's value.
    fn binding(&self, node: &Node, text: &str, span: Span) -> Binding {
        Binding {
            text: text.into(),
            span,
            namespaces: self.namespaces(node),
            property: None,
            is_shared: false,
        }
    }
}
