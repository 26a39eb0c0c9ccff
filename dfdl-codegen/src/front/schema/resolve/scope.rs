//! Property scoping (section 8.1).

use std::rc::Rc;

use super::{Need, Resolver};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::dialect::Switch;
use crate::front::property::{Binding, Bindings, Properties, Property};
use crate::front::schema::declaration::{AnnotationPoint, Declarations, Format, Reference};
use crate::front::schema::syntax::Host;
use crate::front::schema::{QName, Statement};

/// The annotations of a chain of components, gathered from the innermost outwards.
#[derive(Clone, Default)]
pub struct Gathered {
    pub explicit: Bindings,
    defaults: Vec<Rc<Bindings>>,
    pub statements: Vec<Statement>,
}

impl<'a> Resolver<'a> {
    /// Adds the annotations of the next component outwards (section 8.1.4).
    pub(super) fn gather(&mut self, gathered: &mut Gathered, point: &AnnotationPoint, host: Host) {
        for (property, binding) in self.explicit(&point.format).iter() {
            let Some(inner) = gathered.explicit.insert(property, binding.clone()) else { continue };
            // A named format may hold properties for other kinds of component too.
            if host.takes(property) {
                self.errors.push(overlap(property, binding, inner, point));
            }
        }
        let format = &self.declarations.default_formats[point.document];
        if let Some(defaults) = self.shared_format(format, format.span) {
            let is_other = |known: &Rc<Bindings>| !Rc::ptr_eq(known, &defaults);
            if self.dialect.has(Switch::OuterDefaultWins) {
                gathered.defaults.retain(is_other);
                gathered.defaults.insert(0, defaults);
            } else if gathered.defaults.iter().all(is_other) {
                gathered.defaults.push(defaults);
            }
        }
        gathered.statements.extend_from_slice(&point.statements);
    }

    /// The properties and the statements of the component at `span`.
    pub(super) fn scope(&mut self, gathered: Gathered, span: Span) -> (Properties, Vec<Statement>) {
        self.check_statements(&gathered.statements);
        let properties =
            Properties::new(span, gathered.explicit, gathered.defaults, self.assumptions.clone());
        let scheme = match properties.find(Property::EscapeSchemeRef) {
            Some(name) if !name.text.trim_ascii().is_empty() => self.escape_scheme(name).map(Some),
            _ => Ok(None),
        };
        (properties.with_escape_scheme(scheme), gathered.statements)
    }

    /// A format's own bindings over those that it inherits by `dfdl:ref` (section 8.1.3).
    fn explicit(&mut self, format: &Format) -> Bindings {
        format.faults.iter().for_each(|fault| self.report(fault.clone()));
        let mut bindings = format.bindings.clone();
        if let Some(reference) = &format.base
            && !self.errors.is_full()
            && let Some(base) = self.named_format(reference, format)
            && let Some(inherited) = self.shared_format(base, reference.span)
        {
            bindings.refer_to(&inherited, |it| self.rebind_prefixes(it, &format.base_namespaces));
        }
        bindings
    }

    /// The format that the `dfdl:ref` of `user` names, as the standard or an older Daffodil finds it.
    fn named_format(&mut self, reference: &Reference, user: &Format) -> Option<&'a Format> {
        let Declarations { formats, former_formats, .. } = self.declarations;
        let error = match formats.get(reference) {
            Ok(format) => return Some(format),
            Err(error) => error,
        };
        let in_target = user.base_fallback.as_ref().map(|uri| Reference {
            name: QName::new(Some(uri), &reference.name.local),
            span: reference.span,
        });
        let found = std::iter::once(reference)
            .chain(&in_target)
            .find_map(|name| formats.get(name).or_else(|_| former_formats.get(name)).ok());
        let Some(format) = found else { return self.fail(error) };
        let error = error.note(format.span, "Daffodil 3 takes this format in its place");
        self.warn(error.tolerated(Switch::AcceptOlderDaffodil));
        Some(format)
    }

    fn shared_format(&mut self, format: &Format, span: Span) -> Option<Rc<Bindings>> {
        let cycle = || {
            let message = "dfdl:ref leads back to this format";
            Diagnostic::error(Code::Recursion, span, message).section("7.2.2")
        };
        let resolve = |this: &mut Self| Some(Rc::new(this.explicit(format)));
        self.once(|this| &mut this.formats, format, Need { span, cycle: &cycle }, resolve)
    }

    fn escape_scheme(&mut self, name: &Binding) -> Result<Properties> {
        let scheme = self.declarations.escape_schemes.get(&reference(name)?);
        let scheme = scheme.map_err(|error| error.property(Property::EscapeSchemeRef))?;
        let key = std::ptr::from_ref(scheme);
        if let Some(properties) = self.escape_schemes.get(&key) {
            return Ok(properties.clone());
        }
        let properties = Properties::new(
            scheme.span,
            self.explicit(scheme),
            Vec::new(),
            self.assumptions.clone(),
        );
        self.escape_schemes.insert(key, properties.clone());
        Ok(properties)
    }
}

/// The name that a property's value spells.
pub fn reference(binding: &Binding) -> Result<Reference> {
    let name = binding.namespaces.resolve(&binding.text, binding.span);
    let name =
        name.map_err(|error| binding.property.into_iter().fold(error, Diagnostic::property))?;
    Ok(Reference { name, span: binding.span })
}

fn overlap(
    property: Property,
    outer: &Binding,
    inner: &Binding,
    point: &AnnotationPoint,
) -> Diagnostic {
    let is_local = point.format.bindings.get(property).is_some();
    let span =
        point.format.base.as_ref().filter(|_| !is_local).map_or(outer.span, |base| base.span);
    let message = format!("{property} is set both here and on the definition that this refers to");
    Diagnostic::error(Code::PropertyConflict, span, message)
        .property(property)
        .section("8.1.4")
        .help("properties cannot overlap: only a dfdl:format can be overridden")
        .note(inner.span, "it is also set here")
}
