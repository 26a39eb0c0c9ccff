//! The descriptions of text numbers as constant expressions.

use dfdl_runtime::__private::Atom;
use dfdl_runtime::__private::number::{Affixes, Exponent, NumberPad, Precision, Rounding};
use dfdl_runtime::__private::number::{SignStyle, StandardFormat, Symbols, ZonedFormat};
use proc_macro2::TokenStream;
use quote::quote;

use super::{integer, optional, variant};
use crate::emit::{encoding, literal};

/// A struct expression that takes from the type's `DEFAULT` those fields that equal its own.
fn differences<const N: usize>(
    ty: &TokenStream,
    fields: [TokenStream; N],
    defaults: [TokenStream; N],
) -> TokenStream {
    let pairs = fields.into_iter().zip(defaults);
    let changed: Vec<_> = pairs
        .filter_map(|(field, default)| (field.to_string() != default.to_string()).then_some(field))
        .collect();
    match changed.len() {
        0 => quote!(#ty::DEFAULT),
        count if count == N => quote!(#ty { #(#changed),* }),
        _ => quote!(#ty { #(#changed,)* ..#ty::DEFAULT }),
    }
}

pub fn standard(format: &StandardFormat<'_>) -> TokenStream {
    let fields = |format: &StandardFormat<'_>| {
        let StandardFormat { always_point, strict, signed, reads_plain, writes_plain, .. } = format;
        let [positive, negative] = [format.positive, format.negative]
            .map(|Affixes(prefix, suffix)| quote!(rt::number::Affixes(#prefix, #suffix)));
        let pad = optional(format.pad.map(pad));
        let grouping = optional(format.grouping.map(|(last, other)| pair(last, other)));
        let min_integer_digits = integer(format.min_integer_digits);
        let precision = precision(format.precision);
        let exponent = optional(format.exponent.map(exponent));
        let (scale, rounding) = (integer(format.scale), rounding(format.rounding));
        let (symbols, is_daffodil) = (symbols(&format.symbols), format.is_daffodil);
        let has_point = optional(format.has_point.map(|it| quote!(#it)));
        [
            quote!(positive: #positive),
            quote!(negative: #negative),
            quote!(pad: #pad),
            quote!(grouping: #grouping),
            quote!(min_integer_digits: #min_integer_digits),
            quote!(precision: #precision),
            quote!(always_point: #always_point),
            quote!(has_point: #has_point),
            quote!(is_daffodil: #is_daffodil),
            quote!(exponent: #exponent),
            quote!(scale: #scale),
            quote!(rounding: #rounding),
            quote!(symbols: #symbols),
            quote!(strict: #strict),
            quote!(signed: #signed),
            quote!(reads_plain: #reads_plain),
            quote!(writes_plain: #writes_plain),
        ]
    };
    let ty = quote!(rt::number::StandardFormat);
    differences(&ty, fields(format), fields(&StandardFormat::DEFAULT))
}

fn symbols(symbols: &Symbols<'_>) -> TokenStream {
    let fields = |symbols: &Symbols<'_>| {
        let Symbols { decimal, grouping, exponent, infinity, nan, zero, ignore_case } = *symbols;
        let grouping = optional(grouping);
        let zero = optional(zero.map(|zero| {
            let reps: Vec<_> = zero.alternatives().map(<[Atom]>::to_vec).collect();
            let literals = literal::literals(&reps, ignore_case);
            quote!(&#literals)
        }));
        [
            quote!(decimal: #decimal),
            quote!(grouping: #grouping),
            quote!(exponent: #exponent),
            quote!(infinity: #infinity),
            quote!(nan: #nan),
            quote!(zero: #zero),
            quote!(ignore_case: #ignore_case),
        ]
    };
    differences(&quote!(rt::number::Symbols), fields(symbols), fields(&Symbols::DEFAULT))
}

pub fn zoned(format: &ZonedFormat) -> TokenStream {
    let ZonedFormat { position, signs, min_digits, scale, strict, signed, .. } = *format;
    let position = position.map(variant).map(|name| quote!(rt::number::SignPosition::#name));
    let (position, rounding) = (optional(position), rounding(format.rounding));
    let (style, encoding) = (sign_style(signs.style), encoding::encoding(signs.encoding));
    let (min_digits, scale) = (integer(min_digits), integer(scale));
    quote! {
        rt::number::ZonedFormat {
            position: #position,
            signs: rt::number::ZonedSigns { style: #style, encoding: #encoding },
            min_digits: #min_digits,
            scale: #scale,
            rounding: #rounding,
            strict: #strict,
            signed: #signed,
        }
    }
}

pub fn sign_style(style: SignStyle) -> TokenStream {
    let style = variant(style);
    quote!(rt::number::SignStyle::#style)
}

fn pair(first: impl Into<i128>, second: impl Into<i128>) -> TokenStream {
    let (first, second) = (integer(first), integer(second));
    quote!((#first, #second))
}

fn pad(NumberPad { character, position, width }: NumberPad) -> TokenStream {
    let (position, width) = (variant(position), integer(width as u64));
    quote! {
        rt::number::NumberPad {
            character: #character,
            position: rt::number::PadPosition::#position,
            width: #width,
        }
    }
}

fn precision(precision: Precision) -> TokenStream {
    let (name, counts) = match precision {
        Precision::Fraction(min, max) => (quote!(Fraction), pair(min, max)),
        Precision::Significant(min, max) => (quote!(Significant), pair(min, max)),
    };
    quote!(rt::number::Precision::#name #counts)
}

fn exponent(Exponent { min_digits, plus_sign, step }: Exponent) -> TokenStream {
    let (min_digits, step) = (integer(min_digits), integer(step));
    quote!(rt::number::Exponent { min_digits: #min_digits, plus_sign: #plus_sign, step: #step })
}

fn rounding(rounding: Rounding) -> TokenStream {
    if rounding == Rounding::DEFAULT {
        return quote!(rt::number::Rounding::DEFAULT);
    }
    let mode = variant(rounding.mode);
    let increment = optional(rounding.increment.map(|(digits, scale)| pair(digits, scale)));
    quote!(rt::number::Rounding { mode: rt::RoundingMode::#mode, increment: #increment })
}
