//! Binary floats, packed decimals and base-2 numbers of no fixed size.
//!
//! `length_bits` is a `u64` and `byte_order` an `rt::ByteOrder`. A length is checked at run time
//! unless it is a literal that is known to be valid.

use dfdl_runtime::__private::{BinaryFormat, PackedFormat, PackedKind, SignCodes};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{integer, rust_type, variant};
use crate::expr::{Emit, emit_str};
use crate::front::lower::Computed;
use crate::front::lower::number::{BinaryKind, BinaryNumber};
use crate::front::property::BinaryFloatRep;
use crate::primitive::Primitive;

/// The value of the field that `p` is at.
pub(crate) fn parse_binary(
    number: &BinaryNumber,
    length_bits: &TokenStream,
    byte_order: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let (format, length_bits) = (format(number, cx), checked_length(number, length_bits));
    let ty = rust_type(number.primitive);
    if !matches!(number.kind, BinaryKind::Float(_)) {
        return quote!(#format.parse_from::<#ty>(#length_bits, #byte_order, p)?);
    }
    let narrow = (number.primitive == Primitive::Float).then(|| quote!(as u32));
    let bits = quote!(p.uint(#length_bits, #byte_order)? #narrow);
    let decode = format_ident!("decode_{ty}");
    if number.is_ieee() { quote!(#ty::from_bits(#bits)) } else { quote!(#format.#decode(#bits)?) }
}

/// Statements that write `value` to `u`.
pub(crate) fn unparse_binary(
    number: &BinaryNumber,
    value: &TokenStream,
    length_bits: &TokenStream,
    byte_order: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let (format, length_bits) = (format(number, cx), checked_length(number, length_bits));
    if !matches!(number.kind, BinaryKind::Float(_)) {
        return quote!(#format.unparse_to(&#value, #length_bits, #byte_order, u)?;);
    }
    let encode = format_ident!("encode_{}", rust_type(number.primitive).to_string());
    let bits =
        if number.is_ieee() { quote!(#value.to_bits()) } else { quote!(#format.#encode(&#value)?) };
    let widen = (number.primitive == Primitive::Float).then(|| quote!(.into()));
    // A computed representation may read from `u`, so it comes first.
    quote! {
        let bits = #bits;
        u.uint(bits #widen, #length_bits, #byte_order)?;
    }
}

/// The `u64` length of `value` where the schema leaves the length to it.
pub(crate) fn minimal_length_bits(
    number: &BinaryNumber,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    if let Some(width_bits) = float_width_bits(number) {
        return quote!(#width_bits);
    }
    let format = format(number, cx);
    quote!(#format.minimal_length_bits(&#value)?)
}

fn float_width_bits(number: &BinaryNumber) -> Option<u64> {
    number.implicit_length_bits().filter(|_| matches!(number.kind, BinaryKind::Float(_)))
}

/// The length as the reader takes it for a float, and as the format takes it otherwise.
fn checked_length(number: &BinaryNumber, length_bits: &TokenStream) -> TokenStream {
    let literal = syn::parse2::<syn::LitInt>(length_bits.clone()).ok();
    let constant = literal.and_then(|literal| literal.base10_parse::<u64>().ok());
    match (float_width_bits(number), &number.kind) {
        (Some(width_bits), _) if constant == Some(width_bits) => integer(width_bits),
        (Some(width_bits), _) => {
            let width_bits = integer(width_bits);
            quote!(rt::number::float_length_bits(#length_bits, #width_bits)?)
        }
        (None, BinaryKind::Base2 { needs_two_bits: true, .. }) if constant < Some(2) => {
            quote!(rt::number::signed_length_bits(#length_bits)?)
        }
        _ => length_bits.clone(),
    }
}

/// An `rt::number::FloatRep`, or the name of an `rt::BinaryFormat` or an `rt::PackedFormat`.
fn format(number: &BinaryNumber, cx: &mut dyn Emit) -> TokenStream {
    let name = match &number.kind {
        BinaryKind::Float(Computed::Constant(BinaryFloatRep::Ieee)) => {
            return quote!(rt::number::FloatRep::Ieee);
        }
        BinaryKind::Float(Computed::Constant(BinaryFloatRep::Ibm390Hex)) => {
            return quote!(rt::number::FloatRep::Ibm390Hex);
        }
        BinaryKind::Float(Computed::Expression(rep)) => {
            let rep = emit_str(rep, cx);
            return quote!(rt::number::FloatRep::parse(#rep)?);
        }
        BinaryKind::Base2 { format: BinaryFormat { signed, scale }, .. } => {
            let scale = integer(*scale);
            let value = quote!(rt::BinaryFormat { signed: #signed, scale: #scale });
            cx.constant("BINARY", quote!(rt::BinaryFormat), value)
        }
        BinaryKind::Packed(format) => packed(*format, cx),
    };
    quote!(#name)
}

fn packed(PackedFormat { kind, signed, scale }: PackedFormat, cx: &mut dyn Emit) -> Ident {
    let kind = match kind {
        PackedKind::Packed(SignCodes { positive, negative, zero, strict }) => {
            let [positive, negative, zero] = [positive, negative, zero].map(Literal::u8_unsuffixed);
            quote! {
                Packed(rt::SignCodes {
                    positive: #positive,
                    negative: #negative,
                    zero: #zero,
                    strict: #strict,
                })
            }
        }
        PackedKind::Bcd | PackedKind::Ibm4690 => {
            let name = variant(kind);
            quote!(#name)
        }
    };
    let scale = integer(scale);
    let value =
        quote!(rt::PackedFormat { kind: rt::PackedKind::#kind, signed: #signed, scale: #scale });
    cx.constant("PACKED", quote!(rt::PackedFormat), value)
}
