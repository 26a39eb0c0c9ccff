//! The delimiters in scope: a constant where they are known, and otherwise a variable.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Emitter;
use crate::expr::Emit;

#[derive(Clone, PartialEq)]
pub enum ScopeLevel {
    /// No delimiter ends content here, whatever the function's caller has in scope.
    Empty,
    /// The function's caller is known to have this constant in scope, or else nothing.
    Inherited(Option<Ident>),
    Constant(Ident),
    Named {
        name: Ident,
        is_used: bool,
    },
}

impl Emitter<'_> {
    /// What a function called here could take for granted.
    pub(super) fn known_scope(&self) -> Option<ScopeLevel> {
        match self.f.scopes.last()? {
            ScopeLevel::Empty => Some(ScopeLevel::Inherited(None)),
            ScopeLevel::Constant(name) => Some(ScopeLevel::Inherited(Some(name.clone()))),
            ScopeLevel::Named { .. } => None,
            inherited => Some(inherited.clone()),
        }
    }

    /// The `&rt::Scope` of the delimiters that can end content here.
    pub fn scope(&mut self) -> TokenStream {
        self.f.uses.scope |= !self.f.scopes.contains(&ScopeLevel::Empty);
        match self.f.scopes.last_mut() {
            Some(ScopeLevel::Empty | ScopeLevel::Inherited(None)) => quote!(&rt::Scope::EMPTY),
            Some(ScopeLevel::Constant(name) | ScopeLevel::Inherited(Some(name))) => {
                name.to_token_stream()
            }
            Some(ScopeLevel::Named { name, is_used }) => {
                *is_used = true;
                name.to_token_stream()
            }
            None => quote!(scope),
        }
    }

    /// Emits with one more delimiter in scope. The statement that declares the scope comes first,
    /// and is empty if none is needed.
    pub fn with_delimiter<T>(
        &mut self,
        delimiter: Option<&TokenStream>,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, T) {
        let Some(delimiter) = delimiter else { return (TokenStream::new(), emit(self)) };
        let known = match self.known_scope() {
            Some(ScopeLevel::Inherited(Some(name))) => Some(quote!(#name)),
            known => known.map(|_| quote!(rt::Scope::EMPTY)),
        };
        let level = match &known {
            Some(outer) if self.shared.is_constant(delimiter) => {
                let value = quote!(&#outer.with(#delimiter));
                ScopeLevel::Constant(self.constant("SCOPE", quote!(&rt::Scope<'static>), value))
            }
            _ => ScopeLevel::Named { name: self.f.fresh("delimiters"), is_used: false },
        };
        self.f.scopes.push(level);
        let emitted = emit(self);
        let Some(ScopeLevel::Named { name, is_used: true }) = self.f.scopes.pop() else {
            return (TokenStream::new(), emitted);
        };
        let outer = known.unwrap_or_else(|| self.scope());
        let with = self.step("with");
        (quote!(let #name = &#outer.#with(#delimiter);), emitted)
    }

    /// Emits the content of a box, which no outer delimiter ends (section 12.3.2.1).
    pub fn without_delimiters<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        self.f.scopes.push(ScopeLevel::Empty);
        let emitted = emit(self);
        self.f.scopes.pop();
        emitted
    }
}
