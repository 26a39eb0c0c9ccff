//! Property scoping (section 8.1).

use std::rc::Rc;

use super::{Need, Resolver};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::property::{Binding, Bindings, Properties, Property};
use crate::schema::Statement;
use crate::schema::declaration::{AnnotationPoint, Format, Reference};
use crate::schema::syntax::Host;

/// The annotations of a chain of components, gathered from the innermost outwards.
#[derive(Clone, Default)]
pub struct Gathered {
    pub explicit: Bindings,
    defaults: Vec<Rc<Bindings>>,
    pub statements: Vec<Statement>,
}

impl Resolver<'_> {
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
        if let Some(defaults) = self.shared_format(format, format.span)
            && !gathered.defaults.iter().any(|known| Rc::ptr_eq(known, &defaults))
        {
            gathered.defaults.push(defaults);
        }
        gathered.statements.extend_from_slice(&point.statements);
    }

    /// The properties and the statements of the component at `span`.
    pub(super) fn scope(&mut self, gathered: Gathered, span: Span) -> (Properties, Vec<Statement>) {
        self.check_statements(&gathered.statements);
        let properties = Properties::new(span, gathered.explicit, gathered.defaults);
        let scheme = match properties.find(Property::EscapeSchemeRef) {
            Some(name) if !name.text.trim_ascii().is_empty() => self.escape_scheme(name).map(Some),
            _ => Ok(None),
        };
        (properties.with_escape_scheme(scheme), gathered.statements)
    }

    /// A format's own bindings over those that it inherits by `dfdl:ref` (section 8.1.3).
    fn explicit(&mut self, format: &Format) -> Bindings {
        self.errors.extend(format.faults.iter().cloned());
        let mut bindings = format.bindings.clone();
        if let Some(reference) = &format.base
            && !self.errors.is_full()
            && let Some(base) = self.errors.keep(self.declarations.formats.get(reference))
            && let Some(inherited) = self.shared_format(base, reference.span)
        {
            bindings.refer_to(&inherited);
        }
        bindings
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
        let properties = Properties::new(scheme.span, self.explicit(scheme), Vec::new());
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
