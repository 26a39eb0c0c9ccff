//! Encodings as constant expressions.

use dfdl_runtime::__internal::{Charset, Encoding};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::print::literal::variant;

/// A constant expression of type `rt::Charset`.
pub fn charset(charset: Charset) -> TokenStream {
    let (encoding, replace_errors) = (encoding(charset.encoding), charset.replace_errors);
    quote!(rt::Charset::new(#encoding, #replace_errors))
}

/// A constant expression of type `rt::Encoding`.
pub fn encoding(encoding: Encoding) -> TokenStream {
    match encoding {
        Encoding::Ascii | Encoding::Latin1 | Encoding::Utf8 | Encoding::Ascii7BitPacked => {
            let name = variant(encoding);
            quote!(rt::Encoding::#name)
        }
        Encoding::Utf16 { order, variable } => {
            let order = variant(order);
            quote!(rt::Encoding::Utf16 { order: rt::ByteOrder::#order, variable: #variable })
        }
        Encoding::Utf32(order) => {
            let order = variant(order);
            quote!(rt::Encoding::Utf32(rt::ByteOrder::#order))
        }
        Encoding::CodePage(_)
        | Encoding::Ebcdic(_)
        | Encoding::MultiByte(_)
        | Encoding::DoubleByte(_)
        | Encoding::Shifted(_) => {
            let page = format_ident!("{}", encoding.name().replace('-', "_").to_uppercase());
            quote!(rt::pages::#page)
        }
        Encoding::Ascii6BitPacked(None) => quote!(rt::Encoding::Ascii6BitPacked(None)),
        Encoding::Ascii6BitPacked(Some(order)) => {
            let order = variant(order);
            quote!(rt::Encoding::Ascii6BitPacked(Some(rt::BitOrder::#order)))
        }
        Encoding::Latin1Packed(order) => {
            let order = variant(order);
            quote!(rt::Encoding::Latin1Packed(rt::BitOrder::#order))
        }
        Encoding::Alphabet(alphabet) => {
            let alphabet = variant(alphabet);
            quote!(rt::Encoding::Alphabet(rt::Alphabet::#alphabet))
        }
    }
}

/// The base of the name of a constant.
pub fn name(encoding: Encoding) -> String {
    crate::names::snake_case(&encoding.name().to_lowercase()).to_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_the_variant() {
        let page = Encoding::from_name("ebcdic-cp-us", false).unwrap();
        let expected = quote!(rt::Charset::new(rt::pages::IBM037, true));
        assert_eq!(charset(Charset::new(page, true)).to_string(), expected.to_string());
        assert_eq!(name(page), "IBM037");
    }
}
