//! The functions of frames, and the calls of them.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::scope::ScopeLevel;
use super::{Emitter, Function, Import, Uses, framing, variables};
use crate::names::unraw;
use crate::plan::FrameId;

/// A root of up to this many tokens is inlined whole into its caller, where the parser or the
/// unparser can then be kept in registers.
const SMALL_TOKENS: usize = 6000;

pub struct Signature {
    name: Ident,
    imports: Vec<Import>,
    uses: Uses,
    /// The scope that it was emitted for, if that is not a parameter.
    assumed_scope: Option<ScopeLevel>,
    size: Size,
}

/// How much code a function would be with all its calls inlined.
#[derive(Default)]
pub struct Size {
    tokens: usize,
    /// The items that make it up, while it is small.
    items: BTreeSet<usize>,
}

impl Size {
    fn is_small(&self) -> bool {
        self.tokens <= SMALL_TOKENS
    }

    fn add_callee(&mut self, callee: &Self) {
        self.tokens = self.tokens.saturating_add(callee.tokens);
        if self.is_small() {
            self.items.extend(&callee.items);
        }
    }

    fn add_code(&mut self, code: &TokenStream) {
        for tree in code.clone() {
            match tree {
                _ if !self.is_small() => return,
                TokenTree::Group(group) => self.add_code(&group.stream()),
                _ => self.tokens += 1,
            }
        }
    }
}

fn inlining(is_always: bool) -> TokenStream {
    if is_always {
        quote!(#[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        quote!(#[inline])
    }
}

impl Emitter<'_> {
    /// A call of a frame's function, with `arguments` after the parser or the unparser.
    pub fn call(&mut self, id: FrameId, arguments: TokenStream) -> TokenStream {
        let signature = self.signature(id);
        let Signature { name, imports, uses, assumed_scope, size } = &*signature;
        let mut arguments = vec![self.state(), arguments];
        for &import in imports {
            let place = self.import(import);
            arguments.push(if matches!(import, Import::Index(_)) {
                place.copied()
            } else {
                place.borrowed()
            });
        }
        arguments.extend(uses.occurs_index.then(|| self.occurs_index()));
        arguments.extend(uses.scope.then(|| self.scope()).filter(|_| assumed_scope.is_none()));
        arguments.extend((!uses.touched.is_empty()).then(|| quote!(vars)));
        arguments.retain(|argument| !argument.is_empty());
        self.f.uses.absorb(uses);
        self.f.size.add_callee(size);
        quote!(#name(#(#arguments),*))
    }

    /// Tells the parser or the unparser that it enters a frame, if an error could not tell whence.
    pub fn enter(&self, id: FrameId) -> TokenStream {
        let state = self.state();
        self.sites
            .shared(self.plan[id].shape)
            .map(|shared| quote!(#state.enter(#shared);))
            .unwrap_or_default()
    }

    /// A frame has at most two functions: one for the scope of its first use, if that is constant,
    /// and one for any scope.
    fn signature(&mut self, id: FrameId) -> Rc<Signature> {
        let (scope, known) = (self.known_scope(), self.signatures.get(&id));
        let serves = |it: &&Rc<Signature>| {
            !it.uses.scope || it.assumed_scope.is_none() || it.assumed_scope == scope
        };
        if let Some(signature) = known.into_iter().flatten().find(serves) {
            return signature.clone();
        }
        let signature = Rc::new(self.define(id, scope.filter(|_| known.is_none())));
        self.signatures.entry(id).or_default().push(signature.clone());
        signature
    }

    fn define(&mut self, id: FrameId, assumed_scope: Option<ScopeLevel>) -> Signature {
        let frame = &self.plan[id];
        let shape = &self.shapes[frame.shape];
        let name = self.function_name(&unraw(&shape.type_name));
        let caller = std::mem::replace(&mut self.f, Function::new(frame.shape));
        self.f.scopes.extend(assumed_scope.clone());
        let body = if self.parses() { self.parse_frame(frame) } else { self.unparse_frame(frame) };
        let Function { imports, uses, mut size, .. } = std::mem::replace(&mut self.f, caller);
        let mut parameters: Vec<_> = imports
            .iter()
            .map(|(&import, name)| {
                let ty = self.import_type(import);
                quote!(#name: #ty)
            })
            .collect();
        parameters.extend(uses.occurs_index.then(|| quote!(occurs_index: usize)));
        parameters
            .extend((uses.scope && assumed_scope.is_none()).then(|| quote!(scope: &rt::Scope<'_>)));
        parameters.extend((!uses.touched.is_empty()).then(|| quote!(vars: &mut Vars)));
        let head = if self.parses() {
            self.parse_head(frame, &name, &parameters)
        } else {
            self.unparse_head(frame, &name, &parameters)
        };
        size.add_code(&body);
        size.items.insert(self.items.len());
        self.items.push(quote!(#head { #body }));
        Signature { name, imports: imports.into_keys().collect(), uses, assumed_scope, size }
    }

    /// The body of a trait's method for one root. `body` is that of its document.
    pub fn document(
        &mut self,
        id: FrameId,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.f = Function::new(self.plan[id].shape);
        self.f.scopes.push(ScopeLevel::Empty);
        let body = body(self);
        let state = self.state();
        let has_variables =
            !self.f.uses.touched.is_empty() || self.plan.variables.iter().any(variables::is_eager);
        self.variables.is_needed |= has_variables;
        let variables = has_variables.then(|| quote!(let vars = &mut Vars::new(#state, options)?;));
        let order = match self.plan.bit_orders[..] {
            [order] if order != Default::default() => {
                let order = framing::bit_order(order);
                quote!(#state.bit_order = #order;)
            }
            _ => TokenStream::new(),
        };
        let fill = (!self.parses() && self.plan.conventions.fills_from_low_bits)
            .then(|| quote!(u.fills_from_low_bits = true;));
        quote!(#variables #order #fill #body)
    }

    /// The attribute for the method whose body [`Self::document`] has just given.
    pub fn root_inlining(&mut self) -> TokenStream {
        let size = &self.f.size;
        self.inlined.extend(size.items.iter().filter(|_| size.is_small()));
        inlining(size.is_small())
    }

    /// All that has been emitted, callers first.
    pub fn finish(&mut self) -> TokenStream {
        let (variables, shadows) = (self.variables_type(), self.shadow_types());
        let items = self.items.iter().enumerate().rev().map(|(index, item)| {
            let is_always = self.inlined.contains(&index);
            let inline = if !self.inlining.functions && !is_always {
                quote!(#[inline(never)])
            } else {
                inlining(is_always)
            };
            quote!(#inline #item)
        });
        quote!(#(#items)* #variables #shadows)
    }
}
