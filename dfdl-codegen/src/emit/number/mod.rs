//! Numbers: a constant that describes the representation, and a call on it.

mod binary;
mod format;

pub(crate) use binary::{minimal_length_bits, parse_binary, unparse_binary};
use dfdl_runtime::__private::number::ZonedFormat;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::expr::{Emit, Expr, emit_str};
use crate::front::lower::Computed;
use crate::front::lower::number::{Standard, TextKind, TextNumber};
use crate::front::shape::primitive_type;
use crate::primitive::Primitive;

/// The value of the `&str` `text`.
pub(crate) fn parse_text(
    number: &TextNumber,
    text: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let (format, ty) = (text_format(number, cx), rust_type(number.primitive));
    match computed_symbols(number, cx) {
        Some(symbols) => quote!(#format.parse_with::<#ty>(#text, #symbols)?),
        None => quote!(#format.parse::<#ty>(#text)?),
    }
}

/// The `rt::Text<'static>` of `value`.
pub(crate) fn unparse_text(
    number: &TextNumber,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let format = text_format(number, cx);
    match computed_symbols(number, cx) {
        Some(symbols) => quote!(#format.unparse_with(&#value, #symbols)?),
        None => quote!(#format.unparse(&#value)?),
    }
}

/// An `Option` of the value of `bytes`, a `&[u8; length_bytes]` that is not yet decoded, if the
/// number can be read that way. On `None` the field must take the path of [`parse_text`].
///
/// It trims nothing, so the caller may trim only leading zeros or what cannot be a zoned digit.
pub(crate) fn parse_bytes(
    number: &TextNumber,
    bytes: &TokenStream,
    length_bytes: u64,
    cx: &mut dyn Emit,
) -> Option<TokenStream> {
    encoded_format(number, length_bytes)?;
    let (format, ty) = (text_format(number, cx), rust_type(number.primitive));
    let length_bytes = integer(length_bytes);
    Some(quote!(#format.parse_bytes::<#ty, #length_bytes>(#bytes)))
}

/// An `Option<[u8; length_bytes]>` of `value` already encoded, if the pattern always fills such a
/// field. On `None` the value must take the path of [`unparse_text`].
pub(crate) fn unparse_bytes(
    number: &TextNumber,
    value: &TokenStream,
    length_bytes: u64,
    cx: &mut dyn Emit,
) -> Option<TokenStream> {
    encoded_format(number, length_bytes)
        .filter(|format| u64::from(format.min_digits) == length_bytes)?;
    let (format, length_bytes) = (text_format(number, cx), integer(length_bytes));
    Some(quote!(#format.unparse_bytes::<_, #length_bytes>(&#value)))
}

/// The format of a zoned number in a constant encoding whose digits fit a machine word.
fn encoded_format(number: &TextNumber, length_bytes: u64) -> Option<&ZonedFormat> {
    let TextKind::Zoned(zoned) = &number.kind else { return None };
    let fits = (1..=u64::MAX.ilog10().into()).contains(&length_bytes);
    (fits && zoned.computed.is_none()).then_some(&zoned.format)
}

fn text_format(number: &TextNumber, cx: &mut dyn Emit) -> TokenStream {
    match &number.kind {
        TextKind::Standard(standard) => {
            let ty = quote!(rt::number::StandardFormat<'static>);
            cx.constant("NUMBER", ty, format::standard(&standard.format())).into_token_stream()
        }
        TextKind::Radix(radix) => {
            let radix = variant(radix);
            quote!(rt::number::RadixFormat::#radix)
        }
        TextKind::Zoned(zoned) => {
            let ty = quote!(rt::number::ZonedFormat);
            let name = cx.constant("ZONED", ty, format::zoned(&zoned.format));
            let Some((encoding, style)) = &zoned.computed else { return name.into_token_stream() };
            let (encoding, style) =
                (emit_str(encoding, cx), optional(style.map(format::sign_style)));
            quote!(#name.in_encoding(#encoding, #style)?)
        }
    }
}

/// An `rt::number::ComputedSymbols`, if there are any.
fn computed_symbols(number: &TextNumber, cx: &mut dyn Emit) -> Option<TokenStream> {
    fn expression<T>(symbol: &Computed<T>) -> Option<&Expr> {
        match symbol {
            Computed::Constant(_) => None,
            Computed::Expression(expression) => Some(expression),
        }
    }

    let TextKind::Standard(standard) = &number.kind else { return None };
    let Standard { symbols, .. } = &**standard;
    let all = [
        expression(&symbols.decimal),
        expression(&symbols.grouping),
        expression(&symbols.exponent),
    ];
    all.iter().any(Option::is_some).then(|| {
        let [decimal, grouping, exponent] =
            all.map(|symbol| optional(symbol.map(|symbol| emit_str(symbol, cx))));
        quote! {
            rt::number::ComputedSymbols { decimal: #decimal, grouping: #grouping, exponent: #exponent }
        }
    })
}

fn rust_type(primitive: Primitive) -> TokenStream {
    primitive_type(primitive, &quote!('_))
}

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// The name of a fieldless variant, which is what its derived `Debug` prints.
fn variant(value: impl std::fmt::Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

/// An integer whose type its place settles.
fn integer(value: impl Into<i128>) -> TokenStream {
    let value = value.into();
    let magnitude = proc_macro2::Literal::u128_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#magnitude) } else { quote!(#magnitude) }
}
