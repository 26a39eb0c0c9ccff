//! The properties in scope at a component (section 8).

use std::rc::Rc;

use super::{Assumptions, Binding, Keyword, Property};
use crate::diagnostic::{Code, Diagnostic, Result, Span};

/// At most one binding for each property.
#[derive(Clone, Debug, Default)]
pub struct Bindings(Vec<(Property, Binding)>);

impl Bindings {
    pub fn get(&self, property: Property) -> Option<&Binding> {
        self.position(property).ok().map(|index| &self.0[index].1)
    }

    /// Adds a binding, unless the property has one: that one stays, and is returned.
    pub fn insert(&mut self, property: Property, binding: Binding) -> Option<&Binding> {
        match self.position(property) {
            Ok(index) => Some(&self.0[index].1),
            Err(index) => {
                self.0.insert(index, (property, binding));
                None
            }
        }
    }

    /// Adds those bindings of `base` whose properties have none here.
    pub fn inherit(&mut self, base: &Bindings) {
        for (property, binding) in base.iter() {
            self.insert(property, binding.clone());
        }
    }

    /// Likewise, for the bindings of a named format. `adapt` may change each one that is added.
    pub fn refer_to(&mut self, format: &Bindings, mut adapt: impl FnMut(&mut Binding)) {
        for (property, binding) in format.iter() {
            if let Err(index) = self.position(property) {
                let mut shared = Binding { is_shared: true, ..binding.clone() };
                adapt(&mut shared);
                self.0.insert(index, (property, shared));
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Property, &Binding)> {
        self.0.iter().map(|(property, binding)| (*property, binding))
    }

    fn position(&self, property: Property) -> std::result::Result<usize, usize> {
        self.0.binary_search_by_key(&property, |entry| entry.0)
    }
}

/// The properties of one component. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Properties(Rc<Scope>);

#[derive(Clone, Debug)]
struct Scope {
    span: Span,
    explicit: Bindings,
    /// The default formats that apply, strongest first. They are shared, never merged.
    defaults: Vec<Rc<Bindings>>,
    /// A bad reference is an error only for a component that needs an escape scheme.
    escape_scheme: Result<Option<Properties>>,
    assumptions: Rc<Assumptions>,
}

impl Properties {
    /// The properties of the component at `span`. The strongest of `defaults` comes first.
    pub fn new(
        span: Span,
        explicit: Bindings,
        defaults: Vec<Rc<Bindings>>,
        assumptions: Rc<Assumptions>,
    ) -> Self {
        Self(Rc::new(Scope { span, explicit, defaults, escape_scheme: Ok(None), assumptions }))
    }

    /// Explicit properties that are written in no schema.
    #[cfg(test)]
    pub fn from_pairs(pairs: &[(Property, &str)]) -> Self {
        let mut explicit = Bindings::default();
        // Later pairs win, so that a test can append to a common list.
        for &(property, text) in pairs.iter().rev() {
            explicit.insert(property, Binding::synthetic(Some(property), text));
        }
        Self::new(Span::NONE, explicit, Vec::new(), Rc::default())
    }

    /// Records what `dfdl:escapeSchemeRef` leads to.
    pub fn with_escape_scheme(mut self, scheme: Result<Option<Properties>>) -> Self {
        Rc::make_mut(&mut self.0).escape_scheme = scheme;
        self
    }

    pub fn find(&self, property: Property) -> Option<&Binding> {
        let default = || self.0.defaults.iter().find_map(|format| format.get(property));
        self.0.explicit.get(property).or_else(default)
    }

    /// Whether the property is bound, and not by a default `dfdl:format`.
    pub fn is_explicit(&self, property: Property) -> bool {
        self.0.explicit.get(property).is_some()
    }

    /// The binding of a property that the component cannot do without, or what the dialect
    /// assumes in its place.
    pub fn require(&self, property: Property) -> Result<&Binding> {
        let binding = self.select(property)?;
        binding.check_syntax().map(|()| binding)
    }

    fn select(&self, property: Property) -> Result<&Binding> {
        let Scope { span, explicit, defaults, assumptions, .. } = &*self.0;
        if let Some(binding) = explicit.get(property) {
            return Ok(binding);
        }
        let mut candidates = defaults.iter().filter_map(|format| format.get(property));
        let Some(used) = candidates.next() else {
            let assumed = assumptions.assume(property, *span);
            return assumed.map_or_else(|| self.require_defined(property), Ok);
        };
        if let Some(outermost) = candidates.next_back().filter(|it| it.text != used.text) {
            assumptions.prefer_inner(property, *span, [used, outermost]);
        }
        Ok(used)
    }

    /// The binding of a property for which nothing may be assumed.
    pub fn require_defined(&self, property: Property) -> Result<&Binding> {
        self.find(property).ok_or_else(|| {
            let message = format!("{property} is needed here, but is not defined");
            Diagnostic::error(Code::MissingProperty, self.span(), message)
                .property(property)
                .help("DFDL has no built-in defaults: set it here or in the schema's dfdl:format")
        })
    }

    /// The value of a required enumerated property.
    pub fn keyword<E: Keyword>(&self, property: Property) -> Result<E> {
        self.require(property)?.keyword()
    }

    /// The value of a required property that is `yes` or `no`.
    pub fn flag(&self, property: Property) -> Result<bool> {
        self.keyword(property)
    }

    /// The value of a required property that is a non-negative integer.
    pub fn number(&self, property: Property) -> Result<u64> {
        self.require(property)?.number()
    }

    /// A broken rule, shown at the property's value if it has one, else at the component.
    pub fn error(&self, property: Property, message: impl Into<String>) -> Diagnostic {
        let span = self.find(property).map_or(Span::NONE, |binding| binding.span).or(self.span());
        let error = Diagnostic::error(Code::PropertyRule, span, message).property(property);
        match self.0.explicit.get(property) {
            _ if span == self.span() => error,
            Some(binding) if binding.is_shared => {
                error.note(self.span(), "the format applies to this component")
            }
            Some(_) => error,
            None => error.note(self.span(), "the default applies to this component"),
        }
    }

    /// The properties of the `dfdl:escapeScheme` that `dfdl:escapeSchemeRef` names; `None` for "".
    pub fn escape_scheme(&self) -> Result<Option<Properties>> {
        self.require(Property::EscapeSchemeRef)?;
        self.0.escape_scheme.clone()
    }

    /// The place of the component.
    pub fn span(&self) -> Span {
        self.0.span
    }
}
