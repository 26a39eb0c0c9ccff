//! The unparser: a function for each frame, which has the whole value in hand.

mod binary;
mod content;
mod element;
mod group;
mod head;
mod representation;

pub(super) use head::Head;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::block::{Place, number};
use super::function::{Emitter, Env};
use crate::front::shape::{Member, Root};
use crate::plan::{Alignment, Frame, FrameId, Framing, Term};

impl Emitter<'_> {
    /// The implementation of `Unparse` for a root.
    pub fn unparse_root(&mut self, root: &Root, id: FrameId) -> TokenStream {
        let frame = &self.plan[id];
        let body = self.document(id, |this| {
            let value = if root.wrapped { quote!(&self.0) } else { quote!(self) };
            let shadow = this.plan.has_shadow(frame.shape).then(|| {
                let ty = this.shadow_type(frame.shape);
                quote!(let shadow = &#ty::default();)
            });
            let body = this.unparse_frame(frame);
            quote!(let value = #value; #shadow #body)
        });
        let (ty, inline) = (self.shapes.root_type(root, &quote!('_)), self.root_inlining());
        quote! {
            impl rt::Unparse for #ty {
                fn schema(&self) -> &'static rt::SchemaInfo {
                    &SCHEMA
                }

                #inline
                fn unparse_document(&self, u: &mut rt::Unparser<'_>, options: &rt::Options) -> Result<(), rt::Fault> {
                    #body
                }
            }
        }
    }

    pub(in crate::emit) fn unparse_head(
        &self,
        frame: &Frame,
        name: &Ident,
        parameters: &[TokenStream],
    ) -> TokenStream {
        let (ty, shadow) =
            (self.value_type(frame.shape, &quote!('_)), self.shadow_type(frame.shape));
        let value = (!frame.is_hidden).then(|| quote!(, value: &#ty));
        let shadow = self.plan.has_shadow(frame.shape).then(|| quote!(, shadow: &#shadow));
        quote!(fn #name(u: &mut rt::Unparser<'_> #value #shadow #(, #parameters)*) -> Result<(), rt::Fault>)
    }

    pub(in crate::emit) fn unparse_frame(&mut self, frame: &Frame) -> TokenStream {
        if !self.plan.repeated.contains(&frame.shape) {
            let body = self.unparse_term(&frame.body, None);
            return quote!(#body Ok(()));
        }
        let (body, save, restore) = self.undoable(|this| {
            let (open, close) = this.awaited_globals();
            let body = this.unparse_term(&frame.body, None);
            quote!(#open #body #close)
        });
        let restore = (!restore.is_empty()).then(|| quote!(if is_repeat { #restore }));
        quote!(#save u.in_passes(|u, is_repeat| { #restore #body Ok(()) }))
    }

    fn unparse_term(&mut self, term: &Term, separators: Option<&Ident>) -> TokenStream {
        match term {
            Term::Element(element) => self.unparse_element(element, separators),
            Term::Group(group) => self.unparse_group(group, separators),
        }
    }

    /// Where a visible member is: in the value, or in a variable that a `match` has bound.
    fn member(&mut self, member: Member) -> Place {
        let shape = self.shape();
        let within = match member {
            Member::Element(id) => shape[id].within,
            Member::Choice(id) => shape[id].within,
        };
        match within {
            Some(_) => Place::behind(self.local(member)),
            None if shape.is_enum || shape.source.is_none() => Place::behind(quote!(value)),
            None => Place::behind(quote!(value)).field(shape.field(member)),
        }
    }

    /// Emits code that leaves a gap, of some multiple of `granule_bits`, if it has to wait.
    fn deferring(
        &mut self,
        granule_bits: u64,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let ((code, waits), granule_bits) = (self.watching(emit), number(granule_bits));
        self.f.uses.defers |= waits;
        if waits { quote!(u.defer(#granule_bits, |u| { #code Ok(()) })?;) } else { code }
    }

    fn unparse_alignment(&self, alignment: &Alignment, env: &Env) -> TokenStream {
        let (bits, fill) = (number(alignment.bits), &env.fill);
        match (alignment.is_needed.get(), self.plan.repeated.is_empty()) {
            (false, _) => TokenStream::new(),
            (true, true) => quote!(u.align(#bits, #fill);),
            (true, false) => quote!(u.align_uncertain(#bits, #fill);),
        }
    }

    /// The leading skip, the alignment, and the bit order that holds from there on.
    fn unparse_left(&self, framing: &Framing, env: &Env) -> TokenStream {
        let parts = [
            skip(framing.leading_skip_bits, env),
            self.unparse_alignment(&framing.alignment, env),
            self.unparse_bit_order(framing.bit_order, env),
        ];
        parts.into_iter().collect()
    }

    fn write_delimiter(&self, delimiter: Option<&TokenStream>, env: &Env) -> TokenStream {
        let (Env { new_line, fill, .. }, write) = (env, self.step("delimiter"));
        delimiter.map(|it| quote!(u.#write(#it, #new_line, #fill)?;)).unwrap_or_default()
    }

    fn unparse_terminator(&self, framing: &Framing, env: &Env) -> TokenStream {
        let order = env.terminator.as_ref().map(|_| self.unparse_bit_order(framing.bit_order, env));
        let terminator = self.write_delimiter(env.terminator.as_ref(), env);
        quote!(#order #terminator)
    }
}

fn skip(length_bits: u64, env: &Env) -> TokenStream {
    let (bits, fill) = (number(length_bits), &env.fill);
    if length_bits > 0 { quote!(u.fill(#bits, #fill);) } else { TokenStream::new() }
}
