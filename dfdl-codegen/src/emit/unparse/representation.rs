//! Unparses the framing and the length prefix of an occurrence, nil or not.

use proc_macro2::TokenStream;
use quote::quote;

use super::content::Payload;
use super::skip;
use crate::emit::block::{Place, number};
use crate::emit::facet;
use crate::emit::function::{Emitter, Env};
use crate::emit::parse::own_length;
use crate::front::shape::{Cardinality, SlotId, ValueType, primitive_type};
use crate::plan::{
    Content, Delimiters, Length, Measure, Nil, Prefix, Region, Representation, Unit,
};
use crate::primitive::Primitive;

/// Where a value comes from.
#[derive(Clone)]
pub struct Source {
    /// Statements that compute it.
    pub prelude: TokenStream,
    /// `None` for a hidden complex element.
    pub place: Option<Place>,
    /// Whether the place holds a `Nillable`.
    pub is_nillable: bool,
    /// Whether the prelude may have to wait for a later pass.
    pub waits: bool,
}

#[derive(Clone)]
pub struct Occurrence {
    /// `None` for a length prefix.
    pub slot: Option<SlotId>,
    pub ty: ValueType,
    pub source: Source,
}

impl Source {
    fn at(place: Place) -> Self {
        Self { prelude: TokenStream::new(), place: Some(place), is_nillable: false, waits: false }
    }
}

impl Emitter<'_> {
    pub(super) fn unparse_representation(
        &mut self,
        representation: &Representation,
        occurrence: &Occurrence,
    ) -> TokenStream {
        let (framing, mut statements) = (&representation.framing, TokenStream::new());
        let env = self.env(framing, &mut statements);
        statements.extend(self.unparse_left(framing, &env));
        let Source { prelude, place, is_nillable, .. } = &occurrence.source;
        let normal = |this: &mut Self, source| {
            let occurrence = Occurrence { source, ..occurrence.clone() };
            this.unparse_delimited(representation, &env, &occurrence, Payload::Value)
        };
        statements.extend(match (&representation.nil, place.as_ref().filter(|_| *is_nillable)) {
            (Some(Nil::Logical(values, _)), Some(place)) => {
                let (nil, normal) =
                    (values[0].tokens(), normal(self, Source::at(Place::behind(quote!(item)))));
                quote!(#prelude let nil = #nil; let item = #place.value().unwrap_or(&nil); #normal)
            }
            (Some(Nil::Literal { .. }), Some(place)) => {
                let normal = normal(self, Source::at(Place::behind(quote!(item))));
                let bare = Occurrence { source: Source::at(place.clone()), ..occurrence.clone() };
                let nil = self.unparse_delimited(representation, &env, &bare, Payload::Nil);
                let otherwise = (!nil.is_empty()).then(|| quote!(else { #nil }));
                quote!(#prelude if let Some(item) = #place.value() { #normal } #otherwise)
            }
            _ => normal(self, occurrence.source.clone()),
        });
        statements.extend(skip(framing.trailing_skip_bits, &env));
        statements
    }

    /// From the initiator to the terminator.
    fn unparse_delimited(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        payload: Payload,
    ) -> TokenStream {
        let framing = &representation.framing;
        let (present, if_empty) = match (&representation.nil, &representation.empty) {
            (Some(Nil::Literal { delimiters, .. }), _) if payload == Payload::Nil => {
                (*delimiters, *delimiters)
            }
            (_, Some(empty)) => (framing.delimiters(), empty.delimiters),
            _ => (framing.delimiters(), framing.delimiters()),
        };
        let initiator =
            self.write_delimiter(env.initiator.as_ref().filter(|_| present.initiator), env);
        let terminator = if present.terminator {
            self.unparse_terminator(framing, env)
        } else {
            TokenStream::new()
        };
        let tells_empty = present != if_empty;
        let (scope, content) = self.with_delimiter(env.terminator.as_ref(), |this| {
            this.prefixed_content(representation, env, occurrence, payload, tells_empty)
        });
        if !tells_empty {
            return quote!(#initiator #scope #content #terminator);
        }
        let Delimiters { initiator: keeps_initiator, terminator: keeps_terminator } = if_empty;
        let (initiator, cut) = match present.initiator && !keeps_initiator {
            true => (
                quote!(let outset_bits = u.position_bits(); #initiator let start_bits = u.position_bits();),
                quote!(if is_empty {
                    u.cut(outset_bits, start_bits);
                }),
            ),
            false => (initiator, quote!()),
        };
        let terminator = if present.terminator && !keeps_terminator {
            quote!(if !is_empty { #terminator })
        } else {
            terminator
        };
        quote!(#initiator #scope #content #cut #terminator)
    }

    /// The memo for the current occurrence in a field of the shadow.
    pub(super) fn memo(&self, slot: SlotId, field: TokenStream) -> TokenStream {
        if self.slot(slot).cardinality == Cardinality::Array {
            quote!(#field.entry(index, count + 1))
        } else {
            field
        }
    }

    /// Notes the length of what has been written since the variable `content` was made.
    pub(super) fn keep_region(
        &self,
        slot: Option<SlotId>,
        region: Region,
        env: &Env,
    ) -> TokenStream {
        let (Some(slot), charset) = (slot, &env.charset) else { return TokenStream::new() };
        let stores = self.kept_lengths(slot, region).into_iter().map(|(measure, field)| {
            let memo = self.memo(slot, field);
            match measure {
                Measure::Bits => quote!(#memo.set(u.bits_in(content));),
                Measure::Characters => quote!(#memo.set(u.characters_in(content, #charset)?);),
            }
        });
        stores.collect()
    }

    /// The prefix, if any, and the content. With `tells_empty`, it leaves the variable `is_empty`.
    fn prefixed_content(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        payload: Payload,
        tells_empty: bool,
    ) -> TokenStream {
        let prefix =
            if let Length::Prefixed(prefix) = &representation.length { Some(prefix) } else { None };
        let (content, save, restore) =
            self.undoable(|this| this.unparse_content(representation, env, occurrence, payload));
        let align = match &representation.content {
            Content::Text(text) if !text.is_manually_aligned => {
                self.unparse_alignment(&text.alignment, env)
            }
            _ => TokenStream::new(),
        };
        let is_measured = occurrence.slot.is_some_and(|slot| self.is_measured(slot));
        let is_filled = representation.length.is_box()
            && (payload == Payload::Nil || matches!(representation.content, Content::Complex(_)));
        let region = (is_measured || is_filled || tells_empty || prefix.is_some())
            .then(|| quote!(let content = u.region();));
        let length = self.keep_region(occurrence.slot, Region::Content, env);
        let content = quote!(#align #region #content #length);
        let is_empty = quote!(u.bits_in(content) == Some(0));
        let Some(prefix) = prefix else {
            let is_empty = tells_empty.then(|| quote!(let is_empty = #is_empty;));
            return quote!(#content #is_empty);
        };
        let mut left = TokenStream::new();
        let own = self.env(&prefix.representation.framing, &mut left);
        left.extend(self.unparse_left(&prefix.representation.framing, &own));
        let order = self.unparse_bit_order(representation.framing.bit_order, env);
        let resume = occurrence.slot.map(|slot| self.site(slot)).into_iter();
        let (measure, write) = (prefix_length(prefix, env), self.unparse_prefix(prefix, &own));
        let attempt = quote! {
            let prefix_bits = u.reserve_prefix(reserved_bits);
            #order
            #content
            let is_empty = #is_empty;
            #(u.at(#resume);)*
            let length = #measure;
        };
        let write = quote!(u.write_prefix(prefix_bits, reserved_bits, length, |u, length| { #write Ok(()) })?);
        match prefix.representation.length.fixed_bits().map(number) {
            Some(reserved_bits) => {
                quote!(#left let reserved_bits = #reserved_bits; #attempt #write;)
            }
            None => quote! {
                #left
                #save
                let mut reserved_bits = 0;
                let is_empty = loop {
                    #attempt
                    let it = #write;
                    let Some(it) = it else { break is_empty };
                    reserved_bits = it;
                    #restore
                };
            },
        }
    }

    /// Writes the variable `length`, a count of bits or of characters, as a prefix.
    fn unparse_prefix(&mut self, prefix: &Prefix, env: &Env) -> TokenStream {
        let (ty, value) =
            (ValueType::Simple(prefix.primitive), primitive_type(prefix.primitive, &quote!()));
        let occurrence =
            Occurrence { slot: None, ty, source: Source::at(Place::value(quote!(prefix))) };
        let convert = match prefix.primitive.width_bits() {
            None => quote!(let prefix = rt::Integer::from(length);),
            _ if prefix.primitive == Primitive::UnsignedLong => quote!(let prefix = length;),
            _ => quote!(let prefix = rt::expr::narrow::<#value>(length)?;),
        };
        let mut statements = in_units(prefix);
        match (own_length(prefix).map(number), &prefix.representation.length) {
            _ if !prefix.includes_itself => {}
            (_, Length::Prefixed(inner)) => {
                let content =
                    self.unparse_content(&prefix.representation, env, &occurrence, Payload::Value);
                let (length, in_units) = (prefix_length(inner, env), in_units(inner));
                statements.extend(quote! {
                                    let length = u.including_prefix(length, |u, length| {
                                        #convert
                                        let content = u.region();
                                        #content
                                        let length = #length.unwrap_or(0);
                                        #in_units
                                        Ok(length)
                                    })?;
                });
            }
            (own, _) => statements.extend(own.map(|own| quote!(let length = length + #own;))),
        }
        statements.extend(convert);
        let holds = prefix
            .constraints
            .as_ref()
            .map(|it| facet::holds(it, ty, self.shapes, &quote!(prefix), self));
        statements.extend(holds.map(|holds| quote!(rt::check_prefix(#holds, length)?;)));
        statements.extend(self.unparse_bit_order(prefix.representation.framing.bit_order, env));
        statements.extend(self.prefixed_content(
            &prefix.representation,
            env,
            &occurrence,
            Payload::Value,
            false,
        ));
        statements
    }
}

/// The `Option<u64>` that a prefix counts.
fn prefix_length(prefix: &Prefix, env: &Env) -> TokenStream {
    let charset = &env.charset;
    match prefix.unit {
        Unit::Bits(_) => quote!(u.bits_in(content)),
        Unit::Character => quote!(u.characters_in(content, #charset)?),
    }
}

/// A statement that turns the variable `length` from bits into the unit of a prefix.
fn in_units(prefix: &Prefix) -> TokenStream {
    let Unit::Bits(unit_bits @ 2..) = prefix.unit else { return TokenStream::new() };
    let unit_bits = number(unit_bits);
    quote!(let length = rt::whole_units(length, #unit_bits)?;)
}
