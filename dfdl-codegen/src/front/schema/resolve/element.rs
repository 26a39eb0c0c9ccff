//! Elements, and the types that represent their lengths or their values.

use std::rc::Rc;

use super::scope::{Gathered, reference};
use super::types::ResolvedType;
use super::{Need, Resolver};
use crate::diagnostic::{Code, Diagnostic, Result, Span, Warning};
use crate::dialect::Switch;
use crate::front::property::{Binding, LengthKind, Property};
use crate::front::schema::declaration::{AnnotationPoint, ElementDeclaration, ElementUse, Occurs};
use crate::front::schema::syntax::Host;
use crate::front::schema::{Element, SimpleType, Type};
use crate::primitive::Primitive;

impl Resolver<'_> {
    pub(super) fn element_use(&mut self, used: &ElementUse, occurs: Occurs) -> Option<Rc<Element>> {
        match used {
            ElementUse::Local(declaration) => self.element(declaration, None, occurs),
            ElementUse::Reference(name, point, prefix) => {
                let declaration = self.errors.keep(self.declarations.elements.get(name))?;
                self.forbid_branch_key(&declaration.point, "a global element");
                let mut element = self.element(declaration, Some(point), occurs)?;
                if self.uses_daffodil_prefixes
                    && let Some(element) = Rc::get_mut(&mut element)
                {
                    element.prefix.clone_from(prefix);
                }
                Some(element)
            }
        }
    }

    pub(super) fn element(
        &mut self,
        declaration: &ElementDeclaration,
        reference: Option<&AnnotationPoint>,
        occurs: Occurs,
    ) -> Option<Rc<Element>> {
        let ty = self.type_use(&declaration.ty, reference.unwrap_or(&declaration.point).span);
        self.element_of_type(declaration, reference, occurs, ty)
    }

    /// Kept apart from [`Self::element`], whose frame is on the stack at every level of nesting.
    fn element_of_type(
        &mut self,
        declaration: &ElementDeclaration,
        reference: Option<&AnnotationPoint>,
        occurs: Occurs,
        ty: Option<ResolvedType>,
    ) -> Option<Rc<Element>> {
        let outermost = reference.unwrap_or(&declaration.point);
        let mut gathered = ty.as_ref().map(|ty| Gathered::clone(&ty.gathered)).unwrap_or_default();
        for point in std::iter::once(&declaration.point).chain(reference) {
            self.gather(&mut gathered, point, Host::Element);
            self.check_calculation_is_alone(point);
        }
        let (properties, statements) = self.scope(gathered, outermost.span);
        let ty = ty?.ty;
        if let Type::Complex(_) = ty {
            self.check_complex_statements(&statements);
            if declaration.default.is_some() || declaration.fixed.is_some() {
                let message = "an element of complex type cannot have `default` or `fixed`";
                self.errors.push(Diagnostic::error(
                    Code::XsdSubset,
                    declaration.point.span,
                    message,
                ));
            }
        }
        let documentation = outermost.documentation.as_ref();
        self.represented(Element {
            name: declaration.name.clone(),
            span: outermost.span,
            documentation: documentation.or(declaration.point.documentation.as_ref()).cloned(),
            prefix: match self.uses_daffodil_prefixes {
                true => declaration.daffodil_prefix.clone(),
                false => declaration.prefix.clone(),
            },
            min_occurs: occurs.min,
            max_occurs: occurs.max,
            nillable: declaration.nillable,
            default: declaration.default.clone(),
            fixed: declaration.fixed.clone(),
            ty,
            properties,
            statements,
            rep_type: None,
            prefix_type: None,
        })
    }

    /// An element with `dfdl:inputValueCalc` has no representation for other properties to describe.
    fn check_calculation_is_alone(&mut self, point: &AnnotationPoint) {
        let bindings = &point.format.bindings;
        if bindings.get(Property::InputValueCalc).is_none() {
            return;
        }
        let is_idle = |it: &Property| *it != Property::InputValueCalc && !it.is_extension();
        for (property, binding) in bindings.iter().filter(|(property, _)| is_idle(property)) {
            let message = format!("{property} has no effect beside dfdl:inputValueCalc");
            let warning = Diagnostic::warning(Warning::IgnoreDfdlProperty, binding.span, message);
            self.warn(
                warning
                    .section("17")
                    .breaching(Switch::AcceptCommonBreaches, Code::PropertyRule)
                    .into_advice(),
            );
        }
    }

    /// Fills in `rep_type` and `prefix_type`.
    fn represented(&mut self, mut element: Element) -> Option<Rc<Element>> {
        let properties = element.properties.clone();
        if properties.is_explicit(Property::InputValueCalc) {
            return Some(Rc::new(element));
        }
        let rep_type = properties.find(Property::RepType);
        if let Some(name) = rep_type.filter(|name| !name.text.trim_ascii().is_empty()) {
            if let Type::Simple(ty) = &element.ty {
                self.errors.keep(check_enumeration(ty, element.span, name))?;
                for property in [Property::Initiator, Property::Terminator] {
                    if let Some(own) = properties.find(property)
                        && properties.is_explicit(property)
                        && !own.text.is_empty()
                    {
                        let message =
                            format!("{property} is ignored: the dfdlx:repType has its own");
                        self.warn(Diagnostic::warning(
                            Warning::IgnoreDfdlProperty,
                            own.span,
                            message,
                        ));
                    }
                }
                element.rep_type = Some(self.stand_in(Property::RepType, name)?);
            } else {
                let message = "dfdlx:repType is ignored on an element of complex type";
                self.warn(Diagnostic::warning(Warning::IgnoreDfdlProperty, element.span, message));
            }
        }
        let length_kind = properties.find(Property::LengthKind).map(Binding::keyword);
        if length_kind == Some(Ok(LengthKind::Prefixed))
            && let Some(name) = properties.find(Property::PrefixLengthType)
        {
            element.prefix_type = Some(self.stand_in(Property::PrefixLengthType, name)?);
        }
        Some(Rc::new(element))
    }

    /// An element of the integer type that a property names, with only that type's annotations.
    fn stand_in(&mut self, property: Property, binding: &Binding) -> Option<Rc<Element>> {
        let name = self.errors.keep(reference(binding))?;
        let definition =
            self.declarations.types.get(&name).map_err(|error| error.property(property));
        let definition = self.errors.keep(definition)?;
        let resolved = self.type_definition(definition, name.span)?;
        let found = match &resolved.ty {
            Type::Simple(simple) if simple.primitive.is_integer() => None,
            Type::Simple(simple) => Some(simple.primitive.to_string()),
            Type::Complex(_) => Some("complex".to_owned()),
        };
        if let Some(found) = found {
            let name = &name.name;
            let message = format!("{property} must name an integer type, but `{name}` is {found}");
            return self.fail(binding.error(message));
        }
        let cycle = || {
            let message = format!("{property} leads back to the type `{}`", name.name);
            Diagnostic::error(Code::Recursion, name.span, message).property(property)
        };
        let resolve = |this: &mut Self| {
            let span = definition.point.span;
            let (properties, statements) = this.scope(Gathered::clone(&resolved.gathered), span);
            this.represented(Element {
                name: name.name.clone(),
                span,
                documentation: None,
                prefix: None,
                min_occurs: 1,
                max_occurs: Some(1),
                nillable: false,
                default: None,
                fixed: None,
                ty: resolved.ty,
                properties,
                statements,
                rep_type: None,
                prefix_type: None,
            })
        };
        let need = Need { span: name.span, cycle: &cycle };
        self.once(|this| &mut this.stand_ins, definition, need, resolve)
    }
}

/// Checks that an element with `dfdlx:repType` is a string, with integers for each of its values.
fn check_enumeration(ty: &SimpleType, element: Span, rep_type: &Binding) -> Result<()> {
    let enumerations = ty.enumerations();
    if ty.primitive != Primitive::String || enumerations.is_empty() {
        let message = "dfdlx:repType needs a restriction of xs:string with enumeration facets";
        return Err(rep_type.error(message).note(element, "it applies to this element"));
    }
    let mut ranges = Vec::new();
    for enumeration in enumerations {
        if enumeration.rep_ranges.is_empty() {
            let message = "this value has no dfdlx:repValues or dfdlx:repValueRanges, as others do";
            return Err(Diagnostic::error(Code::Facet, enumeration.span, message));
        }
        ranges.extend(enumeration.rep_ranges.iter().map(|range| (range, enumeration)));
    }
    ranges.sort_by_key(|(range, _)| *range);
    let mut highest = None;
    for (&(low, high), enumeration) in ranges {
        match highest {
            Some((end, other)) if low <= end && other != enumeration.span => {
                let message =
                    format!("dfdlx:repValues or dfdlx:repValueRanges give {low} two values");
                return Err(Diagnostic::error(Code::Facet, enumeration.span, message)
                    .note(other, "this is the other"));
            }
            Some((end, _)) if high <= end => {}
            _ => highest = Some((high, enumeration.span)),
        }
    }
    Ok(())
}
