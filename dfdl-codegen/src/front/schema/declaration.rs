//! Components as they are written: checked against DFDL's subset of XSD, with no reference followed.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Facets, GroupKind, Namespaces, Primitive, QName, Statement, Variable};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::front::load::describe;
use crate::front::property::Bindings;

/// The global definitions of all documents.
pub struct Declarations {
    pub elements: Table<ElementDeclaration>,
    pub types: Table<TypeDefinition>,
    pub groups: Table<GroupDefinition>,
    pub formats: Table<Format>,
    pub escape_schemes: Table<Format>,
    pub variables: Table<Variable>,
    /// The variables whose type is one of the schema's own.
    pub variable_types: HashMap<QName, Reference>,
    /// Built-in formats of older versions of Daffodil. A schema's own formats hide them.
    pub former_formats: Table<Format>,
    /// The `dfdl:format` of each document.
    pub default_formats: Vec<Format>,
}

/// A qualified name where it is used.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: QName,
    pub span: Span,
}

impl Reference {
    /// The type that a name in the XML Schema namespace stands for.
    pub fn built_in_type(&self) -> Result<Primitive> {
        Primitive::from_local_name(&self.name.local).ok_or_else(|| {
            let message = format!("xs:{} is not one of DFDL's built-in types", self.name);
            Diagnostic::error(Code::XsdSubset, self.span, message)
                .section("5.1")
                .help("if the type is one of the schema's own, give its name a prefix")
                .suggest(&self.name.local, Primitive::ALL.iter().map(|known| known.local_name()))
        })
    }
}

/// The properties written at one place, in any of the three forms.
#[derive(Debug, Default)]
pub struct Format {
    /// `dfdl:ref`.
    pub base: Option<Reference>,
    /// The prefixes in scope where `dfdl:ref` is written.
    pub base_namespaces: Namespaces,
    /// The namespace of the document, if `dfdl:ref` has no prefix and so may mean that.
    pub base_fallback: Option<Arc<str>>,
    pub bindings: Bindings,
    pub span: Span,
    /// Errors and warnings that count only if the format is used (section 8.2.2).
    pub faults: Vec<Diagnostic>,
}

/// A place that DFDL annotations can be put on.
#[derive(Debug, Default)]
pub struct AnnotationPoint {
    pub span: Span,
    /// The index of the document, whose default format applies.
    pub document: usize,
    pub documentation: Option<String>,
    pub format: Format,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct ElementDeclaration {
    pub name: QName,
    pub prefix: Option<Arc<str>>,
    /// The prefix that Daffodil writes for it.
    pub daffodil_prefix: Option<Arc<str>>,
    pub point: AnnotationPoint,
    pub nillable: bool,
    pub default: Option<String>,
    pub fixed: Option<String>,
    pub ty: TypeUse,
}

#[derive(Debug)]
pub enum TypeUse {
    Named(Reference),
    Anonymous(Box<TypeDefinition>),
    /// None is given, which is an error if the component is used.
    Missing,
}

#[derive(Debug)]
pub struct TypeDefinition {
    pub name: Option<QName>,
    pub point: AnnotationPoint,
    pub content: TypeContent,
}

#[derive(Debug)]
pub enum TypeContent {
    Restriction { base: TypeUse, facets: Box<Facets> },
    Union(Vec<TypeUse>),
    Complex(Option<Box<GroupUse>>),
}

/// An `xs:sequence` or `xs:choice`.
#[derive(Debug)]
pub struct ModelGroup {
    pub kind: GroupKind,
    pub point: AnnotationPoint,
    pub particles: Vec<Particle>,
}

#[derive(Debug)]
pub struct GroupDefinition {
    pub documentation: Option<String>,
    pub group: ModelGroup,
}

#[derive(Debug)]
pub enum GroupUse {
    Local(ModelGroup),
    Reference(Reference, AnnotationPoint),
}

#[derive(Debug)]
pub enum ElementUse {
    Local(ElementDeclaration),
    /// With the prefix that Daffodil writes for it.
    Reference(Reference, AnnotationPoint, Option<Arc<str>>),
}

#[derive(Debug)]
pub enum Particle {
    Element(ElementUse, Occurs),
    Group(GroupUse),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurs {
    pub min: u64,
    /// `None` is unbounded.
    pub max: Option<u64>,
}

impl Occurs {
    pub const ONCE: Occurs = Occurs { min: 1, max: Some(1) };
}

/// The definitions of one kind, in the order of reading.
pub struct Table<T> {
    /// What a message calls the kind.
    noun: &'static str,
    entries: Vec<(Reference, T)>,
    positions: HashMap<QName, usize>,
}

impl<T> Table<T> {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, entries: Vec::new(), positions: HashMap::new() }
    }

    pub fn define(&mut self, name: Reference, definition: T) -> Result<()> {
        if let Some(&position) = self.positions.get(&name.name) {
            let message = format!("the {} `{}` is defined twice", self.noun, name.name);
            return Err(Diagnostic::error(Code::Duplicate, name.span, message)
                .note(self.entries[position].0.span, "the other definition is here"));
        }
        self.positions.insert(name.name.clone(), self.entries.len());
        self.entries.push((name, definition));
        Ok(())
    }

    /// Lets what is defined in `namespace` be found in `former` too, unless that has its own.
    pub fn alias(&mut self, namespace: &Option<Arc<str>>, former: &str) {
        for (position, (reference, _)) in self.entries.iter().enumerate() {
            if reference.name.namespace == *namespace {
                self.positions
                    .entry(QName::new(Some(former), &reference.name.local))
                    .or_insert(position);
            }
        }
    }

    pub fn has(&self, name: &QName) -> bool {
        self.positions.contains_key(name)
    }

    pub fn get(&self, reference: &Reference) -> Result<&T> {
        match self.positions.get(&reference.name) {
            Some(&position) => Ok(&self.entries[position].1),
            None => Err(self.unknown(reference)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Reference, &T)> {
        self.entries.iter().map(|(name, definition)| (name, definition))
    }

    fn unknown(&self, Reference { name, span }: &Reference) -> Diagnostic {
        let place = describe(&name.namespace);
        let message = format!("there is no {} `{name}` in {place}", self.noun);
        let error = Diagnostic::error(Code::UnknownName, *span, message);
        let names = self.entries.iter().map(|(defined, _)| defined);
        match names.clone().find(|defined| defined.name.local == name.local) {
            Some(other) => {
                let place = describe(&other.name.namespace);
                error.note(other.span, format!("this one is in {place}; check the prefix"))
            }
            None => error.suggest(&name.local, names.map(|defined| &*defined.name.local)),
        }
    }
}
