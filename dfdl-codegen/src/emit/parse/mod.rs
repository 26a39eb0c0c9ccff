//! The parser: a function for each frame, which reads straight into the typed fields.

mod binary;
mod choice;
mod content;
mod element;
mod group;
mod members;
mod representation;

pub(super) use binary::{boolean_reps, checked_length, endian, order_suffix, shifts, wide_length};
pub(super) use content::{own_length, text_length};
pub(super) use element::is_one_of;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::block::Block;
use super::function::Emitter;
use crate::expr::{Emit, Expr};
use crate::front::shape::{Member, Root};
use crate::plan::{Condition, Effect, Frame, FrameId, Term, Test};

impl Emitter<'_> {
    /// The implementation of `Parse` for a root.
    pub fn parse_root(&mut self, root: &Root, id: FrameId) -> TokenStream {
        let frame = &self.plan[id];
        let body = self.document(id, |this| {
            let value = this.frame_value(frame);
            let name = &root.type_name;
            value
                .map(|value| if root.wrapped { quote!(#name(#value)) } else { value })
                .result()
                .contents()
        });
        let (ty, inline) = (self.shapes.root_type(root, &quote!('a)), self.root_inlining());
        quote! {
            impl<'a> rt::Parse<'a> for #ty {
                const SCHEMA: &'static rt::SchemaInfo = &SCHEMA;

                #inline
                fn parse_document(p: &mut rt::Parser<'a>, options: &rt::Options) -> Result<Self, rt::Fault> {
                    #body
                }
            }
        }
    }

    pub(in crate::emit) fn parse_head(
        &self,
        frame: &Frame,
        name: &Ident,
        parameters: &[TokenStream],
    ) -> TokenStream {
        let borrows = self.shapes[frame.shape].borrows;
        let (generics, lifetime) =
            if borrows { (quote!(<'a>), quote!('a)) } else { (quote!(), quote!('_)) };
        let mut ty = self.value_type(frame.shape, &lifetime);
        if self.plan.has_shadow(frame.shape) {
            let shadow = self.shadow_type(frame.shape);
            ty = quote!((#ty, #shadow));
        }
        quote!(fn #name #generics(p: &mut rt::Parser<#lifetime> #(, #parameters)*) -> Result<#ty, rt::Fault>)
    }

    pub(in crate::emit) fn parse_frame(&mut self, frame: &Frame) -> TokenStream {
        let has_shadow = self.plan.has_shadow(frame.shape);
        self.frame_value(frame)
            .map(|value| if has_shadow { quote!((#value, shadow)) } else { value })
            .result()
            .contents()
    }

    fn frame_value(&mut self, frame: &Frame) -> Block {
        let shape = self.shape();
        let shadow = self.plan.has_shadow(frame.shape).then(|| {
            let ty = self.shadow_type(frame.shape);
            quote!(let mut shadow = #ty::default();)
        });
        let body = self.parse_term(&frame.body, None);
        let value = match shape.members[..] {
            [only] if shape.is_enum || shape.source.is_none() => {
                self.local(only).into_token_stream()
            }
            _ => {
                let (name, fields) = (
                    &shape.type_name,
                    self.with_locals(&shape.members, |bind| {
                        shape.field_values(&shape.members, bind)
                    }),
                );
                quote!(#name #fields)
            }
        };
        Block::new(quote!(#shadow #body), value)
    }

    /// Calls `build` with a function that gives the variable of each of `members`.
    pub(in crate::emit) fn with_locals(
        &mut self,
        members: &[Member],
        build: impl FnOnce(&dyn Fn(Member) -> TokenStream) -> TokenStream,
    ) -> TokenStream {
        members.iter().for_each(|&member| drop(self.local(member)));
        build(&|member| self.known_local(member))
    }

    /// Statements that leave each element and each visible choice of a term in its variable.
    fn parse_term(&mut self, term: &Term, separators: Option<&Ident>) -> TokenStream {
        match term {
            Term::Element(element) => self.parse_element(element, separators),
            Term::Group(group) => self.parse_group(group, separators),
        }
    }

    fn parse_tests(&mut self, tests: &[Test]) -> TokenStream {
        tests.iter().map(|test| self.parse_test(test)).collect()
    }

    /// Statements that discriminate for now if `tests` hold, and those that take that back.
    fn hold<'t>(
        &mut self,
        tests: impl IntoIterator<Item = &'t Expr>,
    ) -> (TokenStream, TokenStream) {
        let (mut holds, mut releases) = (TokenStream::new(), TokenStream::new());
        for test in tests {
            let (test, name) =
                (Block::of(self.expression(test)).result().expression(), self.f.fresh("held"));
            holds.extend(quote!(let #name = p.hold(|p| #test);));
            releases.extend(quote!(p.release(#name);));
        }
        (holds, releases)
    }

    /// Makes `statements` try the discriminators `tests` if they fail.
    fn closing(&mut self, statements: TokenStream, tests: &[Expr]) -> TokenStream {
        if statements.is_empty() {
            return statements;
        }
        tests.iter().fold(statements, |statements, test| {
            let test = Block::of(self.expression(test)).result().expression();
            quote!(p.or_discriminate(|p| { #statements Ok(()) }, |p| #test)?;)
        })
    }

    fn parse_test(&mut self, test: &Test) -> TokenStream {
        let discriminate = (test.effect == Effect::Discriminate).then(|| quote!(p.discriminate();));
        let (prelude, fails) = match &test.condition {
            Condition::Expression(holds)
                if holds.constant().and_then(|it| it.as_bool()) == Some(true) =>
            {
                return quote!(#discriminate);
            }
            Condition::Expression(holds) => {
                let fails = self.expression(&holds.inverted());
                // A discriminator may look for what does not exist (section 9.5.2).
                if discriminate.is_some() && fails.to_string().contains('?') {
                    let fails = Block::of(fails).result().expression();
                    (quote!(let it = rt::reach(|| #fails)?;), quote!(it.unwrap_or(true)))
                } else {
                    (quote!(), fails)
                }
            }
            Condition::Pattern { program, charset, accepts_empty_match } => {
                let (pattern, charset) = (self.pattern(program), self.charset(charset));
                (
                    quote!(let it = #charset;),
                    quote!(!p.looking_at(&#pattern, it, #accepts_empty_match)?),
                )
            }
        };
        let message = Block::of(self.expression(&test.message)).result().expression();
        let fault = quote!(p.assertion_failed(|p| #message));
        let consequence = match test.effect {
            Effect::Recover => quote!(let it = #fault; p.recover(it);),
            _ => quote!(return Err(#fault);),
        };
        quote!(#prelude if #fails { #consequence } #discriminate)
    }

    fn pattern(&mut self, program: &crate::regex::Program) -> Ident {
        self.shared.constant("PATTERN", quote!(rt::Regex<'static>), program.tokens())
    }
}
