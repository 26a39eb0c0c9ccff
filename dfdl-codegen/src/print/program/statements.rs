//! Steps as statements, and the values that hold steps.

use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use crate::print::literal::integer;
use crate::print::paths::{Bound, Lifetime};
use crate::steps::{Block, Label, LoopHead, Pattern, Step, Value, flattened};

fn label(label: Label) -> TokenStream {
    match label {
        Label::Choice => quote!('choice),
        Label::Present => quote!('present),
    }
}

impl Printer<'_> {
    /// What goes between braces.
    pub(super) fn block(&mut self, block: &Block) -> TokenStream {
        let (steps, value) =
            (self.steps(&block.steps), block.value.as_ref().map(|it| self.value(it)));
        quote!(#steps #value)
    }

    /// Likewise, with a `Result` as its value.
    pub(super) fn result_block(&mut self, block: &Block) -> TokenStream {
        let steps = self.steps(&block.steps);
        let result =
            block.value.as_ref().map_or(quote!(Ok(())), |value| self.value(value).result());
        quote!(#steps #result)
    }

    /// The body of a closure that gives a `Result`.
    pub(super) fn closure_body(&mut self, block: &Block) -> TokenStream {
        let body = self.result_block(block);
        if block.steps.is_empty() { body } else { quote!({ #body }) }
    }

    pub(super) fn steps(&mut self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.step(step)).collect()
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::At(site) => {
                let (state, site) = (self.state(), self.value(site));
                quote!(#state.at(#site);)
            }
            Step::Let(local, Value::Local(other)) if self.locals.is_alias(*local, *other) => {
                quote!()
            }
            Step::Let(local, value) => {
                let (value, name) = (self.value(value), self.locals.binding(*local));
                quote!(let #name = #value;)
            }
            Step::Declare(local, value) => {
                let (value, name) = (self.value(value), self.locals.binding(*local));
                let ty = self.paths.ty(self.program.locals.ty(*local), Lifetime::Inferred);
                quote!(let #name: #ty = #value;)
            }
            Step::Bind(pattern, value) => {
                let otherwise = self.is_refutable(pattern).then(|| quote!(else { unreachable!() }));
                let (value, pattern) = (self.value(value), self.pattern(pattern));
                quote!(let #pattern = #value #otherwise;)
            }
            Step::Do(value) => {
                let is_block = matches!(
                    value,
                    Value::If(..) | Value::Match(..) | Value::Loop(..) | Value::Block(_)
                );
                let (value, end) = (self.value(value), (!is_block).then(|| quote!(;)));
                quote!(#value #end)
            }
            Step::Store(place, value) => {
                let (place, value) = (self.value(place), self.value(value));
                quote!(#place = #value;)
            }
            Step::Forget(id) => self.forget(*id),
            Step::Labelled(name, steps) => {
                let (name, steps) = (label(*name), self.steps(steps));
                quote!(#name: { #steps })
            }
            Step::Leave(name) => {
                let name = label(*name);
                quote!(break #name;)
            }
            Step::Break(value) => {
                let value = value.as_ref().map(|value| self.value(value));
                quote!(break #value;)
            }
            Step::Fail(fault) => {
                let fault = self.value(fault);
                quote!(return Err(#fault);)
            }
            Step::Part(_, steps) => self.steps(steps),
            Step::Seek(_) | Step::Branches(_) => {
                unreachable!("searches are expanded before printing")
            }
        }
    }

    pub(super) fn conditional(
        &mut self,
        condition: TokenStream,
        [then, otherwise]: [&Block; 2],
    ) -> TokenStream {
        let then = self.block(then);
        let otherwise = match (&flattened(&otherwise.steps)[..], &otherwise.value) {
            ([], None) => None,
            ([], Some(chained @ Value::If(..))) | ([Step::Do(chained @ Value::If(..))], None) => {
                let chained = self.value(chained);
                Some(quote!(else #chained))
            }
            _ => {
                let otherwise = self.block(otherwise);
                Some(quote!(else { #otherwise }))
            }
        };
        quote!(if #condition { #then } #otherwise)
    }

    pub(super) fn matching(&mut self, subject: &Value, arms: &[(Pattern, Block)]) -> TokenStream {
        let subject = self.value(subject);
        if let [
            (pattern @ (Pattern::Some(_) | Pattern::Variant(..)), then),
            (Pattern::Any, otherwise),
        ] = arms
        {
            let pattern = self.pattern(pattern);
            return self.conditional(quote!(let #pattern = #subject), [then, otherwise]);
        }
        let arms = arms.iter().map(|(pattern, block)| {
            let (pattern, body) = (self.pattern(pattern), self.block(block));
            if block.steps.is_empty() && block.value.is_some() {
                quote!(#pattern => #body,)
            } else {
                quote!(#pattern => { #body })
            }
        });
        quote!(match #subject { #(#arms)* })
    }

    pub(super) fn repetition(&mut self, head: &LoopHead, body: &[Step]) -> TokenStream {
        let head = match head {
            LoopHead::Forever => quote!(loop),
            LoopHead::While(condition) => {
                let condition = self.value(condition);
                quote!(while #condition)
            }
            LoopHead::WhileMatches(pattern, value) => {
                let (value, pattern) = (self.value(value), self.pattern(pattern));
                quote!(while let #pattern = #value)
            }
            LoopHead::For(pattern, items) => {
                let (items, pattern) = (self.value(items), self.pattern(pattern));
                quote!(for #pattern in #items)
            }
        };
        let body = self.steps(body);
        quote!(#head { #body })
    }

    fn is_refutable(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Any | Pattern::Local(_) => false,
            Pattern::Variant(shape, choice, ..) => self.shapes[*shape][*choice].branches.len() > 1,
            _ => true,
        }
    }

    fn pattern(&self, pattern: &Pattern) -> Bound {
        Bound::Code(match pattern {
            Pattern::Local(local) if self.locals.is_used(*local) => {
                return Bound::Name(self.locals.name(*local).clone());
            }
            Pattern::Any | Pattern::Local(_) => quote!(_),
            Pattern::Some(inner) => {
                let inner = self.pattern(inner);
                quote!(Some(#inner))
            }
            Pattern::Pair(parts) => {
                let parts = parts.iter().map(|part| self.pattern(part));
                quote!((#(#parts),*))
            }
            Pattern::Text(text) => quote!(#text),
            Pattern::Range(low, high) if low == high => integer(*low),
            Pattern::Range(low, high) => {
                let (low, high) = (integer(*low), integer(*high));
                quote!(#low..=#high)
            }
            Pattern::Enumerated(id, index) => self.paths.enumerated(*id, *index),
            Pattern::Variant(shape, choice, index, members) => {
                let mut members = members.iter();
                let mut next = |_| self.pattern(members.next().unwrap_or(&Pattern::Any));
                self.paths.variant(&self.shapes[*shape], *choice, *index, &mut next)
            }
            Pattern::Either(alternatives) => {
                let alternatives = alternatives.iter().map(|it| self.pattern(it));
                quote!(#(#alternatives)|*)
            }
        })
    }
}
