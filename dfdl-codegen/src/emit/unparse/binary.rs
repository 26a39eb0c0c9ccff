//! Unparses binary values, alone and in runs.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::representation::Occurrence;
use crate::analyse::{Field, FieldKind, Run};
use crate::emit::block::{Place, number};
use crate::emit::function::{Emitter, Env};
use crate::emit::parse::{boolean_reps, checked_length, endian, order_suffix, shifts, wide_length};
use crate::emit::{calendar, number as numbers};
use crate::front::shape::Member;
use crate::plan::{Binary, BinaryKind, Content, Length, Measure, Region, Representation};
use crate::primitive::Primitive;

/// The `u64` of an integer that must fit `length_bits`.
fn fitted(
    place: &Place,
    length_bits: &TokenStream,
    primitive: Primitive,
    all_bits: bool,
) -> TokenStream {
    let (fit, value) = (
        if !primitive.is_signed() {
            quote!(fit_unsigned)
        } else if all_bits {
            quote!(fit_signed_or_unsigned)
        } else {
            quote!(fit_signed)
        },
        place.copied(),
    );
    quote!(rt::#fit(#value, #length_bits)?)
}

impl Emitter<'_> {
    pub(super) fn unparse_binary(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        place: &Place,
    ) -> TokenStream {
        let Content::Binary(binary) = &representation.content else {
            return self.unparse_bytes(representation, env, occurrence, place);
        };
        let (mut statements, length_bits) = match representation.length.fixed_bits() {
            Some(length_bits) => (TokenStream::new(), number(length_bits)),
            None => {
                let length_bits = self.binary_length(representation, binary, place);
                (quote!(let length_bits = #length_bits;), quote!(length_bits))
            }
        };
        let order = self.byte_order(&binary.byte_order, &mut statements);
        let write = |bits: TokenStream| match binary
            .byte_order
            .constant()
            .zip(representation.framing.bit_order)
        {
            Some((&byte_order, bit_order)) => {
                let method = format_ident!("uint_{}", order_suffix(byte_order, bit_order));
                quote!(u.#method(#bits, #length_bits);)
            }
            None => quote!(u.uint(#bits, #length_bits, #order)?;),
        };
        let wide = wide_length(representation, &length_bits);
        let check = representation
            .length
            .fixed_bits()
            .is_none()
            .then(|| quote!(u.check_fill(length_bits)?;));
        statements.extend(match &binary.kind {
            BinaryKind::Integer { primitive, min_bits, max_bits } => {
                let is_whole = representation.starts_byte.get()
                    && representation.length.fixed_bits() == Some(*max_bits);
                match binary.byte_order.constant().filter(|_| is_whole) {
                    Some(&order) => {
                        let to = format_ident!("to_{}_bytes", endian(order));
                        quote!(u.array(#place.#to());)
                    }
                    None => [
                        checked_length(representation, &length_bits, (*min_bits, *max_bits)),
                        write(fitted(
                            place,
                            &length_bits,
                            *primitive,
                            self.plan.conventions.writes_all_bits_of_signed,
                        )),
                    ]
                    .into_iter()
                    .collect(),
                }
            }
            BinaryKind::Boolean { true_rep, false_rep } => {
                let (value, reps) = (place.copied(), boolean_reps(*true_rep, *false_rep));
                let bits = quote!(rt::boolean_bits(#value, #reps, #length_bits)?);
                [checked_length(representation, &length_bits, (1, 32)), write(bits)]
                    .into_iter()
                    .collect()
            }
            BinaryKind::Number(plan) => {
                let write = numbers::unparse_binary(plan, &place.exact(), &wide, &order, self);
                quote!(#check #write)
            }
            BinaryKind::Calendar(plan) => {
                let write = calendar::unparse_binary(plan, &place.exact(), &wide, &order, self);
                quote!(#check #write)
            }
        });
        statements.extend(self.keep_region(occurrence.slot, Region::Value, env));
        statements
    }

    /// The `usize` length of a binary value whose length is not constant (Table 21).
    fn binary_length(
        &mut self,
        representation: &Representation,
        binary: &Binary,
        place: &Place,
    ) -> TokenStream {
        if let Length::Specified { amount, unit } = &representation.length {
            return self.scaled(amount, *unit);
        }
        let minimal = match &binary.kind {
            BinaryKind::Number(plan) => numbers::minimal_length_bits(plan, &place.exact(), self),
            BinaryKind::Calendar(plan) => calendar::minimal_length_bits(plan, &place.exact(), self),
            other => return number(other.implicit_length_bits().unwrap_or(32)),
        };
        match representation.length {
            Length::EndOfParent => quote!(u.available_bits().unwrap_or(rt::scale(#minimal, 1))),
            _ => quote!(rt::scale(#minimal, 1)),
        }
    }

    fn unparse_bytes(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        place: &Place,
    ) -> TokenStream {
        let (bytes, fill) = (place.borrowed(), &env.fill);
        let min_bits = match representation.content {
            Content::Bytes { min_length_bytes, .. } => {
                min_length_bytes.saturating_mul(8).min(u32::MAX.into())
            }
            _ => 0,
        };
        let lengths =
            occurrence.slot.map(|slot| self.kept_lengths(slot, Region::Value)).unwrap_or_default();
        let stores = lengths.into_iter().filter_map(|(measure, field)| {
            let memo = self.memo(occurrence.slot?, field);
            Some(match (measure, representation.length.fixed_bits().map(number)) {
                (Measure::Bits, Some(length_bits)) => {
                    quote!(#memo.set((#place.len() as u64 * 8).min(#length_bits));)
                }
                (Measure::Bits, None) => quote!(#memo.set(#place.len() as u64 * 8);),
                (Measure::Characters, _) => quote!(#memo.set(#place.len() as u64);),
            })
        });
        let value_length: TokenStream = stores.collect();
        let unspecified = match number(min_bits) {
            _ if min_bits == 0 => quote!(u.whole_bytes(#bytes);),
            min_bits => quote!(u.bytes_at_least(#bytes, #min_bits, #fill)?;),
        };
        let within = quote!(u.bytes_within(#bytes, length_bits, #fill)?;);
        match &representation.length {
            Length::Specified { amount, unit } => {
                let length_bits = self.scaled(amount, *unit);
                quote!(#value_length let length_bits = #length_bits; #within)
            }
            Length::EndOfParent => {
                quote!(#value_length if let Some(length_bits) = u.available_bits() { #within } else { #unspecified })
            }
            _ => quote!(#value_length #unspecified),
        }
    }

    pub(super) fn unparse_run(&mut self, run: &Run<'_>) -> TokenStream {
        let mut statements = TokenStream::new();
        if let Some(first) = run.words[0][0].element.representation() {
            let env = self.env(&first.framing, &mut statements);
            statements.extend(self.unparse_left(&first.framing, &env));
        }
        let (mut stores, mut offset_bytes) = (TokenStream::new(), 0);
        for word in &run.words {
            let word_bits: u64 = word.iter().map(|field| field.length_bits).sum();
            let (offset, length_bytes) = (number(offset_bytes), number(word_bits / 8));
            offset_bytes += word_bits / 8;
            if run.is_bytes && word.len() == 1 && word[0].is_full() {
                let (place, to) = (
                    self.field_place(&word[0], false, &mut statements),
                    format_ident!("to_{}_bytes", endian(word[0].byte_order)),
                );
                stores.extend(quote!(rt::put_bytes(run, #offset, #place.#to());));
                continue;
            }
            let parts = shifts(word, run.bit_order).map(|(field, shift_bits)| {
                let (bits, shift) = (self.field_bits(field, &mut statements), number(shift_bits));
                if shift_bits == 0 { bits } else { quote!((#bits << #shift)) }
            });
            let parts: Vec<_> = parts.collect();
            let value = quote!(#(#parts)|*);
            stores.extend(if run.is_bytes {
                let store = format_ident!("put_word_{}", endian(word[0].byte_order));
                quote!(rt::#store::<#length_bytes>(run, #offset, #value);)
            } else {
                let (method, word_bits) = (
                    format_ident!("uint_{}", order_suffix(word[0].byte_order, run.bit_order)),
                    number(word_bits),
                );
                quote!(u.#method(#value, #word_bits);)
            });
        }
        let length_bytes = number(offset_bytes);
        if run.is_bytes {
            stores = quote!(let run = &mut [0; #length_bytes]; #stores u.array(*run););
        }
        quote!(#statements #stores)
    }

    /// Where a field's value is, once `statements` have run.
    fn field_place(
        &mut self,
        field: &Field<'_>,
        can_fail: bool,
        statements: &mut TokenStream,
    ) -> Place {
        let element = field.element;
        let given = (!element.is_hidden).then(|| self.member(Member::Element(element.slot)));
        let (source, site) = (self.source(element, given), self.site(element.slot));
        let prelude = source.prelude;
        if can_fail || !prelude.is_empty() {
            statements.extend(quote!(u.at(#site); #prelude));
        }
        match source.place {
            // The variable of a default is used again by the next field.
            Some(place) if element.is_hidden && element.output.is_none() => {
                let name = self.f.fresh("fixed");
                statements.extend(quote!(let #name = #place;));
                Place::value(name)
            }
            place => place.unwrap_or(Place::value(quote!(source))),
        }
    }

    /// A field's bits as a `u64`, which `statements` have checked.
    fn field_bits(&mut self, field: &Field<'_>, statements: &mut TokenStream) -> TokenStream {
        let place = self.field_place(
            field,
            matches!(field.kind, FieldKind::Integer(_)) && !field.is_full(),
            statements,
        );
        let length_bits = number(field.length_bits);
        let bits = match field.kind {
            FieldKind::Integer(primitive) => fitted(
                &place,
                &length_bits,
                primitive,
                self.plan.conventions.writes_all_bits_of_signed,
            ),
            FieldKind::Float(Primitive::Float) => quote!(u64::from(#place.to_bits())),
            FieldKind::Float(_) => quote!(#place.to_bits()),
            FieldKind::Boolean { true_rep, false_rep } => {
                let (value, reps) = (place.copied(), boolean_reps(true_rep, false_rep));
                quote!(rt::boolean_bits(#value, #reps, #length_bits)?)
            }
        };
        let name = self.f.fresh(&format!(
            "{}_bits",
            crate::names::unraw(&self.slot(field.element.slot).field).trim_end_matches('_')
        ));
        statements.extend(quote!(let #name = #bits;));
        quote!(#name)
    }
}
