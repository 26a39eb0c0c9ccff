//! The descriptions of numbers as constant expressions.

use dfdl_runtime::__internal::number::{Affixes, Exponent, NumberPad, Precision, Rounding};
use dfdl_runtime::__internal::number::{SignStyle, StandardFormat, Symbols, ZonedFormat};
use dfdl_runtime::__internal::{Atom, BinaryFormat, PackedFormat, PackedKind, SignCodes};
use proc_macro2::TokenStream;
use quote::quote;

use super::{changed, delimiter, encoding, flag, updated};
use crate::print::literal::{integer, optional, variant};

pub fn standard(format: &StandardFormat<'_>) -> TokenStream {
    let base = StandardFormat::DEFAULT;
    let affixes = |(prefix, suffix): (&str, &str)| quote!(rt::number::Affixes(#prefix, #suffix));
    let sides = |Affixes(prefix, suffix)| (prefix, suffix);
    let fields = [
        changed("positive", sides(format.positive), sides(base.positive), affixes),
        changed("negative", sides(format.negative), sides(base.negative), affixes),
        format.pad.map(pad).map(|pad| quote!(pad: Some(#pad))),
        changed("grouping", format.grouping, base.grouping, |it| {
            optional(it.map(|(last, other)| pair(last, other)))
        }),
        changed("min_integer_digits", format.min_integer_digits, base.min_integer_digits, integer),
        changed("precision", format.precision, base.precision, precision),
        changed("always_point", format.always_point, base.always_point, flag),
        changed("has_point", format.has_point, base.has_point, optional),
        changed("is_daffodil", format.is_daffodil, base.is_daffodil, flag),
        format.exponent.map(exponent).map(|exponent| quote!(exponent: Some(#exponent))),
        changed("scale", format.scale, base.scale, integer),
        changed("rounding", format.rounding, base.rounding, rounding),
        symbols(&format.symbols).map(|symbols| quote!(symbols: #symbols)),
        changed("strict", format.strict, base.strict, flag),
        changed("signed", format.signed, base.signed, flag),
        changed("reads_plain", format.reads_plain, base.reads_plain, flag),
        changed("writes_plain", format.writes_plain, base.writes_plain, flag),
    ];
    updated(quote!(rt::number::StandardFormat), fields, quote!(rt::number::StandardFormat::DEFAULT))
}

/// The symbols, unless they are the default ones.
fn symbols(symbols: &Symbols<'_>) -> Option<TokenStream> {
    let (base, text) = (Symbols::DEFAULT, |text: &str| quote!(#text));
    let zero = symbols.zero.map(|zero| {
        let reps: Vec<_> = zero.alternatives().map(<[Atom]>::to_vec).collect();
        let literals = delimiter::literals(&reps, symbols.ignore_case);
        quote!(zero: Some(&#literals))
    });
    let fields = [
        changed("decimal", symbols.decimal, base.decimal, text),
        changed("grouping", symbols.grouping, base.grouping, optional),
        changed("exponent", symbols.exponent, base.exponent, text),
        changed("infinity", symbols.infinity, base.infinity, text),
        changed("nan", symbols.nan, base.nan, text),
        zero,
        changed("ignore_case", symbols.ignore_case, base.ignore_case, flag),
    ];
    let differs = fields.iter().any(Option::is_some);
    differs
        .then(|| updated(quote!(rt::number::Symbols), fields, quote!(rt::number::Symbols::DEFAULT)))
}

pub fn binary(BinaryFormat { signed, scale }: &BinaryFormat) -> TokenStream {
    let scale = integer(*scale);
    quote!(rt::BinaryFormat { signed: #signed, scale: #scale })
}

pub fn packed(PackedFormat { kind, signed, scale }: &PackedFormat) -> TokenStream {
    let (kind, scale) = (packed_kind(*kind), integer(*scale));
    quote!(rt::PackedFormat { kind: #kind, signed: #signed, scale: #scale })
}

pub fn packed_kind(kind: PackedKind) -> TokenStream {
    let PackedKind::Packed(SignCodes { positive, negative, zero, strict }) = kind else {
        let name = variant(kind);
        return quote!(rt::PackedKind::#name);
    };
    let [positive, negative, zero] = [positive, negative, zero].map(integer);
    let codes = quote!(positive: #positive, negative: #negative, zero: #zero, strict: #strict);
    quote!(rt::PackedKind::Packed(rt::SignCodes { #codes }))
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

fn sign_style(style: SignStyle) -> TokenStream {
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
