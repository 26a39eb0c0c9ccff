//! Keeps large schemas cheap for rustc: shared helpers, and calls in place of inlined steps.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use crate::emit::block::Block;
use crate::expr::{Expr, emit_str};
use crate::plan::{Charset, Content, Plan, Representation, Term};

/// With more elements than this, no function is inlined, as rustc slows down on large ones.
const MAX_INLINED_ELEMENTS: usize = 600;

/// Each inlined text field costs rustc about a tenth of a second.
const MAX_INLINED_TEXTS: usize = 64;

/// What is worth inlining in a plan.
#[derive(Clone, Copy)]
pub struct Inlining {
    pub functions: bool,
    text_steps: bool,
}

impl Inlining {
    pub fn of(plan: &Plan) -> Self {
        fn gather<'p>(term: &'p Term, all: &mut Vec<&'p Representation>) {
            match term {
                Term::Element(element) => all.extend(element.representation()),
                Term::Group(group) => group.terms().iter().for_each(|term| gather(term, all)),
            }
        }
        let mut all = Vec::new();
        plan.frames.iter().for_each(|frame| gather(&frame.body, &mut all));
        let functions = all.len() <= MAX_INLINED_ELEMENTS;
        all.retain(|it| matches!(it.content, Content::Text(_)));
        // A computed encoding leaves nothing to fold.
        let is_constant =
            all.iter().all(|it| matches!(it.framing.charset, Some(Charset::Constant(_))));
        Self { functions, text_steps: functions && is_constant && all.len() <= MAX_INLINED_TEXTS }
    }
}

impl Emitter<'_> {
    /// The name of a step that the runtime has in an inlined and an outlined form.
    pub fn step(&self, name: &str) -> Ident {
        format_ident!("{}{name}", if self.inlining.text_steps { "" } else { "call_" })
    }

    /// Emits an expression, and tells whether it reads global variables and nothing else.
    fn reading_globals(
        &mut self,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> (TokenStream, bool) {
        let outer = std::mem::take(&mut self.f.reads_locals);
        let (value, uses) = self.tracking(emit);
        let is_global = !self.f.reads_locals && !uses.touched.is_empty();
        self.f.reads_locals |= outer;
        (value, is_global)
    }

    /// The function known by `key`. `tail` gives its result and its body.
    fn helper(
        &mut self,
        name: &str,
        key: String,
        tail: impl FnOnce(&mut Self) -> TokenStream,
        parameters: TokenStream,
    ) -> Ident {
        if let Some(name) = self.helpers.get(&key) {
            return name.clone();
        }
        let (name, tail) = (self.function_name(name), tail(self));
        let state =
            if self.parses() { quote!(p: &rt::Parser<'_>) } else { quote!(u: &rt::Unparser<'_>) };
        self.items.push(quote!(fn #name(#state, vars: &Vars #parameters) #tail));
        self.helpers.insert(key, name.clone());
        name
    }

    /// A computed property of type `ty`. If it reads only global variables, it is a call of a function
    /// that all its uses share.
    pub fn property(
        &mut self,
        name: &str,
        ty: TokenStream,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let (value, is_global) = self.reading_globals(emit);
        if !is_global {
            return value;
        }
        let (state, body) = (self.state(), Block::of(value).result().contents());
        let tail = |_: &mut Self| quote!(-> Result<#ty, rt::Fault> { #body });
        let name = self.helper(name, body.to_string(), tail, quote!());
        quote!(#name(#state, vars)?)
    }

    /// Likewise for a delimiter, which that function keeps for as long as its text stays the same.
    pub fn computed_delimiter(
        &mut self,
        text: &Expr,
        charset: &TokenStream,
        ignore_case: bool,
    ) -> TokenStream {
        let (text, is_global) = self.reading_globals(|this| emit_str(text, this));
        if !is_global {
            return quote!(rt::Delimiter::parse(#text, #charset, #ignore_case)?);
        }
        let tail = |this: &mut Self| {
            let cache = this.delimiter_cache();
            quote!(-> Result<rt::Delimiter, rt::Fault> { vars.#cache.get(#text, charset, #ignore_case) })
        };
        let name = self.helper(
            "delimiter",
            format!("{text} {ignore_case}"),
            tail,
            quote!(, charset: rt::Charset),
        );
        let state = self.state();
        quote!(#name(#state, vars, #charset)?)
    }
}
