//! Keeps large schemas cheap for rustc: shared helpers, and calls in place of inlined steps.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use crate::emit::block::Block;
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

    /// A computed property of type `ty`. If it reads only global variables, it is a call of a function
    /// that all its uses share. It may use `charset`, which stands for the one given.
    pub fn property(
        &mut self,
        name: &str,
        ty: TokenStream,
        charset: Option<&TokenStream>,
        emit: impl FnOnce(&mut Self, &TokenStream) -> TokenStream,
    ) -> TokenStream {
        let outer = std::mem::take(&mut self.f.reads_locals);
        let (value, uses) = self.tracking(|this| emit(this, &quote!(charset)));
        let reads_locals = self.f.reads_locals;
        self.f.reads_locals |= outer;
        if reads_locals || uses.touched.is_empty() {
            return charset
                .map_or(value.clone(), |charset| quote!({ let charset = #charset; #value }));
        }
        let (state, body) = (self.state(), Block::of(value).result().contents());
        let key = format!("{ty} {body}");
        if !self.helpers.contains_key(&key) {
            let name = self.function_name(name);
            let state_type = if self.parses() { quote!(Parser) } else { quote!(Unparser) };
            let charset = charset.map(|_| quote!(, charset: rt::Charset));
            self.items.push(quote! {
                fn #name(#state: &rt::#state_type<'_>, vars: &Vars #charset) -> Result<#ty, rt::Fault> { #body }
            });
            self.helpers.insert(key.clone(), name);
        }
        let (name, charset) = (&self.helpers[&key], charset.into_iter());
        quote!(#name(#state, vars #(, #charset)*)?)
    }
}
