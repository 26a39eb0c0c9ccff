//! Parses binary values, alone and in runs.

use dfdl_runtime::__private::{BitOrder, ByteOrder};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::analyse::{Field, FieldKind, Run};
use crate::emit::block::{Block, number};
use crate::emit::function::Emitter;
use crate::emit::{calendar, number as numbers};
use crate::front::shape::{Member, primitive_type};
use crate::plan::{BinaryKind, Content, Representation};
use crate::primitive::Primitive;

/// The suffix of the methods that read and write a number in these orders.
pub fn order_suffix(byte_order: ByteOrder, bit_order: BitOrder) -> &'static str {
    match (byte_order, bit_order) {
        (_, BitOrder::LeastSignificantBitFirst) => "lsb",
        (ByteOrder::BigEndian, _) => "be",
        (ByteOrder::LittleEndian, _) => "le",
    }
}

pub fn endian(order: ByteOrder) -> &'static str {
    if order == ByteOrder::BigEndian { "be" } else { "le" }
}

/// The last two arguments for a binary boolean.
pub fn boolean_reps(true_rep: Option<u64>, false_rep: u64) -> TokenStream {
    let (true_rep, false_rep) =
        (true_rep.map(number).map_or(quote!(None), |it| quote!(Some(#it))), number(false_rep));
    quote!(#true_rep, #false_rep)
}

/// A computed length as a `usize` that a type of `min_bits` to `max_bits` can have.
pub fn checked_length(
    representation: &Representation,
    length_bits: &TokenStream,
    (min_bits, max_bits): (u64, u64),
) -> TokenStream {
    if representation.length.fixed_bits().is_some() {
        return TokenStream::new();
    }
    let [min_bits, max_bits] = [min_bits, max_bits].map(number);
    quote!(let length_bits = rt::length_within(#length_bits, #min_bits, #max_bits)?;)
}

/// A length as the `u64` that numbers and calendars take.
pub fn wide_length(representation: &Representation, length_bits: &TokenStream) -> TokenStream {
    if representation.length.fixed_bits().is_some() {
        length_bits.clone()
    } else {
        quote!(#length_bits as u64)
    }
}

/// An integer of type `primitive` from a `u64` of `length_bits`.
fn integer(bits: TokenStream, length_bits: &TokenStream, primitive: Primitive) -> TokenStream {
    let ty = primitive_type(primitive, &quote!());
    let wide = if primitive.is_signed() { quote!(rt::signed(#bits, #length_bits)) } else { bits };
    if primitive.width_bits() == Some(64) { wide } else { quote!(#wide as #ty) }
}

impl Emitter<'_> {
    pub(super) fn parse_binary(
        &mut self,
        representation: &Representation,
        length_bits: &TokenStream,
    ) -> Block {
        let binary = match &representation.content {
            Content::Binary(binary) => binary,
            Content::Bytes { max_length_bytes: Some(max_bytes), .. }
                if representation
                    .length
                    .fixed_bits()
                    .is_none_or(|bits| bits.div_ceil(8) > *max_bytes) =>
            {
                let max_bytes = number(*max_bytes);
                return Block::of(quote!(p.bytes_up_to(#length_bits, #max_bytes)?));
            }
            _ => return Block::of(quote!(p.bytes(#length_bits)?)),
        };
        let mut statements = TokenStream::new();
        let order = self.byte_order(&binary.byte_order, &mut statements);
        let bits = match binary.byte_order.constant().zip(representation.framing.bit_order) {
            Some((&byte_order, bit_order)) => {
                let method = format_ident!("uint_{}", order_suffix(byte_order, bit_order));
                quote!(p.#method(#length_bits)?)
            }
            None => quote!(p.uint(#length_bits, #order)?),
        };
        let value = match &binary.kind {
            BinaryKind::Integer { primitive, min_bits, max_bits } => {
                statements.extend(checked_length(
                    representation,
                    length_bits,
                    (*min_bits, *max_bits),
                ));
                let is_whole = representation.starts_byte.get()
                    && representation.length.fixed_bits() == Some(*max_bits);
                match binary.byte_order.constant().filter(|_| is_whole) {
                    Some(&order) => {
                        let (ty, from) = (
                            primitive_type(*primitive, &quote!()),
                            format_ident!("from_{}_bytes", endian(order)),
                        );
                        quote!(#ty::#from(*p.array()?))
                    }
                    None => integer(bits, length_bits, *primitive),
                }
            }
            BinaryKind::Boolean { true_rep, false_rep } => {
                statements.extend(checked_length(representation, length_bits, (1, 32)));
                let reps = boolean_reps(*true_rep, *false_rep);
                quote!(rt::boolean(#bits, #reps)?)
            }
            BinaryKind::Number(plan) => {
                numbers::parse_binary(plan, &wide_length(representation, length_bits), &order, self)
            }
            BinaryKind::Calendar(plan) => calendar::parse_binary(
                plan,
                &wide_length(representation, length_bits),
                &order,
                self,
            ),
        };
        Block::new(statements, value)
    }

    pub(super) fn parse_run(&mut self, run: &Run<'_>) -> TokenStream {
        let first = run.words[0][0].element;
        let site = self.site(first.slot);
        let left =
            first.representation().map(|it| self.parse_left(&it.framing)).unwrap_or_default();
        let mut statements = if left.is_empty() { left } else { quote!(p.at(#site); #left) };
        let lengths = run.fields().map(|field| number(field.length_bits));
        if run.is_bytes {
            let length_bytes = number(run.fields().map(|field| field.length_bits).sum::<u64>() / 8);
            statements
                .extend(quote!(let run = p.byte_run::<#length_bytes>(#site, &[#(#lengths),*])?;));
        } else {
            let order = self.bit_order_tokens(run.bit_order);
            statements.extend(quote!(let word = p.bit_run(#order, #site, &[#(#lengths),*])?;));
        }
        let mut offset_bytes = 0;
        for word in &run.words {
            let word_bits: u64 = word.iter().map(|field| field.length_bits).sum();
            let (offset, length_bytes) = (number(offset_bytes), number(word_bits / 8));
            offset_bytes += word_bits / 8;
            if let ([field], true) = (&word[..], run.is_bytes && word[0].is_full()) {
                let (FieldKind::Integer(primitive) | FieldKind::Float(primitive)) = field.kind
                else {
                    continue;
                };
                let (name, ty) = (self.field_name(field), primitive_type(primitive, &quote!()));
                let from = format_ident!("from_{}_bytes", endian(field.byte_order));
                statements.extend(quote!(let #name = #ty::#from(rt::bytes_at(run, #offset));));
                continue;
            }
            if run.is_bytes {
                let load = format_ident!("word_{}", endian(word[0].byte_order));
                statements.extend(quote!(let word = rt::#load::<#length_bytes>(run, #offset);));
            }
            for (field, shift_bits) in shifts(word, run.bit_order) {
                let (name, value) = (self.field_name(field), field_value(field, shift_bits));
                statements.extend(quote!(let #name = #value;));
            }
        }
        statements.extend(run.fields().map(|field| self.keep_hidden(field.element)));
        statements
    }

    fn field_name(&mut self, field: &Field<'_>) -> Ident {
        self.local(Member::Element(field.element.slot))
    }
}

/// Each field of a word, with the number of less significant bits below it.
pub fn shifts<'w, 'p>(
    word: &'w [Field<'p>],
    order: BitOrder,
) -> impl Iterator<Item = (&'w Field<'p>, u64)> {
    let word_bits: u64 = word.iter().map(|field| field.length_bits).sum();
    word.iter().scan(0, move |before_bits, field| {
        let start_bits = std::mem::replace(before_bits, *before_bits + field.length_bits);
        Some((
            field,
            if order == BitOrder::LeastSignificantBitFirst {
                start_bits
            } else {
                word_bits - *before_bits
            },
        ))
    })
}

fn field_value(field: &Field<'_>, shift_bits: u64) -> TokenStream {
    let [shift_bits, length_bits] = [shift_bits, field.length_bits].map(number);
    let bits = quote!(rt::bit_field(word, #shift_bits, #length_bits));
    match field.kind {
        FieldKind::Integer(primitive) => integer(bits, &length_bits, primitive),
        FieldKind::Float(Primitive::Float) => quote!(f32::from_bits(#bits as u32)),
        FieldKind::Float(_) => quote!(f64::from_bits(#bits)),
        FieldKind::Boolean { false_rep, .. } => {
            let false_rep = number(false_rep);
            quote!(#bits != #false_rep)
        }
    }
}
