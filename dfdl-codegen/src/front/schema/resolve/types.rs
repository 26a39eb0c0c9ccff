//! Simple and complex types.

use std::rc::Rc;

use super::scope::Gathered;
use super::{Need, Resolver, recursion};
use crate::diagnostic::{Code, Diagnostic, Span, Warning};
use crate::dialect::Switch;
use crate::front::schema::declaration::{GroupUse, TypeContent, TypeDefinition, TypeUse};
use crate::front::schema::namespace::XSD;
use crate::front::schema::syntax::Host;
use crate::front::schema::{ComplexType, Facets, SimpleType, Type};
use crate::primitive::Primitive;

/// A type, with the annotations that it hands to an element.
#[derive(Clone)]
pub struct ResolvedType {
    pub ty: Type,
    pub gathered: Rc<Gathered>,
}

impl Resolver<'_> {
    /// The type that the component at `span` has or derives from.
    pub(super) fn type_use(&mut self, used: &TypeUse, span: Span) -> Option<ResolvedType> {
        match used {
            TypeUse::Named(reference) if reference.name.is_in(XSD) => {
                let primitive = self.errors.keep(reference.built_in_type())?;
                Some(self.built_in(primitive))
            }
            TypeUse::Anonymous(definition) => self.type_definition(definition, span),
            TypeUse::Named(reference) => {
                let definition = self.declarations.types.get(reference).map_err(|error| {
                    match Primitive::from_local_name(&reference.name.local) {
                        Some(primitive) => error.help(format!("did you mean `{primitive}`?")),
                        None => error,
                    }
                });
                let definition = self.errors.keep(definition)?;
                self.type_definition(definition, reference.span)
            }
            TypeUse::Missing => self.fail(
                Diagnostic::error(Code::XsdSubset, span, "this element has no type")
                    .section("5.2")
                    .help("give it a `type`, an xs:simpleType or an xs:complexType"),
            ),
        }
    }

    pub(super) fn type_definition(
        &mut self,
        definition: &TypeDefinition,
        span: Span,
    ) -> Option<ResolvedType> {
        let cycle = || match &definition.name {
            Some(name) => recursion(span, &format!("the type `{name}`")),
            None => recursion(span, "this element"),
        };
        let resolve = |this: &mut Self| match &definition.content {
            TypeContent::Complex(group) => this.complex_type(definition, group.as_deref()),
            TypeContent::Restriction { base, facets } => this.restriction(definition, base, facets),
            TypeContent::Union(members) => this.union(definition, members),
        };
        self.once(|this| &mut this.types, definition, Need { span, cycle: &cycle }, resolve)
    }

    fn built_in(&mut self, primitive: Primitive) -> ResolvedType {
        let resolved = self.built_in.entry(primitive).or_insert_with(|| {
            let ty = SimpleType {
                name: None,
                span: Span::NONE,
                documentation: None,
                primitive,
                restrictions: Vec::new(),
                union: Vec::new(),
            };
            ResolvedType { ty: Type::Simple(Rc::new(ty)), gathered: Rc::default() }
        });
        resolved.clone()
    }

    fn complex_type(
        &mut self,
        definition: &TypeDefinition,
        group: Option<&GroupUse>,
    ) -> Option<ResolvedType> {
        let span = definition.point.span;
        let Some(group) = group else {
            let message = "a complex type must hold a sequence, a choice or a group reference";
            return self.fail(Diagnostic::error(Code::XsdSubset, span, message).section("14.1"));
        };
        if let GroupUse::Local(group) = group {
            self.check_whole_content(group, "a complex type");
            self.check_not_empty(group);
        }
        let ty = ComplexType {
            name: definition.name.clone(),
            span,
            documentation: definition.point.documentation.clone(),
            group: self.group(group)?,
        };
        Some(ResolvedType { ty: Type::Complex(Rc::new(ty)), gathered: Rc::default() })
    }

    fn restriction(
        &mut self,
        definition: &TypeDefinition,
        base: &TypeUse,
        facets: &Facets,
    ) -> Option<ResolvedType> {
        let (base, gathered) = self.simple_use(base, definition.point.span)?;
        let restrictions = std::iter::once(facets).chain(&base.restrictions).cloned().collect();
        let gathered = Gathered::clone(&gathered);
        Some(self.simple_type(
            definition,
            gathered,
            base.primitive,
            restrictions,
            base.union.clone(),
        ))
    }

    fn union(&mut self, definition: &TypeDefinition, members: &[TypeUse]) -> Option<ResolvedType> {
        let span = definition.point.span;
        let mut union: Vec<Rc<SimpleType>> = Vec::new();
        for member in members {
            let (member, gathered) = self.simple_use(member, span)?;
            if gathered.explicit.iter().next().is_some() || !gathered.statements.is_empty() {
                let message = "the DFDL annotations of a union's member types are ignored";
                let warning = Diagnostic::warning(Warning::IgnoreDfdlProperty, span, message);
                self.warn(
                    warning
                        .section("5.2")
                        .breaching(Switch::AcceptCommonBreaches, Code::Annotation),
                );
            }
            if let Some(first) = union.first().filter(|first| first.primitive != member.primitive) {
                let message = format!(
                    "the members of a union must derive from one built-in type, not from {} and {}",
                    first.primitive, member.primitive
                );
                self.errors.push(Diagnostic::error(Code::XsdSubset, span, message).section("5.2"));
            }
            union.push(member);
        }
        let primitive = union.first()?.primitive;
        Some(self.simple_type(definition, Gathered::default(), primitive, Vec::new(), union))
    }

    fn simple_use(&mut self, used: &TypeUse, span: Span) -> Option<(Rc<SimpleType>, Rc<Gathered>)> {
        match self.type_use(used, span)? {
            ResolvedType { ty: Type::Simple(simple), gathered } => Some((simple, gathered)),
            ResolvedType { ty: Type::Complex(complex), .. } => self.fail(
                Diagnostic::error(
                    Code::XsdSubset,
                    span,
                    "a simple type cannot derive from a complex one",
                )
                .note(complex.span, "this is the complex type"),
            ),
        }
    }

    fn simple_type(
        &mut self,
        definition: &TypeDefinition,
        mut gathered: Gathered,
        primitive: Primitive,
        restrictions: Vec<Facets>,
        union: Vec<Rc<SimpleType>>,
    ) -> ResolvedType {
        let TypeDefinition { name, point, .. } = definition;
        self.gather(&mut gathered, point, Host::SimpleType);
        let (name, documentation) = (name.clone(), point.documentation.clone());
        let ty =
            SimpleType { name, span: point.span, documentation, primitive, restrictions, union };
        ResolvedType { ty: Type::Simple(Rc::new(ty)), gathered: Rc::new(gathered) }
    }
}
