//! Prefixes in a named format that make sense only where the format is used.
//!
//! The standard resolves a prefix where it is written (section 8.1.3). IBM DFDL resolves it where
//! the format is referred to, and schemas that IBM publishes depend on that.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Switch;
use crate::front::property::{Binding, Property};
use crate::front::schema::{Namespaces, QName, is_ncname};

impl Resolver<'_> {
    /// Gives each prefix in `binding` that names nothing its meaning in `at_use`, if that does.
    pub(super) fn rebind_prefixes(&mut self, binding: &mut Binding, at_use: &Namespaces) {
        if !binding.text.contains(':') || !self.dialect.has(Switch::AcceptIbmBreaches) {
            return;
        }
        let text = binding.text.clone();
        for (prefix, local, is_variable) in prefixed_names(&text) {
            let names_something = |namespaces: &Namespaces| {
                let Some(uri) = namespaces.uri(prefix) else { return false };
                self.is_defined(binding, &QName::new(Some(&uri), local), is_variable)
            };
            if names_something(&binding.namespaces) || !names_something(at_use) {
                continue;
            }
            binding.namespaces = binding.namespaces.with(vec![(prefix.into(), at_use.uri(prefix))]);
            let message = format!(
                "`{prefix}:{local}` names nothing here, so its prefix is resolved where the format is used"
            );
            let error =
                Diagnostic::error(Code::UnknownName, binding.span, message).section("8.1.3");
            self.warn(error.tolerated(Switch::AcceptIbmBreaches));
        }
    }

    /// Elements and functions are not known yet, so any of their names counts as defined.
    fn is_defined(&self, binding: &Binding, name: &QName, is_variable: bool) -> bool {
        let declarations = self.declarations;
        match binding.property {
            Some(Property::EscapeSchemeRef) => declarations.escape_schemes.has(name),
            Some(Property::PrefixLengthType | Property::RepType) => declarations.types.has(name),
            Some(Property::Layer) => true,
            _ if is_variable => declarations.variables.has(name),
            _ => binding.expression().is_some(),
        }
    }
}

/// The prefix and the local part of each name in `text`, and whether a `$` comes before it.
fn prefixed_names(text: &str) -> impl Iterator<Item = (&str, &str, bool)> {
    let ends_name = |c: char| !c.is_alphanumeric() && !"_-.:$".contains(c);
    text.split(ends_name).filter_map(|word| {
        let name = word.strip_prefix('$').unwrap_or(word);
        let (prefix, local) = name.split_once(':')?;
        (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local, name != word))
    })
}
